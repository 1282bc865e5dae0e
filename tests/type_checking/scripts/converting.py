from pathlib import Path
from typing import Annotated, assert_type

from pydantic import BaseModel

import prosetree
from prosetree import Block, ConversionWarning, FoundUrl, Link, Node, Table, Text
from prosetree.conversions import from_blocks, to_blocks
from prosetree.pydantic import Document

warnings: list[ConversionWarning] = []
doc = prosetree.loads("# A\n\n[b](/b)\n\n|c|\n|-|\n|d|", "md", on_warning=warnings.append)
Path("out.html").write_text(assert_type(prosetree.dumps(doc, "html", heading_ids=True), str))
Path("out.md").write_text(assert_type(prosetree.dumps(doc, "md"), str))
Path("out.yjs").write_bytes(assert_type(prosetree.dumps(doc, "yjs"), bytes))


def export(doc: Node, format: str) -> int:
    return Path(f"out.{format}").write_text(prosetree.dumps(doc, format))


def hrefs(block: Block) -> list[str]:
    return [item.href for item in block.content if isinstance(item, Link)]


def first_id(doc: Node) -> str:
    return to_blocks(doc)[0].id


def absolute(found: FoundUrl) -> str:
    return "https://example.com" + found.url


texts: dict[str, str] = {}
for block in prosetree.walk_blocks(doc):
    texts[block.id] = "".join(item.text for item in block.content)
    assert len(block.content) in (1, 2)
    assert block.content[0].text == texts[block.id][0]
    cells: list[str] = [cell.text for row in block.rows for cell in row]
    if isinstance(block.content, Table):
        assert block.content.rows[0][0].text == cells[0]

assert export(doc, "html")
assert texts[first_id(doc)] == "A"
assert hrefs(to_blocks(prosetree.rewrite_urls(doc, absolute))[1]) == ["https://example.com/b"]
assert [heading.slug.upper() for heading in prosetree.find_headings(doc)] == ["A"]
made = from_blocks([Block("heading", "a", props={"level": 1}), Block("paragraph", ["b ", Text("c", {"bold": True})])])


class Page(BaseModel):
    body: Annotated[Node, Document()]


assert prosetree.word_count(Page(body=made).body) == 3
