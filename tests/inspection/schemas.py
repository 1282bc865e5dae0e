from prosetree import Schema, basic_schema, block_schema, blocknote_schema, tiptap_schema

CUSTOM = Schema(
    {
        "nodes": {
            "doc": {"content": "part+"},
            "line": {"group": "part", "content": "inline*", "meaning": "paragraph"},
            "title": {
                "group": "part",
                "content": "inline*",
                "attrs": {"depth": {"default": 1}},
                "meaning": {"is": "heading", "attrs": {"level": "depth"}},
            },
            "box": {"group": "part", "content": "part+", "meaning": "quote"},
            "photo": {
                "group": "part",
                "attrs": {"at": {"default": ""}, "alt": {"default": None}},
                "meaning": {"is": "image", "attrs": {"url": "at"}},
            },
            "card": {
                "group": "part",
                "attrs": {"page": {"default": ""}, "preview": {"default": ""}},
                "urls": {"page": "link", "preview": "media"},
            },
            "note": {"group": "inline", "inline": True, "content": "text*"},
            "br": {"group": "inline", "inline": True, "meaning": "hardBreak"},
            "text": {"group": "inline"},
        },
        "marks": {"to": {"attrs": {"place": {}}, "meaning": {"is": "link", "attrs": {"href": "place"}}}, "strong": {}},
    }
)
SCHEMAS = {
    "blocks": block_schema(),
    "tiptap": tiptap_schema(),
    "blocknote": blocknote_schema(),
    "basic": basic_schema(),
    "custom": CUSTOM,
}
