"""From bytes to the tree that a browser builds, with the source offsets of every node.

Start with `parser`, which says what each tag does. It takes tags and text from `tokenizer`, and builds through `tree`,
which keeps the stack in `open_elements`. `foreign` is for SVG and MathML. `encoding` turns bytes into text first. `xml`
builds the same tree from XHTML and from lxml's elements.

libxml2 builds its trees by rules older than HTML5's, drops content without a word, and gives no offsets, so the
standard's algorithm is carried out here. The tests hold it against Chromium.
"""
