"""Documents of any schema to blocks and back, and from one schema to another.

Each format is read into blocks and written from them, so this is all that makes the formats work under any schema.
There are three kinds of tree, each with its own translator:

- the block schema's, in `blocks/`;
- BlockNote's, in `blocknote/`;
- all others, in `nested/`: Tiptap's, prosemirror-schema-basic's, and any whose types have meanings.
"""

from collections.abc import Iterable

from prosetree.arguments import advice, described
from prosetree.conversions.blocks.model import Block, as_blocks
from prosetree.conversions.blocks.substitutes import kept_apart, later_types_in, own_types
from prosetree.conversions.blocks.tree_builder import TreeBuilder
from prosetree.conversions.blocks.tree_reader import read_group
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.marks import has_suggestion_marks
from prosetree.conversions.suggestions.views import settled
from prosetree.errors import SchemaError
from prosetree.limits import with_stack
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.blocks.spec import up_to_date
from prosetree.schema.node import require_document
from prosetree.schema.presets.meanings import meanings_of


@with_stack
def to_blocks(doc: Node, *, on_warning: OnWarning | None = None) -> list[Block]:
    """Return the top-level blocks of a document under any schema.

    Under the block schema nothing is lost, and carriers do not appear: their items take their place. Under another,
    `on_warning` hears of the little that blocks cannot say, such as two task lists in a row. Blocks have no
    suggestions, so any that are open are taken as accepted, with a warning.
    """
    require_document(doc)
    doc = settled(doc, Reporter(on_warning))
    family = meanings_of(doc.type.schema).family
    if family == "blocks":
        return read_group(doc.child(0))
    if family == "blocknote":
        import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
        from prosetree.conversions.blocknote.convert import read_containers

        return read_containers(list(doc), Reporter(on_warning))
    from prosetree.conversions.nested.reader import NestedReader

    return NestedReader(doc.type.schema, Reporter(on_warning)).document(doc)


@with_stack
def from_blocks(
    blocks: Iterable[Block],
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    front_matter: str | None = None,
) -> Node:
    """Return the valid document that holds `blocks`; for none, one empty paragraph.

    Under the block schema, missing ids are made up, and repeated ones replaced with a warning. Props and styles that it
    lacks are kept, and `to_blocks` returns them. An unknown type or a wrong value is an error.

    Under another schema, whatever that lacks gives way to something simpler, with a warning: a toggle to a paragraph
    and its children, an inline image to a block. Blocks may also have that schema's own type and attribute names.
    """
    schema = block_schema() if schema is None else checked_schema(schema)
    return _document(as_blocks(blocks) or (Block(),), schema, Reporter(on_warning), front_matter, False)


@with_stack
def change_schema(doc: Node, schema: Schema, *, on_warning: OnWarning | None = None) -> Node:
    """Return a document under another schema, with a warning for whatever that has no place for.

    Types of the same name, meaning and shape stay exactly as they are. The rest is translated by its meaning.
    """
    require_document(doc)
    source, report = doc.type.schema, Reporter(on_warning)
    if checked_schema(schema) is source:
        return doc
    doc = doc if has_suggestion_marks(schema) else settled(doc, report)
    namesakes = (own_types(source) & later_types_in(schema)) | (later_types_in(source) & own_types(schema))
    families = {meanings_of(source).family, meanings_of(schema).family}
    if not namesakes and (len(families) == 1 or families == {"tiptap", "basic"}):
        from prosetree.conversions.nested.copying import copy_document

        if (copied := copy_document(doc, schema, report)) is not None:
            return copied
    front_matter = doc.attrs.get("frontMatter")
    blocks = tuple(to_blocks(doc, on_warning=report.deliver))
    if used := sorted(namesakes.intersection(_type_names(doc))) if namesakes else ():
        report("changed-block", f"{', '.join(used)} means something else in the other schema, so it is unknown there")
    if apart := namesakes | (own_types(source) - own_types(schema)):
        blocks = tuple(kept_apart(blocks, apart))
    return _document(blocks, schema, report, front_matter if isinstance(front_matter, str) else None, True)


def _type_names(node: Node) -> set[str]:
    return {node.type.name}.union(*[_type_names(child) for child in node])


def adopted(doc: Node, schema: Schema, *, on_warning: OnWarning | None = None) -> Node:
    """Return `doc` under `schema`, if its own is the same block schema as another release made it; else as it is."""
    if isinstance(doc, Node) and doc.type.schema is not schema and up_to_date(doc.type.schema) is up_to_date(schema):
        return change_schema(doc, schema, on_warning=on_warning)
    return doc


def checked_schema(schema: object) -> Schema:
    """Return `schema`, or raise a `SchemaError` if it is none, such as a bare spec."""
    if not isinstance(schema, Schema):
        given = described(schema) + advice(schema, "Schema")
        raise SchemaError(f"expected a Schema, as from Schema(spec) or block_schema(), not {given}")
    return schema


def _document(
    blocks: tuple[Block, ...], schema: Schema, report: Reporter, front_matter: str | None, keep_unknown_types: bool
) -> Node:
    family = meanings_of(schema).family
    if family == "blocks":
        return TreeBuilder(schema, report, keep_unknown_types=keep_unknown_types).document(blocks, front_matter)
    if family == "blocknote":
        import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
        from prosetree.conversions.blocknote.convert import build_group

        if front_matter is not None:
            report("dropped-front-matter", "the schema has no place for front matter")
        return schema.top_node_type.create(None, build_group(schema, blocks, report))
    from prosetree.conversions.nested.builder import NestedBuilder

    return NestedBuilder(schema, report).document(blocks, front_matter)
