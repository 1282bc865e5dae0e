"""What people bring from another server, and the slips that they make on the way."""

import pycrdt
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import prosetree
from prosetree import ContentError, FormatError, ProsetreeError
from prosetree.collab import Authority, open_store
from prosetree.collab.server import create_app
from tests.collab.harness import PATIENCE, text_of

SCHEMA = prosetree.tiptap_schema()
DOC = prosetree.loads("One", "text", schema=SCHEMA)


@pytest.fixture
def tiptap():
    with Authority(open_store("sqlite:///:memory:"), SCHEMA) as authority:
        yield authority


@pytest.mark.parametrize("column", [bytearray, memoryview])
def test_a_state_may_come_as_a_database_driver_gives_it(tiptap, column):
    tiptap.create("y", column(prosetree.dumps(DOC, "yjs")), sync="yjs")
    tiptap.submit_update("y", column(prosetree.dumps(DOC, "yjs")))
    assert text_of(tiptap, "y") == "OneOne"


@pytest.mark.parametrize("fragment", [None, "body"])
def test_a_y_doc_in_which_nobody_has_typed_keeps_its_other_roots(tiptap, fragment):
    state, warnings = pycrdt.Doc({"config": pycrdt.Map({"loaded": True})}).get_update(), []
    tiptap.create("y", state, sync="yjs", fragment=fragment, on_warning=warnings.append)
    assert ([each.code for each in warnings], text_of(tiptap, "y")) == (["other-fragment"], "")

    tiptap.submit_update("y", prosetree.dumps(DOC, "yjs", fragment="body"))
    ydoc = pycrdt.Doc()
    ydoc.apply_update(tiptap.load_update("y"))
    assert (text_of(tiptap, "y"), ydoc.get("config", type=pycrdt.Map).to_py()) == ("One", {"loaded": True})


def test_slips_are_named_and_store_nothing(tiptap):
    with pytest.raises(ContentError, match='pass sync="yjs"'):
        tiptap.create("y", prosetree.dumps(DOC, "yjs"))
    with pytest.raises(FormatError, match="no fragment 'body'"):
        tiptap.create("y", prosetree.dumps(DOC, "yjs"), sync="yjs", fragment="body")
    tiptap.create("y", DOC, sync="yjs")
    new = prosetree.loads("Two", "text", schema=SCHEMA)
    with pytest.raises(ContentError, match=r"pass load\(doc_id, 0\)"):
        tiptap.rewrite("y", new, base=0)
    with pytest.raises(ProsetreeError, match="on_conflict must be a function"):
        tiptap.rewrite("y", new, on_conflict="current")
    assert text_of(tiptap, "y") == "One"


@pytest.mark.parametrize(
    ("option", "idle", "working"),
    [
        ("allowed_origins", ["localhost:5173", "https://a.test/app", "https://*.a.test", "ws://a.test"], ["*", "null"]),
        ("allowed_origins", [], ["http://localhost:5173/", "tauri://localhost", "http://[::1]:80"]),
        ("allowed_hosts", ["https://a.test", "a.test:8000", "*.a.test"], ["*", "a.test", "::1", ""]),
    ],
)
def test_an_allowed_name_that_can_never_match_is_logged(tiptap, caplog, option, idle, working):
    create_app(tiptap, **{option: idle + working})
    assert [record.args[0] for record in caplog.records] == idle


def test_a_provider_whose_url_lacks_the_path_is_logged(site, caplog):
    with pytest.raises(InvalidStatus):
        connect(f"ws://127.0.0.1:{site.port}?token=secret", open_timeout=PATIENCE)
    [message] = [record.getMessage() for record in caplog.records if record.name == "prosetree"]
    assert ("/hocuspocus" in message, "secret" in message) == (True, False)
