import asyncio

import prosetree
from prosetree import Editor
from prosetree.collab import AsyncAuthority, Authority, Batch, Client, open_store


def proofread(url: str) -> str:
    with Client(url, Editor) as client:
        client.editor.replace_text("teh", "the")
        return client.editor.dumps("md")


def bare(url: str) -> str:
    with Client(url) as client:
        return client.editor.state.doc.text_content


async def text_of(authority: Authority) -> str:
    revision = await AsyncAuthority(authority).load("notes")
    return prosetree.dumps(revision.doc, "txt")


def veto(batch: Batch) -> None:
    assert batch.transform.doc.node_size < 1000


with Authority(open_store("sqlite:///:memory:"), prosetree.tiptap_schema(), veto=veto) as authority:
    created = authority.create("notes", prosetree.loads("teh text", "md", schema=prosetree.tiptap_schema()))
    editor = Editor(created.doc)
    tr = editor.state.tr.insert_text("!", 9)
    version: int = authority.edit(created, tr.steps).revision.version
    base = authority.load("notes")
    editor = Editor(base.doc)
    editor.replace_text("teh", "the")
    assert authority.rewrite("notes", editor.doc, base=base, suggest=False).version > version
    sent: list[str] = [stored.json for stored in authority.steps_since("notes", 0)]
    assert [info.doc_id for info in authority.list_documents()] == ["notes"]
    assert asyncio.run(text_of(authority)) == "the text!"
