"""The `prosemirror` format: a whole document's JSON, under any schema."""

from typing import Any

from prosetree.arguments import explains_arguments
from prosetree.conversions.bounds import check_shape
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ContentError, FormatError, ProsetreeError, SchemaError
from prosetree.limits import current_limits, with_stack
from prosetree.schema import MarkType, Node, NodeType, Schema, block_schema
from prosetree.schema.blocks.bounds import check_block_limits
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.reader import Surplus
from prosetree.schema.text_reader import read_usual_text

_NODE_FIELDS = frozenset({"type", "attrs", "content", "marks"})
_TEXT_FIELDS = frozenset({"type", "attrs", "text", "marks"})
_MARK_FIELDS = frozenset({"type", "attrs"})


@with_stack
def from_prosemirror(
    data: Any, *, schema: Schema | None = None, on_warning: OnWarning | None = None, repair: bool = False
) -> Node:
    """Read and check a document. Attributes that the schema lacks are dropped as in the browser, with a warning.

    If the document is of another editor than the schema, the error says which schema to pass. With `repair`, a
    document that the schema refuses is made valid instead, with a warning for each change.
    """
    schema = schema or block_schema()
    surplus: list[Surplus] = []
    try:
        doc = _checked_document(data, schema, surplus)
    except (ContentError, SchemaError, FormatError) as error:
        if not repair:
            _add_advice(error, data, schema)
            raise
        from prosetree.conversions.nested.repair import repaired_document

        doc = repaired_document(data, schema, Reporter(on_warning))
        surplus = []
    _check_limits(doc)
    _report_dropped(surplus, schema, Reporter(on_warning))
    return doc


def from_usual_text(text: str, schema: Schema | None) -> Node | None:
    """Return what `from_prosemirror` would for the JSON in `text`, if that can be had without parsing it first."""
    schema = schema or block_schema()
    doc = read_usual_text(text, schema)
    if doc is None or doc.type is not schema.top_node_type:
        return None
    _check_limits(doc)
    return doc


def _check_limits(doc: Node) -> None:
    if is_block_schema(doc.type.schema):
        check_block_limits(doc, current_limits())
    check_shape(doc)


def _checked_document(data: Any, schema: Schema, surplus: list[Surplus] | None = None) -> Node:
    doc = schema._reader.node(data, 0, surplus)
    if doc.type is not schema.top_node_type:
        raise ContentError(f"a document must be a {schema.top_node_type.name} node, not {doc.type.name}")
    doc.check()
    return doc


def _add_advice(error: ProsetreeError, data: Any, schema: Schema) -> None:
    """Make `error` say which schema to pass, unless `schema` seems right and the document at fault."""
    from prosetree.conversions.schema_guess import format_advice, guess_schema

    if isinstance(error, FormatError) and (advice := format_advice(data)):
        error.args = (f"{error.args[0]}; {advice}",)
    guess = guess_schema(data)
    if guess is None or isinstance(error, FormatError):
        return
    try:
        _checked_document(data, guess.preset.schema)
    except (ContentError, SchemaError) as remaining:
        if not is_block_schema(schema) or "blockContainer" in guess.preset.schema.nodes:
            if not is_block_schema(schema):
                error.args = (f"{error.args[0]}; reading with repair=True mends such a document",)
            return
        # That the block schema lacks another editor's types goes without saying; name what that editor's refuses.
        error.path, error.args = remaining.path, remaining.args
    error.args = (f"{error.args[0].partition('; ')[0]}; {guess.advice()}",)


@explains_arguments
def to_prosemirror(doc: Node, *, on_warning: OnWarning | None = None) -> dict[str, Any]:
    """Return a document's JSON, which loses nothing."""
    return doc.to_json()


def _report_dropped(surplus: list[Surplus], schema: Schema, report: Reporter) -> None:
    for indices, data in surplus:
        kind = schema.nodes[data["type"]]
        _report_unknown(data, kind, _TEXT_FIELDS if kind.is_text else _NODE_FIELDS, report, indices)
        for mark in data.get("marks") or ():
            _report_unknown(mark, schema.marks[mark["type"]], _MARK_FIELDS, report, indices)


def _report_unknown(
    data: dict[str, Any], kind: NodeType | MarkType, fields: frozenset[str], report: Reporter, indices: list[int]
) -> None:
    attrs = data.get("attrs")
    if not isinstance(attrs, dict):
        attrs = {}
    if data.keys() <= fields and attrs.keys() <= kind.attrs.keys():
        return
    path = ".".join(f"content[{index}]" for index in indices)
    for name in sorted(data.keys() - fields):
        report("dropped-field", f"{kind.name} has no field {name!r}", path=path)
    for name in sorted(attrs.keys() - kind.attrs.keys()):
        from prosetree.conversions.schema_guess import attribute_advice

        message, advice = f"the schema gives {kind.name} no attribute {name!r}", attribute_advice(kind, name)
        report("dropped-prop", f"{message}; {advice}" if advice else message, path=path)
