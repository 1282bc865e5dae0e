"""The conversions, under any schema: HTML to a document, and a document to clean HTML or to its editor's markup.

The templates, and the reader of editor markup, are imported only by the conversions that need them.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal

from prosetree.compiled.scans import has_surrogate
from prosetree.conversions.blocks.anchors import stated_anchors, with_slugs
from prosetree.conversions.blocks.model import walk
from prosetree.conversions.blocks.substitutes import own_types
from prosetree.conversions.bounds import bounded
from prosetree.conversions.html.content.blocks.media import LOCAL_URL
from prosetree.conversions.html.defaults import DEFAULT_PROFILE, chosen_profile
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.dom.values import clean_url
from prosetree.conversions.html.editor_markup.decorations import DecorationLike
from prosetree.conversions.html.editor_markup.writer import write_editor_markup
from prosetree.conversions.html.fast_path import write_prose
from prosetree.conversions.html.parsing.parser import parse_html
from prosetree.conversions.html.parsing.xml import as_lxml
from prosetree.conversions.html.profile import HtmlProfile
from prosetree.conversions.html.read.anchors import has_inner_links
from prosetree.conversions.html.read.reader import parse_page, read_nodes, read_page
from prosetree.conversions.html.write.anchors import with_heading_ids, with_unlinked_marked
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.escaping import UNWRITABLE
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.conversions.suggestions.views import keeps_suggestions, settled
from prosetree.conversions.translation import change_schema, checked_schema, from_blocks, to_blocks
from prosetree.errors import ContentError, FormatError, brief
from prosetree.limits import with_stack
from prosetree.schema import Fragment, MarkType, Node, NodeType, Schema, block_schema
from prosetree.schema.node import require_document
from prosetree.schema.presets.meanings import meanings_of

if TYPE_CHECKING:
    from prosetree.conversions.html.templates.reader import Reading


@with_stack
def from_html(
    data: str | bytes | Any,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
) -> Node:
    """Return the document that a page, a fragment, a clipboard or an lxml element shows, under any schema.

    No content makes it raise, the limits aside. The offsets in warnings index the text, less any byte-order mark; for
    an element, its serialization as XML.
    """
    report, profile = Reporter(on_warning), chosen_profile(profile)
    schema = block_schema() if schema is None else checked_schema(schema)
    return read_document(parse_page(data, report, profile), schema, report, profile)


@with_stack
def from_editor_html(
    data: str | bytes | Any,
    *,
    schema: Schema | None = None,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
) -> Node:
    """Like `from_html`, for HTML that the schema's own editor wrote: in that, all white space counts."""
    report, profile = Reporter(on_warning), chosen_profile(profile)
    schema = block_schema() if schema is None else checked_schema(schema)
    return read_document(parse_page(data, report, profile), schema, report, profile, is_from_editor=True)


def read_document(
    page: Page, schema: Schema, report: Reporter, profile: HtmlProfile, *, is_from_editor: bool = False
) -> Node:
    """Return the document in a parsed page. An editor's own markup is read exactly, and the rest as it shows."""
    return bounded(_document(page, schema, report, profile, is_from_editor), len(page.source))


def _document(page: Page, schema: Schema, report: Reporter, profile: HtmlProfile, is_from_editor: bool) -> Node:
    from prosetree.conversions.html.editor_markup.reader import read_editor_markup

    if meanings_of(schema).family == "blocks":
        if profile is not DEFAULT_PROFILE or _has_own_markup(schema):
            profile = _extended(profile, schema)
        return read_editor_markup(page, schema, report, profile) or from_blocks(
            read_page(page, report, profile), schema=schema, on_warning=report.deliver
        )
    from prosetree.conversions.html.templates.catalog import catalog_of
    from prosetree.conversions.html.templates.profile_rules import without_preserving
    from prosetree.conversions.html.templates.reader import TemplateReader, choose_exact, warn_of_unknown_attributes

    extended = _extended(profile, schema)
    # The templates would pass a caller's own decoders by, and must never pass a link validator by.
    may_be_exact = profile is DEFAULT_PROFILE or (is_from_editor and profile._link_validator is str)
    if may_be_exact and (is_from_editor or not _is_from_elsewhere(page)):
        readings = TemplateReader(schema, any_class=is_from_editor).read(page.root.children)
        if not (is_from_editor or page.mentions("data-pm-slice")):
            choose_exact(readings)
        elif is_from_editor and not page.mentions("data-node-type"):
            warn_of_unknown_attributes(readings, schema, report)
        if doc := _from_readings(readings, page, schema, report, extended):
            return doc
    # Block editors' markup in any other state is read under a block schema, which lacks this schema's templates.
    is_for_templates = catalog_of(schema).declared and not page.mentions("data-node-type")
    between = block_schema()
    if meanings_of(schema).family == "blocknote":
        import prosetree.conversions.blocknote  # noqa: F401 (before its modules, or two threads can deadlock)
        from prosetree.conversions.blocknote.convert import block_schema_for

        between = block_schema_for(schema)
    if not is_for_templates and (doc := read_editor_markup(page, between, report, without_preserving(profile))):
        return change_schema(doc, schema, on_warning=report.deliver)
    return from_blocks(read_page(page, report, extended), schema=schema, on_warning=report.deliver)


@lru_cache(maxsize=64)
def _has_own_markup(schema: Schema) -> bool:
    """Tell whether a schema has a template, or gives a built-in name to a type of its own."""
    kinds: list[NodeType | MarkType] = [*schema.nodes.values(), *schema.marks.values()]
    return bool(own_types(schema)) or any(kind.spec.get("html") is not None for kind in kinds)


def _extended(profile: HtmlProfile, schema: Schema) -> HtmlProfile:
    from prosetree.conversions.html.templates.profile_rules import profile_for

    return profile_for(schema, profile)


def _is_from_elsewhere(page: Page) -> bool:
    """Tell whether a page says something that the templates would miss, although its elements may fit them."""
    if page.mentions("data-pm-slice", "data-type="):
        return False
    sources = (clean_url(image.get("src")) for image in page.root.find_all("img")) if page.mentions("<img") else ()
    return bool(page.root.attrs) or page.mentions("<!--[if") or any(map(LOCAL_URL.match, sources))


def _from_readings(
    readings: Sequence["Reading"], page: Page, schema: Schema, report: Reporter, profile: HtmlProfile
) -> Node | None:
    """Return the document of the exact readings and of what lies between them; `None` to read the page as a whole."""
    top = schema.top_node_type
    if page.root.start or page.root.child_elements("style", "base") or all(each.nodes is None for each in readings):
        return None
    if all(each.nodes is not None for each in readings) and top.default_attrs is not None:
        content = Fragment([node for each in readings for node in each.nodes or ()])
        if top.valid_content(content):
            return top.create(None, content)
    if meanings_of(schema).family == "blocknote" or top.inline_content or page.mentions("data-node-type"):
        return None
    if page.root.attrs or (has_inner_links(page) and page.mentions(" id=", " name=")):  # these bear on every part
        return None
    from prosetree.conversions.nested.attributes import to_attrs
    from prosetree.conversions.nested.builder import NestedBuilder

    builder = NestedBuilder(schema, report)
    nodes: list[Node] = []
    children = page.root.children
    index_of = {node: index for index, node in enumerate(children)}
    for is_exact, group in groupby(readings, lambda each: each.nodes is not None):
        run = list(group)
        if is_exact:
            nodes += [node for each in run for node in each.nodes or ()]
        else:
            sources = children[index_of[run[0].source] : index_of[run[-1].source] + 1]
            nodes += builder.siblings(read_nodes(sources, page, report, profile))
    return builder.fitter.create(top, to_attrs(top, {}, report), nodes)


@with_stack
def to_html(
    doc: Node,
    *,
    on_warning: OnWarning | None = None,
    profile: HtmlProfile | None = None,
    raw_html: bool = False,
    heading_ids: bool = False,
) -> str:
    """Return a document of any schema as clean, semantic HTML that is safe to put in a page.

    With `raw_html`, preserved HTML is written as it is, and the result is only as safe as that. With
    `heading_ids`, every heading has the slug that `find_headings` gives it as its id.
    """
    require_document(doc)
    report, profile, schema = Reporter(on_warning), chosen_profile(profile), doc.type.schema
    if _has_own_markup(schema):  # All else that a schema adds to a profile is for reading.
        profile = _extended(profile, schema)
    report.front_matter_dropped(doc)
    doc = settled(doc, report)
    context = EncodeContext(profile, report, raw_html)
    anchors = context._written_names
    if heading_ids:
        blocks = to_blocks(doc, on_warning=report.deliver)
        html, anchors = context.encode_blocks(with_slugs(blocks)), stated_anchors(blocks)
    elif profile is DEFAULT_PROFILE and meanings_of(schema).family == "blocks":
        html = write_prose(doc.child(0), context)
    else:
        html = context.encode_blocks(to_blocks(doc, on_warning=report.deliver))
    return without_unwritable(with_heading_ids(with_unlinked_marked(html, anchors)), doc, report)


@with_stack
def to_editor_html(
    doc: Node,
    *,
    decorations: Iterable[DecorationLike] = (),
    raw_html: bool = False,
    on_warning: OnWarning | None = None,
) -> str:
    """Return the markup of the document's editor, which is safe to put in a page and reads back as an equal document.

    Under Tiptap's, BlockNote's or any other schema, it is what that editor itself writes, and there is a warning for
    whatever that does not hold. Under the block schema, only script URLs are lost, and there are two options.
    `decorations`, such as a `DecorationSet`, are shown but not read back. Preserved HTML is carried as data; with
    `raw_html` it is also written as it is, so the caller must trust it.
    """
    require_document(doc)
    if not isinstance(decorations, Iterable):
        raise ContentError(f"expected decorations, not {brief(decorations)}")
    doc.check()
    report, schema = Reporter(on_warning), doc.type.schema
    doc = doc if keeps_suggestions("editor-html", doc) else settled(doc, report)
    if meanings_of(schema).family == "blocks":
        return write_editor_markup(doc, decorations, raw_html, report)
    if any(True for _ in decorations):
        raise FormatError("decorations can be written only under the block schema: no other editor's HTML has them")
    from prosetree.conversions.html.templates.writer import warn_of_document_attrs, write_by_templates

    warn_of_document_attrs(doc, report)
    return without_unwritable(write_by_templates(doc.content, schema, report), doc, report)


@with_stack
def to_lxml(
    doc: Node, format: Literal["html", "editor-html"] = "html", *, on_warning: OnWarning | None = None, **options: Any
) -> Any:
    """Return a document's HTML in a `div` of `lxml.html`, for XPath and the like. `options` are those of the format."""
    if format not in ("html", "editor-html"):
        raise FormatError(f"the format must be html or editor-html, not {brief(format)}")
    report = Reporter(on_warning)
    write = to_html if format == "html" else to_editor_html
    # lxml's own parser would build another tree than a browser does, and cut a deep one short.
    return as_lxml(parse_html(write(doc, on_warning=report.deliver, **options), Reporter(lambda _: None)), report)


def without_unwritable(html: str, doc: Node, report: Reporter) -> str:
    """Return the HTML of `doc` with U+FFFD, and a warning, for the characters that no HTML can carry."""
    if "\0" not in html and not has_surrogate(html):
        return html
    block_id = next(
        (block.id for block, _ in walk(to_blocks(doc, on_warning=lambda _: None)) if UNWRITABLE.search(block.text)),
        None,
    )
    report("replaced-character", "HTML cannot hold NUL or half a surrogate pair; U+FFFD was written", block_id=block_id)
    return UNWRITABLE.sub("\ufffd", html)
