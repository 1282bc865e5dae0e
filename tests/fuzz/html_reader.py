"""`loads` of both HTML formats. The first byte picks the format, the schema, and whether the input is text or bytes."""

from itertools import cycle, product

import prosetree
from tests.fuzz.html_parser import SAMPLES, text_of

SCHEMAS = [prosetree.block_schema(), prosetree.tiptap_schema(), prosetree.blocknote_schema(), prosetree.basic_schema()]
WAYS = list(product([text_of, bytes], ["html", "editor-html"], SCHEMAS))


def seeds():
    for way, path in zip(cycle(range(len(WAYS))), sorted(SAMPLES.glob("*.html"))):
        page, (_, format, schema) = path.read_bytes(), WAYS[way]
        doc = prosetree.loads(page, "html", schema=schema, on_warning=id)
        yield bytes([way]) + page[-1900:]
        yield bytes([way]) + prosetree.dumps(doc, format, on_warning=id).encode()[:1900]


def read(data, on_warning):
    def on_any_warning(warning):
        # The reader survives an exception in a rule, but none of its own rules may raise one.
        assert warning.code not in ("rule-failed", "decoder-failed"), warning
        on_warning(warning)

    given_as, format, schema = WAYS[sum(data[:1]) % len(WAYS)]
    return prosetree.loads(given_as(data[1:]), format, schema=schema, on_warning=on_any_warning).to_json()
