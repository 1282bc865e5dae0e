"""HTML under any schema: each type's markup as a template, which is plain JSON in its spec.

Start with `syntax`, which says what a template is. `expansion` fills one in, safely, and `matching` does the reverse.
`catalog` finds the template of each type in a schema: its own, or the one that `editors` knows for Tiptap, BlockNote or
prosemirror-schema-basic. `writer` and `reader` are `editor-html` for those schemas, and `profile_rules` teaches the
ordinary reader and writer a schema's custom types. export_schema.js makes templates from a running editor.
"""
