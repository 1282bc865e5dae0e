"""Editors with all the default plugins, around one authority."""

from hypothesis import given
from hypothesis import strategies as st

from prosetree import Block, Editor
from prosetree.conversions import from_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.plugins import collab, get_version, receive_transaction, sendable_steps
from prosetree.testing import BlockBuilders, strategies
from prosetree.transform import Step, Transform

b = BlockBuilders()


class Room:
    def __init__(self, doc, size=2):
        self.authority, self.authors = Transform(doc), []
        self.editors = [Editor(doc, plugins=[collab(client_id=number)]) for number in range(size)]

    def exchange(self, editor):
        sendable = sendable_steps(editor.state)
        if sendable and sendable.version == len(self.authors):
            for step in sendable.steps:
                self.authority.step(Step.from_json(editor.schema, step.to_json()))
                self.authors.append(sendable.client_id)
        version = get_version(editor.state)
        editor.dispatch(receive_transaction(editor.state, self.authority.steps[version:], self.authors[version:]))

    def settle(self):
        for editor in self.editors * (len(self.editors) + 2):
            self.exchange(editor)
        assert all(editor.doc == self.authority.doc and not sendable_steps(editor.state) for editor in self.editors)

    def ids(self):
        found = []
        self.authority.doc.descendants(lambda node, *_: found.extend([node.attrs["id"]] if "id" in node.attrs else []))
        return found


def paragraphs(*texts):
    return from_blocks([Block("paragraph", text, id=text) for text in texts])


def test_what_is_received_is_neither_renamed_nor_added_to():
    room = Room(paragraphs("a"), size=1)
    room.authority.insert(6, [b.block("twin", id="a"), b.block(b.divider())])
    room.authors.append("a browser")
    room.settle()
    assert room.ids() == ["a", "a", None]


def test_ids_that_are_given_at_the_start_are_sent():
    room = Room(b.doc("a"))
    room.settle()
    assert all(room.ids())


def test_a_block_that_two_move_at_once_is_there_twice_with_two_ids():
    room = Room(paragraphs("a", "b", "c", "d"))
    room.editors[0].move_blocks("a", after="b")
    room.editors[1].move_blocks("a", after="c")
    room.settle()
    assert [block.text for block in room.editors[0].blocks] == ["b", "a", "c", "a", "d"]
    assert len(set(room.ids())) == 5


KEYS = ["Enter", "Backspace", "Delete", "Tab", "Shift-Tab", "Mod-b", "Mod-z", "Mod-z", "Mod-y"]


@given(strategies.block_documents(), st.data())
def test_random_sessions_converge_on_a_valid_document_with_unique_ids(doc, data):
    room = Room(doc, size=3)
    for action in data.draw(st.lists(st.sampled_from([*KEYS, "x", "\n- ", "move", *["exchange"] * 5]), min_size=15)):
        editor = data.draw(st.sampled_from(room.editors))
        from_, to = data.draw(strategies.ranges(editor.doc))
        editor.select(from_, to if data.draw(st.integers(0, 3)) == 3 else None)
        if action == "exchange":
            room.exchange(editor)
        elif action == "move":
            ids = st.sampled_from([block.id for block, _ in walk(editor.blocks)])
            editor.move_blocks(data.draw(ids), after=data.draw(ids))
        else:
            editor.press(action) if action in KEYS else editor.type(action)
    room.settle()
    room.authority.doc.check()
    assert all(room.ids())
    assert len(set(room.ids())) == len(room.ids())
