"""The HTML parser alone, which is quick enough to try many inputs."""

from pathlib import Path

from prosetree.conversions.html import Element
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter

SAMPLES = Path(__file__).parents[1] / "conversions/html/sources/samples"


def text_of(data):
    """Return bytes as text, in which each byte that is no UTF-8 is half a surrogate pair."""
    return data.decode("utf-8", "surrogateescape")


def seeds():
    yield b"<b>1<p>2</b>3<table><a href=x>4<tr><td><svg><title><![CDATA[5]]></svg><select><option>&amp;&#x41;"
    yield b"<form><template><script><!--<script></script>--></script><ruby>a<rt>b<math><mi><nobr><col><pre>\r\n"
    for path in sorted(SAMPLES.glob("*.html")):
        yield path.read_bytes()[-600:]


def read(data, on_warning):
    source = text_of(data)
    nodes = list(parse_html(source, Reporter(on_warning)).descendants())
    assert len(nodes) == len(set(nodes))
    assert all(0 <= node.start <= len(source) and 0 <= node.end <= len(source) for node in nodes)
    return [
        [node.start, node.end, node.tag, node.attrs, node.has_end_tag, len(node.children)]
        if isinstance(node, Element)
        else [node.start, node.end, node.text]
        for node in nodes
    ]
