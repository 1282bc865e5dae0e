"""Malformed HTML against headless Chromium: the same tree, and the same visible text."""

import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import prosetree
from prosetree.conversions.html import Element
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.report import Reporter
from tests.conversions.html.helpers import ORDINARY_TAGS

pytestmark = pytest.mark.chromium

COUNT = int(os.environ.get("PROSETREE_SOUP_PAGES", "3000"))
ATTRIBUTES = [
    "",
    "",
    "",
    " title=x",
    " href='/a'",
    ' title="a>b" title=c',
    "/",
    " lang = 'x'id=y",
    " TITLE=&amp;&copy=1",
]
ODDITIES = [
    " ",
    "\n",
    "\r\n",
    "<!-- c -->",
    "<!-->",
    "<?pi?>",
    "</ x>",
    "< ",
    "&lt;",
    "&nbsp",
    "&notit;",
    "&#x80;",
    "&x;",
]
UNSEEN = [
    "<script>a<b</script>",
    "<style>b{}</style>",
    "<title>t</title>",
    "<span hidden>h</span>",
]


def pages(seed, tags, extras, count=COUNT):
    chance = random.Random(seed)
    makers = [
        lambda _: f"<{chance.choice(tags)}{chance.choice(ATTRIBUTES)}>",
        lambda _: f"<{chance.choice(tags).upper()}>",
        lambda _: f"</{chance.choice(tags)}>",
        lambda index: f"w{index}.",
        lambda _: chance.choice(extras),
    ]
    return [
        "w." + "".join(chance.choice(makers)(index) for index in range(chance.randint(3, 50))) for _ in range(count)
    ]


def in_chromium(sources):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert browser, "Chromium is not installed"
    command = ["node", str(Path(__file__).with_name("browser.mjs")), browser]
    done = subprocess.run(command, input=json.dumps(sources), capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stderr
    return zip(sources, json.loads(done.stdout), strict=True)


def tree(element):
    def node(child):
        if not isinstance(child, Element):
            return child.text
        inner = "" if child.tag == "template" else tree(child)  # which is never read, and is not in the page's tree
        return f"({child.tag}{''.join(f' {name}={value}' for name, value in child.attrs.items())}:{inner})"

    return "".join(map(node, element.children))


def shape(written):
    """Leave out white space, which the parser does not keep among a table's rows."""
    return "".join(written.split())


@pytest.mark.parametrize(
    "tags", [ORDINARY_TAGS, ["a", "b", "i", "em", "p", "div", "li", "table", "td"]], ids=["ordinary", "formatting"]
)
def test_the_tree_is_chromiums(tags):
    quiet = Reporter(lambda warning: None)
    wrong = [
        (source, ours, theirs["tree"])
        for source, theirs in in_chromium(pages(1, tags, ODDITIES + UNSEEN))
        if shape(ours := tree(parse_html(source, quiet))) != shape(theirs["tree"])
    ]
    assert sorted(wrong, key=lambda case: len(case[0]))[:3] == []


RARER_TAGS = [
    "svg svg math math g foreignObject desc title mi mtext mglyph annotation-xml p b font a table td tr div style"
    " script textarea image li select",
    "template template p b div a li form select option",
    "select select option option optgroup hr input textarea button p b div table td tr keygen datalist li",
    "table table tr td th tbody tfoot caption col colgroup form input p b a li ruby rt rtc rb rp object marquee",
]
RARER_ODDITIES = [
    " ",
    "<![CDATA[c<d]]>",
    "<font color=red>",
    "<annotation-xml encoding=text/html>",
    "<input type=hidden>",
]


def test_so_it_is_in_foreign_content_templates_selects_and_tables():
    quiet = Reporter(lambda warning: None)
    sources = [page for tags in RARER_TAGS for page in pages(3, tags.split(), RARER_ODDITIES, COUNT // 8)]
    wrong = [
        (source, ours, theirs["tree"])
        for source, theirs in in_chromium(sources)
        if shape(ours := tree(parse_html(source, quiet))) != shape(theirs["tree"])
    ]
    assert sorted(wrong, key=lambda case: len(case[0]))[:3] == []


def test_the_visible_text_is_chromiums():
    def words(text):
        """Bullets and numbers are text only in our cells, and a browser moves captions and heads only on the screen."""
        return re.sub(r"•|(?<![w\d])\d+\.(?= )", " ", text).split()

    tags = [tag for tag in ORDINARY_TAGS if tag not in ("caption", "thead", "button")]
    wrong = []
    for source, theirs in in_chromium(pages(2, tags, [*ODDITIES, *UNSEEN, "</body>", "</html>"])):
        doc = prosetree.loads(source, "html", on_warning=lambda warning: None)
        ours = prosetree.dumps(doc, "text", on_warning=lambda warning: None)
        if words(ours) != words(theirs["text"]):
            wrong.append((source, ours, theirs["text"]))
    assert sorted(wrong, key=lambda case: len(case[0]))[:3] == []
