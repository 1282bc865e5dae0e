"""A custom block as an extension: a callout with a tone, in HTML and Markdown, with a key and an input rule.

usage: python examples/callout.py
"""

import re

from prosetree import Block, Editor, Extension, Text, commands
from prosetree.plugins import block_rule

TONES = ["note", "tip", "warning"]
MARKER = re.compile(rf"\[!({'|'.join(TONES)})\]\s*", re.IGNORECASE)

SPEC = {"content": "inline*", "attrs": {"tone": {"default": "note", "constraint": {"oneOf": TONES}}}}


def read_aside(context, element):
    """Read `<aside data-tone="tip">`. Leave any other aside to the decoder that was there before."""
    if element.get("data-tone") not in TONES:
        return context.tag_decoder_for("aside")(context, element)
    return Block("callout", context.decode_inline(element.children), props={"tone": element.get("data-tone")})


def write_aside(context, block):
    """Write a callout as an aside."""
    start = context.start_tag("aside", block, {"data-tone": block.props["tone"]})
    return f"{start}{context.encode_inline(block.content)}</aside>"


def read_alert(_token, blocks):
    """Read one of GitHub's alerts, a quote that starts with a line such as [!NOTE]. Leave other quotes as they are."""
    match blocks:
        case [Block(type="paragraph", content=[Text() as first, *rest], children=[], props=props)]:
            marker = MARKER.match(first.text)
            if marker and not first.styles and props.keys() <= {"listType", "listStart"}:
                return Block("callout", [first.text[marker.end() :], *rest], props={"tone": marker[1].lower()})
    return None


def write_alert(block, context):
    """Write a callout as one of GitHub's alerts."""
    lines = [f"[!{block.props['tone'].upper()}]", *context.inline(block.content).splitlines()]
    return "\n".join(f"> {line}" for line in lines)


def next_tone(tr):
    """Give the callout at the caret the next tone. Anywhere else, the key is left to others."""
    block = commands.active_block(tr)
    if block.type != "callout":
        return False
    tone = TONES[(TONES.index(block.props["tone"]) + 1) % len(TONES)]
    return commands.update_block(tr, block.id, props={"tone": tone})


CALLOUT = Extension(
    "callout",
    blocks={"callout": SPEC},
    html=lambda profile: profile.with_tag_decoder("aside", read_aside).with_block_encoder("callout", write_aside),
    markdown=lambda profile: profile.with_block_decoder("blockquote", read_alert).with_block_encoder(
        "callout", write_alert
    ),
    keys={"Mod-Alt-t": next_tone},
    rules=[block_rule(rf"^!({'|'.join(TONES)}) $", "callout", lambda match: {"tone": match[1]}, triggers=" ")],
)

if __name__ == "__main__":
    editor = Editor(extensions=[CALLOUT], without=["trailing-block"])
    editor.type("!tip Back up **first**.")
    editor.press("Mod-Alt-t")
    print(editor.dumps("html"), editor.dumps("markdown"), sep="\n\n")
