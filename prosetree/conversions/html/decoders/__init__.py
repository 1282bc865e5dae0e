"""The default profile's decoders, by tag."""

from prosetree.conversions.html.decode_context import TagDecoder
from prosetree.conversions.html.decoders import blocks, controls, inline, lists, media, tables

TAG_DECODERS: dict[str, TagDecoder] = {
    tag: decoder
    for module in (blocks, controls, inline, lists, media, tables)
    for tags, decoder in module.DECODERS
    for tag in (tags.split() if isinstance(tags, str) else tags)
}
