"""What a schema adds to the ordinary reader and writer: its custom types, and the attributes that it has room for.

Blocks carry a custom type under its own name, with its attributes as props. Here its template becomes a decoder and an
encoder for such blocks, so that it works in clean HTML, among foreign markup, and in Markdown's raw HTML.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any, TypeAlias

import attrs

from prosetree.conversions.blocks.model import PLACEMENT, Block, Inline, Table, own_name_and_props
from prosetree.conversions.blocks.styles import WRAPPER, styles_from_marks
from prosetree.conversions.blocks.substitutes import own_types
from prosetree.conversions.html.defaults import DEFAULT_PROFILE
from prosetree.conversions.html.dom import Element, tags
from prosetree.conversions.html.profile import UNKNOWN_TAG_POLICIES, HtmlProfile
from prosetree.conversions.html.read.context import DecodeContext, Decoded, TagDecoder, Unwrap
from prosetree.conversions.html.templates.catalog import Catalog, ReadRule, catalog_of
from prosetree.conversions.html.templates.expansion import halves
from prosetree.conversions.html.templates.matching import Gathered, hides_words, shown_outside
from prosetree.conversions.html.templates.template import Template
from prosetree.conversions.html.write.context import EncodeContext
from prosetree.conversions.html.write.spans import TagPair
from prosetree.conversions.nested.attributes import to_attrs
from prosetree.conversions.nested.marks import to_styles
from prosetree.conversions.nested.reader import NestedReader
from prosetree.conversions.report import Reporter
from prosetree.schema import Attrs, MarkType, NodeType, Schema
from prosetree.schema.presets.blocknote import blocknote_schema
from prosetree.schema.presets.meanings import meanings_of

# A template with one of these tags and nothing more to identify it would claim half of every page.
_EVERYDAY_TAGS = (
    tags.HEADINGS
    | tags.LISTS
    | tags.TABLE_PARTS
    | tags.tag_set("a b blockquote br code details div em hr i img li mark p pre s span strong sub summary sup table u")
)
_WRAPPERS = ("div", "span")
_Encoder: TypeAlias = Callable[[EncodeContext, Any], str | None]


@lru_cache(maxsize=64)
def profile_for(schema: Schema, profile: HtmlProfile) -> HtmlProfile:
    """Return `profile` with the rules that `schema` calls for. Decoders and encoders of the caller's own come first."""
    catalog = catalog_of(schema)
    if catalog.family != "blocks":
        profile = without_preserving(profile)
    if (
        profile._tag_decoders != DEFAULT_PROFILE._tag_decoders
        or profile._unknown_tags not in UNKNOWN_TAG_POLICIES.values()
    ):
        profile = attrs.evolve(profile, checking_schema=schema)
    profile = _without_built_in_rules(own_types(schema), profile) if own_types(schema) else profile
    if catalog.family == "blocks" and not catalog.declared:
        return profile
    meanings = meanings_of(schema)
    custom = [catalog.templates[kind] for kind in catalog.declared if meanings.of(kind) is None]
    blocks = {each.kind.name: each for each in custom if isinstance(each.kind, NodeType) and each.kind.is_block}
    leaves = [each for each in custom if each.kind.name not in blocks and not each.has_content]
    styles = [each for each in custom if each.kind.name not in blocks and each.has_content]
    wrappers = {name: each for name, each in blocks.items() if each.has_content and not _holds_text(each)}
    built_in = DEFAULT_PROFILE._block_encoders
    overridden = {name for name, encoder in profile._block_encoders.items() if encoder is not built_in.get(name)}
    return attrs.evolve(
        profile,
        tag_decoders=_with_decoders(profile, catalog),
        block_encoders=_with_encoders(
            {name: partial(_encode_block, each) for name, each in blocks.items()},
            profile._block_encoders,
            DEFAULT_PROFILE._block_encoders,
        ),
        inline_encoders=_with_encoders(
            {each.kind.name: partial(_encode_inline, each) for each in leaves},
            profile._inline_encoders,
            DEFAULT_PROFILE._inline_encoders,
        ),
        span_encoders={each.kind.name: partial(_encode_style, each) for each in styles}
        | ({WRAPPER: partial(_encode_wrapper, styles)} if styles and catalog.family == "blocknote" else {})
        | dict(profile._span_encoders),
        blocks_with_children=profile._blocks_with_children | (wrappers.keys() - overridden),
        schema_props=_schema_props(schema) if catalog.family in ("tiptap", "basic") else frozenset(),
    )


def without_preserving(profile: HtmlProfile) -> HtmlProfile:
    """Return a profile for a schema that has no block for an unknown element's source, and so needs its content."""
    preserves = profile._unknown_tags is UNKNOWN_TAG_POLICIES["preserve"]
    return profile.with_unknown_tag_policy("warn") if preserves else profile


def _with_encoders(
    templates: Mapping[str, _Encoder], given: Mapping[str, _Encoder], built_in: Mapping[str, _Encoder]
) -> dict[str, _Encoder]:
    """Return the encoders by name. A custom type with a built-in one's name comes as an unknown one of that name."""

    def either(name: str, context: EncodeContext, item: Block | Inline) -> str | None:
        if item.type != name:
            return templates[name](context, item)
        html = built_in[name](context, item)
        if html and isinstance(item, Block) and context._holds_its_children(item):  # as its namesake does
            return html + context.encode_children(item)
        return html

    shared = [name for name in templates if name in built_in and given.get(name) is built_in[name]]
    return {**templates, **given, **{name: partial(either, name) for name in shared}}


def _without_built_in_rules(names: frozenset[str], profile: HtmlProfile) -> HtmlProfile:
    """Return a profile in which the application's own types of these names are not taken for the built-in ones."""
    for name in names:
        if DEFAULT_PROFILE._block_encoders.get(name, name) is profile._block_encoders.get(name):
            profile = profile.without_block_encoder(name)
        if DEFAULT_PROFILE._inline_encoders.get(name, name) is profile._inline_encoders.get(name):
            profile = profile.without_inline_encoder(name)
        if DEFAULT_PROFILE._span_encoders.get(name, name) is profile._span_encoders.get(name):
            profile = profile.without_span_encoder(name)
    return attrs.evolve(profile, own_types=names)


def _holds_text(template: Template) -> bool:
    return isinstance(template.kind, NodeType) and template.kind.inline_content


def _schema_props(schema: Schema) -> frozenset[str]:
    """Return what the schema's known types can hold: props, as "image.height", and two other freedoms."""
    meanings = meanings_of(schema)
    found = [*map(meanings.of, schema.nodes.values()), *map(meanings.of, schema.marks.values())]
    props = {f"{meaning.name}.{prop}" for meaning in found if meaning for prop in meaning.attrs}
    cell, low, high = meanings.node("tableCell"), meanings.mark("subscript"), meanings.mark("superscript")
    if cell and not cell.inline_content:
        props.add("tableCell.blocks")
    if low and high and not (low.excludes(high) or high.excludes(low)):
        props.add("subscript.superscript")
    return frozenset(props)


# Reading


def _with_decoders(profile: HtmlProfile, catalog: Catalog) -> dict[str, tuple[TagDecoder, ...]]:
    """Return the profile's decoders, with the templates asked before each tag's built-in one."""
    claims: list[tuple[Template, ReadRule | None]] = [
        (catalog.templates[kind], rule) for kind, rules in catalog.declared.items() for rule in rules
    ]
    claims += [(each, None) for each in catalog.templates.values() if _is_news(each, catalog)]
    claims = [(each, rule) for each, rule in claims if _can_build(each) and (rule is None or _rule_is_news(each, rule))]
    claims.sort(key=lambda claim: -(len(claim[1].tests) if claim[1] else claim[0].specificity))
    by_tag: dict[str | None, list[tuple[Template, ReadRule | None]]] = {}
    for template, rule in claims:
        for tag in [rule.tag] if rule else template.tags:
            by_tag.setdefault(tag, []).append((template, rule))
    anywhere = by_tag.pop(None, [])
    decoders = dict(profile._tag_decoders)
    for tag in {*filter(None, by_tag), *(decoders.keys() - tags.TABLE_PARTS if anywhere else ())}:
        history = decoders.get(tag, ())
        is_built_in_tag = bool(history) and history[0] in _built_in_decoders()
        otherwise = history[0] if is_built_in_tag else profile._unknown_tags
        decoders[tag] = (partial(_decode, [*by_tag.get(tag, ()), *anywhere], otherwise), *history[is_built_in_tag:])
    return decoders


def _built_in_decoders() -> list[TagDecoder]:
    return [history[0] for history in DEFAULT_PROFILE._tag_decoders.values()]


def _is_news(template: Template, catalog: Catalog) -> bool:
    """Tell whether a template says something that the built-in decoders would miss."""
    kind = template.kind
    if catalog.family == "blocknote" and _is_custom_inline(kind):
        return True
    if meanings_of(kind.schema).of(kind) is None:
        return kind in catalog.declared
    if catalog.family not in ("tiptap", "basic"):
        return False
    is_unusual = template.tags.isdisjoint(_EVERYDAY_TAGS - set(_WRAPPERS)) and kind in catalog.declared
    return (template.is_labelled and not template.has_content) or (is_unusual and template.specificity > 0)


def _is_custom_inline(kind: NodeType | MarkType) -> bool:
    """Tell whether a type of a BlockNote schema is custom inline content or a custom style."""
    is_inline = isinstance(kind, MarkType) or kind.is_inline
    return is_inline and kind.name not in blocknote_schema().marks and kind.name != "hardBreak"


def _rule_is_news(template: Template, rule: ReadRule) -> bool:
    """Tell whether a rule is needed. For a known type, the built-in decoders know the everyday tags better."""
    is_known = meanings_of(template.kind.schema).of(template.kind) is not None
    return not is_known or rule.tag not in _EVERYDAY_TAGS or (rule.tag in _WRAPPERS and bool(rule.tests))


def _can_build(template: Template) -> bool:
    """Tell whether one element can be one block or style of this type, as it cannot for a known list or table part."""
    kind = template.kind
    meaning = meanings_of(kind.schema).name_of(kind)
    return (
        meaning is None
        or isinstance(kind, MarkType)
        or kind.is_leaf
        or meaning in ("paragraph", "heading", "codeBlock")
    )


def _decode(
    claims: Iterable[tuple[Template, ReadRule | None]], otherwise: TagDecoder, context: DecodeContext, element: Element
) -> Decoded:
    for template, rule in claims:
        found = template.gather(element)
        if not (rule.matches(element) if rule else found and _identifies(template, element, found.values)):
            continue
        if _is_another_figure(template, rule, element, found):
            continue
        values = {**(found.values if found else {}), **(rule.values(element, template) if rule else {})}
        attributes = template.attrs_from(values)
        if attributes is None:
            context.warn("dropped-prop", f"<{element.tag}> has attributes that a {template.kind.name} cannot have")
            continue
        refused: list[tuple[str, str]] = []
        expected = template.element(attributes, partial(_note, refused))
        if unsafe := [message for code, message in refused if code == "unsafe-url"]:
            context.warn("unsafe-url", unsafe[0])
            continue
        if not template.has_content and hides_words(element, expected, attributes):
            context.warn(
                "dropped-content", f"a {template.kind.name} holds no text, so that in <{element.tag}> was left out"
            )
        content = found.content if found and found.content else element
        if template.has_content and shown_outside(element, content) not in ("", shown_outside(expected, None)):
            content = element  # there are words beside the content, which must not be lost
        return _build(template, attributes, content, context)
    return otherwise(context, element)


def _is_another_figure(template: Template, rule: ReadRule | None, element: Element, found: Gathered | None) -> bool:
    """Tell whether a `figure` is claimed by its tag alone, although it holds something that the template would lose."""
    if element.tag != "figure" or (rule.tests if rule else template.specificity):
        return False
    return "data-type" in element.attrs or found is None or (template.has_content and found.content is None)


def _note(warnings: list[tuple[str, str]], code: str, message: str) -> None:
    warnings.append((code, message))


def _identifies(template: Template, element: Element, values: Mapping[str, Any]) -> bool:
    """Tell whether an element that fits a template is more than an everyday one with the same tag."""
    if template.specificity or element.tag not in _EVERYDAY_TAGS:
        return True
    return bool(values) and (element.tag in _WRAPPERS or any(name.startswith("data-") for name in element.attrs))


def _build(template: Template, values: Attrs, content: Element, context: DecodeContext) -> Decoded:
    """Return the block, inline node or style that the translator would make of a node or mark with these values."""
    kind = template.kind
    is_nested = meanings_of(kind.schema).family in ("tiptap", "basic")
    if isinstance(kind, MarkType):
        marks = (kind.create(values),)
        styles, link = to_styles(marks) if is_nested else (styles_from_marks(marks), None)
        outer = context._format.styles.get(kind.name)
        if outer is not None and kind.name in styles and not kind.excludes(kind):  # such as overlapping comments
            styles = {kind.name: [*(outer if isinstance(outer, list) else [outer]), styles[kind.name]]}
        return Unwrap(styles=styles, link=link, children=content.children)
    if kind.is_inline and not kind.is_leaf:
        style = {kind.name: dict(values) or True}
        if meanings_of(kind.schema).family == "blocknote":
            style = {WRAPPER: {"type": kind.name, "props": dict(values)}}
        return Unwrap(styles=style, children=content.children)
    reader = NestedReader(kind.schema, Reporter(lambda warning: context.warn(warning.code, warning.message)))
    if kind.is_inline:
        return reader.inline_node(kind.create(values)) if is_nested else Inline(kind.name, values)
    block = reader.siblings([kind.create(values)])[0] if is_nested else Block(kind.name, props=values)
    if kind.is_leaf:
        return block
    if not kind.inline_content:
        return attrs.evolve(block, children=context.decode_blocks(content.children))
    if kind.whitespace == "pre":
        return attrs.evolve(
            block, content=context.collect_inline_text(content.children, trim_single_trailing_newline=True)
        )
    return attrs.evolve(block, content=context.decode_inline(content.children))


# Writing


def _markup(template: Template, props: Mapping[str, Any], context: EncodeContext) -> Element:
    values = template.kind._attributes.compute(to_attrs(template.kind, props, context.warn, as_custom=True))
    warnings: list[tuple[str, str]] = []
    element = template.element(values, partial(_note, warnings))
    if not warnings and (lost := [name for name in template.lost_attrs(values, element) if name != "id"]):
        warnings.append(("dropped-prop", f"HTML has no place for {', '.join(lost)}"))
    for warning in warnings:
        context.warn(*warning)
    return element


def _encode_block(template: Template, context: EncodeContext, block: Block) -> str | None:
    if template.has_content and not _holds_text(template) and not context._holds_its_children(block):
        return None  # its children are going to be written after it, and must not be written twice
    props = {name: value for name, value in block.props.items() if name not in PLACEMENT and name != "indent"}
    if block.type == "unknown":
        props = dict(own_name_and_props(block.type, props)[1])
    if block.id is not None and "id" in template.kind.attrs:
        props.setdefault("id", block.id)
    element = _markup(template, props, context)
    if level := context._stated_level(block):
        element.attrs["class"] = f"{element.get('class')} {level}".lstrip()
    before, after = halves(element)
    if template.has_content and not _holds_text(template):
        return before + context.encode_children(block, nested=True) + after
    content = () if isinstance(block.content, Table) else block.content
    is_code = isinstance(template.kind, NodeType) and template.kind.whitespace == "pre"
    inside = context.encode_inline(content, preserve_newlines=is_code)
    return before + inside + "\n" * inside.endswith("\n") + after


def _encode_inline(template: Template, context: EncodeContext, node: Inline) -> str:
    return "".join(halves(_markup(template, own_name_and_props(node.type, node.props)[1], context)))


def _encode_wrapper(templates: Iterable[Template], context: EncodeContext, value: object) -> TagPair | None:
    """Return the tags for BlockNote's custom inline content with text, which blocks carry as one style."""
    name, props = (value.get("type"), value.get("props")) if isinstance(value, Mapping) else (None, None)
    for template in templates:
        if template.kind.name == name:
            return _encode_style(template, context, props or True)
    context.warn("dropped-style", f"HTML has no form for the inline content {name!r}")
    return "", ""


def _encode_style(template: Template, context: EncodeContext, value: object) -> TagPair:
    """Return the tags for a style's value: `True`, its only attribute, all of them, or a list for several marks."""
    kind = template.kind
    overlaps = isinstance(kind, MarkType) and not kind.excludes(kind)
    pairs = []
    for each in value if isinstance(value, list) and overlaps else [value]:
        props = (
            each if isinstance(each, Mapping) else {} if each is True else dict(zip(kind.attrs, [each], strict=False))
        )
        pairs.append(halves(_markup(template, props, context)))
    return "".join([before for before, _ in pairs]), "".join([after for _, after in reversed(pairs)])
