"""Makes many first uses at once, in fresh processes: `first_use_driver.py ROUNDS`. `test_first_use.py` runs it.

Each round is a child of a process that has only imported prosetree. There, threads that switch as often as they can
each begin with another use, and meanwhile the main thread forks a child that makes them all.
"""

import faulthandler
import os
import random
import signal
import sys
import threading
import traceback
from functools import partial

import prosetree
from prosetree import conversions, dumps, loads

SECONDS = 90
TEXT = "Ship soon"
SCHEMAS = [prosetree.block_schema, prosetree.tiptap_schema, prosetree.blocknote_schema]
FORMATS = ["html", "editor-html", "markdown", "prosemirror", "blocks", "outline", "blocknote", "yjs"]


def through(format, make_schema):
    schema = make_schema()
    return loads(dumps(loads(TEXT, "text", schema=schema), format), format, schema=schema).text_content


def read(format, source, make_schema):
    return loads(source, format, schema=make_schema()).text_content


def pasted(make_schema):
    editor = prosetree.Editor(schema=make_schema())
    editor.paste(html="<p>Ship <b>soon</b></p>")
    return editor.doc.text_content


def by_id():
    editor = prosetree.Editor(loads(TEXT, "text"))
    return editor.get_block(editor.blocks[0].id).text


def like():
    return dumps(loads(TEXT, "text"), "markdown", like="Ship *now*\n").strip()


def listed():
    from prosetree.conversions.registry import FORMATS as registered

    return TEXT if set(FORMATS) <= set(registered) else None


USES = [
    *[partial(through, format, schema) for format in FORMATS for schema in SCHEMAS],
    *[partial(read, "markdown", "Ship <b>soon</b>", schema) for schema in SCHEMAS],
    *[partial(pasted, schema) for schema in SCHEMAS],
    lambda: conversions.from_markdown("Ship **soon**").text_content,
    lambda: conversions.from_html("<h1>Ship soon</h1>").text_content,
    by_id,
    like,
    listed,
]


def in_a_child(work):
    """Return whether `work` returned true. One that hangs is ended by its alarm."""
    if pid := os.fork():
        return os.waitpid(pid, 0)[1] == 0
    try:
        faulthandler.register(signal.SIGALRM, chain=True)
        signal.alarm(SECONDS)
        os._exit(not work())
    except BaseException:
        traceback.print_exc()
        os._exit(1)


def one_round(seed):
    chosen, results = random.Random(seed).sample(USES, 12), []
    sys.setswitchinterval(1e-4)
    threads = [threading.Thread(target=lambda use=use: results.append(use())) for use in chosen]
    for thread in threads:
        thread.start()
    is_child_right = seed % 2 or in_a_child(lambda: all(use() == TEXT for use in chosen))
    for thread in threads:
        thread.join()
    return is_child_right and results == [TEXT] * len(chosen)


if __name__ == "__main__":
    failed = [seed for seed in range(int(sys.argv[1])) if not in_a_child(partial(one_round, seed))]
    sys.exit(f"the rounds {failed} failed" if failed else 0)
