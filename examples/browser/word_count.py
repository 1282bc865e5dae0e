"""Keep a word count at the end of a shared document while people type in it: word_count.py [URL]"""

import sys

from prosetree import Block, Editor, Text, UnknownBlockError
from prosetree.collab import Client, SyncError

BLOCK_ID = "word-count"
LABEL = "Words so far, counted in Python:"


def update_count(editor: Editor) -> None:
    text = editor.doc.text_between(0, editor.doc.content.size, " ")
    content = [Text(f"{LABEL} {len(text.partition(LABEL)[0].split())}", {"italic": True})]
    try:
        editor.update_block(BLOCK_ID, content=content)
    except UnknownBlockError:
        editor.insert_blocks([Block("paragraph", content, id=BLOCK_ID)])
    editor.select(editor.doc.content.size)


url = sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8000/documents/welcome"
try:
    with Client(url, Editor, name="Python") as client:
        while True:
            update_count(client.editor)
            client.wait(60)
except SyncError as error:
    sys.exit(f"{error}. Is the page open?")
except KeyboardInterrupt:
    pass
