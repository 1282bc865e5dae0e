"""A document to an outline: nesting becomes levels, and styles become spans."""

from collections.abc import Iterable, Mapping
from typing import Any

from prosetree.conversions.blocks.json_format import write_block
from prosetree.conversions.blocks.model import Block, Table, list_runs
from prosetree.conversions.blocks.round_trip import added_types, claim_id
from prosetree.conversions.outline import leftovers
from prosetree.conversions.outline.json_format import outline_to_json
from prosetree.conversions.outline.model import BUILT_IN, INDENTABLE, MAX_LEVEL, OutlineBlock
from prosetree.conversions.outline.numbering import count_at
from prosetree.conversions.outline.spans import from_inline
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.views import settled
from prosetree.conversions.translation import change_schema, to_blocks
from prosetree.limits import with_stack
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.node import require_document

_PARAGRAPHS = {None: "paragraph", "Unordered": "bullet_list", "Ordered": "numbered_list", "Blockquote": "quote"}
_UNKNOWN_FIELDS = {"custom": bool, "optsIn": bool, "kind": str, "checked": bool, "number": int}


def to_outline_json(doc: Node, *, on_warning: OnWarning | None = None) -> dict[str, Any]:
    """Return the JSON of a document's outline."""
    return outline_to_json(to_outline(doc, on_warning=on_warning))


@with_stack
def to_outline(doc: Node, *, on_warning: OnWarning | None = None) -> list[OutlineBlock]:
    """Return a document's outline, in normal form.

    Blocks and styles that the outline lacks travel as custom ones, which `from_outline` turns back. Nesting that it
    cannot express is lifted, and props that its own types lack are dropped, with a warning.
    """
    report = Reporter(on_warning)
    require_document(doc)
    report.front_matter_dropped(doc)
    doc = settled(doc, report)
    if not is_block_schema(doc.type.schema):
        doc = change_schema(doc, block_schema(), on_warning=report.deliver)
    writer = _Writer(doc.type.schema, report)
    writer.add_siblings(to_blocks(doc), 0)
    return writer.outline


class _Writer:
    """Flattens blocks into `outline`, giving each the level of its nesting plus its `indent`."""

    def __init__(self, schema: Schema, report: Reporter) -> None:
        self.outline: list[OutlineBlock] = []
        self._schema = schema
        self._added_types = added_types(schema, "blockContent")
        self._report = report
        self._ids: set[str] = set()

    def add_siblings(self, blocks: Iterable[Block], level: int) -> None:
        for _, run in list_runs(blocks):
            counts = {run[0].props.get("indent", 0): run[0].props.get("listStart", 1) - 1}
            for block in run:
                indent = block.props.get("indent", 0)
                self._add(block, level + indent, count_at(counts, indent))

    def _add(self, block: Block, level: int, number: int) -> None:
        block_id = claim_id(block.id, self._ids, self._report)
        props = {name: value for name, value in block.props.items() if name not in ("indent", leftovers.PROP)}
        fields = self._built_in(block, props, number) or self._added_type(block, props) or self._unknown(block, props)
        if fields is None:
            fields, props = self._embedded(block, props), {}
        elif fields.get("kind", "text") == "text" and not isinstance(block.content, Table):
            fields["text"], fields["spans"] = from_inline(block.content)
        for name, value in props.items():
            message = f"the outline's {fields['type']} has no place for {name}: {value!r}"
            self._report("dropped-prop", message, block_id=block_id)
        is_custom = fields.get("custom") or fields["type"] not in BUILT_IN
        indentable = fields.get("opts_in") if is_custom else fields["type"] in INDENTABLE
        fitted = min(level, MAX_LEVEL if indentable else 0)
        if fitted != level:
            message = f"{fields['type']} cannot be at level {level} in an outline; now {fitted}"
            self._report("lifted-block", message, block_id=block_id)
        written = OutlineBlock(**fields, level=fitted, id=block_id)
        self.outline.append(leftovers.unpack(written, block.props.get(leftovers.PROP), self._report))
        if block.content and written.kind not in ("text", leftovers.TREE_KIND):
            message = f"{written.type} has no place for text, so that follows it as a paragraph"
            self._report("changed-block", message, block_id=block_id)
            self._add(Block("paragraph", block.content, id=f"{block_id}-text"), fitted, 1)
        if block.children:
            if not indentable:
                message = f"{written.type} cannot have children in an outline; they follow it"
                self._report("lifted-children", message, block_id=block_id)
            self.add_siblings(block.children, level + 1 if indentable else level)

    # Each of these returns the fields of an `OutlineBlock` if it applies, and takes the props that those say.

    def _built_in(self, block: Block, props: dict[str, Any], number: int) -> dict[str, Any] | None:
        if block.type == "paragraph":
            kind = _PARAGRAPHS[props.pop("listType", None)]
            if kind != "numbered_list":
                return {"type": kind}
            props.pop("listStart", None)
            return {"type": kind, "number": number}
        if block.type == "heading":
            return {"type": f"heading_{props.pop('level')}"}
        if block.type == "todo":
            return {"type": "todo", "checked": props.pop("checked")}
        if block.type == "code-block":
            if not props["language"]:
                del props["language"]
            return {"type": "code"}
        return {"type": "divider", "kind": "empty"} if block.type == "divider" else None

    def _added_type(self, block: Block, props: dict[str, Any]) -> dict[str, Any] | None:
        """A type that the schema adds is a custom block with plain content, as long as its props are the usual."""
        kind = self._added_types.get(block.type)
        if kind is None or kind.default_attrs is None:
            return None
        if props != {name: value for name, value in kind.default_attrs.items() if value is not None}:
            return None
        props.clear()
        return self._custom(block) | {"kind": "empty" if kind.is_leaf else "text"}

    def _unknown(self, block: Block, props: dict[str, Any]) -> dict[str, Any] | None:
        """A block that came from an outline goes back as it was."""
        data = props.get("data") if block.type == "unknown" else None
        fields = data.get(leftovers.PROP) if isinstance(data, Mapping) else None
        if not isinstance(fields, Mapping) or (block.content and fields.get("kind") == leftovers.TREE_KIND):
            return None
        given = {name: fields[name] for name, kind in _UNKNOWN_FIELDS.items() if type(fields.get(name)) is kind}
        if fields.get("data") is not None and given.get("kind", "text") == "text":
            return None
        del props["data"]
        return {"type": props.pop("name"), "opts_in": given.pop("optsIn", False), "data": fields.get("data"), **given}

    def _embedded(self, block: Block, props: dict[str, Any]) -> dict[str, Any]:
        """Any other block, such as a table, is a custom block whose data is its JSON."""
        written = write_block(Block(block.type, block.content, props=props))
        data = {"props": written["props"], "content": written["content"]}
        return self._custom(block) | {"kind": leftovers.TREE_KIND, "data": data}

    def _custom(self, block: Block) -> dict[str, Any]:
        opts_in = bool(self._schema.nodes[block.type].spec.get("indentable"))
        return {"type": block.type, "custom": True, "opts_in": opts_in}
