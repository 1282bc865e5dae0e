"""The `editor-html` rendering, which is lossless, and the markup of other block editors."""
