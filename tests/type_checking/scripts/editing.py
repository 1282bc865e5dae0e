import re
from typing import assert_type

import prosetree
from prosetree import Block, Editor, Extension, commands
from prosetree.conversions.html import EncodeContext
from prosetree.conversions.markdown import MarkdownContext
from prosetree.editor import Change
from prosetree.plugins import keymap
from prosetree.state import Plugin, Transaction


def shout(tr: Transaction) -> bool:
    block = commands.active_block(tr)
    return commands.update_block(tr, block.id, content=block.text.upper())


def write_html(context: EncodeContext, block: Block) -> str:
    return f"<aside>{context.encode_inline(block.content)}</aside>"


def write_markdown(block: Block, context: MarkdownContext) -> str:
    return f"> {context.inline(block.content)}"


def remember(change: Change) -> None:
    changed.extend(change.changed)


aside = Extension(
    "aside",
    blocks={"aside": {"content": "inline*"}},
    html=lambda profile: profile.with_block_encoder("aside", write_html),
    markdown=lambda profile: profile.with_block_encoder("aside", write_markdown),
)
small = Plugin(filter_transaction=lambda tr, state: tr.doc.node_size < 1000)
editor = Editor(prosetree.loads("one\n\ntwo", "md"), extensions=[aside], plugins=[small, keymap({"Mod-u": shout})])
changed: list[str] = []
editor.on_change(remember)

first, second = editor.blocks[:2]
editor.update_block(first.id, type="heading", content=[*first.content, "!"], props={"level": 1})
[added] = editor.insert_blocks(Block("aside", "three"), after=second.id)
editor.move_blocks([added.id], before=second.id)
editor.update_block(added.id, content=second.content)
editor.remove_blocks([block.id for block in editor.blocks if block.type == "paragraph"])
editor.select(editor.find("one")[0].from_)
assert editor.press("Mod-u")
assert editor.run(commands.insert_text, "a")
assert editor.can(commands.split_block)
with editor.transaction():
    editor.replace_text(re.compile("t(wo)"), lambda match: match[1])
assert first.id in changed
assert assert_type(editor.dumps("html"), str) == "<h1>aONE!</h1><aside>wo</aside><p></p>"
assert assert_type(editor.dumps("yjs"), bytes)
