"""Correct typos in a shared document while people type in it: proofreader.py [URL]"""

import re
import sys

from prosetree import Editor
from prosetree.collab import Client, SyncError

TYPOS = {"teh": "the", "adn": "and", "recieve": "receive", "seperate": "separate", "definately": "definitely"}
# A word is only corrected once something follows it. Until then it may be the start of another.
FINISHED_TYPO = re.compile(rf"\b(?:{'|'.join(TYPOS)})(?=[ .,;:!?])")

url = sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:8000/documents/tiptap"
try:
    with Client(url, Editor, name="Python") as client:
        editor = client.editor
        while True:
            if found := editor.find(FINISHED_TYPO):
                editor.select(found[-1].to)  # so that the others see where it is at work
                editor.replace_text(FINISHED_TYPO, lambda typo: TYPOS[typo[0]])
            client.wait(60)
except SyncError as error:
    sys.exit(f"{error}. Is the server running?")
except KeyboardInterrupt:
    pass
