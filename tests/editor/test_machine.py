"""Random sessions of selections, keys, pastes and block commands, and what must hold after each of them."""

from itertools import count

import attrs
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from prosetree import Block, Editor, commands
from prosetree.conversions import from_blocks, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.schema import is_carrier
from prosetree.schema.blocks.spec import list_level
from prosetree.state import GapSelection, NodeSelection, Selection, TextSelection
from prosetree.testing import strategies
from prosetree.transform import Step, Transform
from tests.editor.reports import check_report, once_for_each_document

KEYS = [*commands.default_keys(), *["Enter", "Backspace", "Delete", "Tab", "Shift-Tab"] * 3]
TYPED = ["a", "two words", "😀", "# ", "- ", "1. ", "3. ", "> ", "[] ", "``` ", "```\n", "---", "**b**", "`c`", "--"]
CLIPBOARDS = [
    {"text": "x"},
    {"text": "one\ntwo\n"},
    {"html": "<p>a <b>b</b></p><p>c</p>"},
    {"html": "<ul><li>a<ol><li>b</li></ol></li><li></li></ul><p>c</p>"},
    {"html": "<h1>a</h1><ol start=4><li>b</li></ol><hr>"},
    {"html": "<p></p><blockquote><p>a</p><pre>b</pre></blockquote>"},
    {"html": "<table><tr><td colspan=2>a</td></tr><tr><td>b</td><td>c</td></tr></table>"},
    {"html": "<img src='https://example.com/a.png'>"},
    {"markdown": "- [ ] a\n- b\n\n  c\n"},
]
TYPES = ["paragraph", "heading", "todo", "code-block", "divider", "image", "Unordered", "Ordered", "Blockquote"]
LIST_TYPES = [None, "Unordered", "Ordered", "Blockquote"]
AT_SELECTION = [
    *[(getattr(commands, name),) for name in ("split_block", "remove_blocks", "nest_blocks", "unnest_blocks")],
    *[(getattr(commands, name),) for name in ("delete_selection", "remove_link", "insert_table", "add_row")],
    *[
        (getattr(commands, name),)
        for name in ("add_column", "remove_row", "remove_column", "merge_cells", "split_cell")
    ],
    (commands.apply_link, "https://example.com"),
    (commands.insert_variable, "user"),
    *[(command, type) for command in (commands.set_block_type, commands.toggle_block_type) for type in TYPES],
]

numbers = st.integers(0, 997)
places = st.sampled_from(["before", "after", "into"])
contents = st.one_of(st.just(""), st.just("ab"), strategies.inline_content())
outlines = strategies.blocks(
    ("paragraph",) * 6 + ("heading", "todo", "code-block", "divider", "table", "image"), contents
)


def unnamed(blocks):
    return [attrs.evolve(block, id=None, children=unnamed(block.children)) for block in blocks]


def containers(group, lists_above=0):
    """Yield each container with its group and the number of lists around that."""
    for container in group:
        yield container, group, lists_above
        if container.child_count == 2:
            yield from containers(
                container.child(1), lists_above + (group.attrs["listType"] in ("Ordered", "Unordered"))
            )


@once_for_each_document
def roles(doc):
    return {container.attrs["id"]: is_carrier(container, group) for container, group, _ in containers(doc.child(0))}


@once_for_each_document
def check_document(doc):
    assert doc.type.schema.node_from_json(doc.to_json()) == doc
    doc.check()
    found = list(containers(doc.child(0)))
    ids = [container.attrs["id"] for container, _, _ in found]
    assert all(ids)
    assert len(set(ids)) == len(ids)
    assert all(group.attrs["listLevel"] == list_level(group.attrs["listType"], above) for _, group, above in found)


class Session(RuleBasedStateMachine):
    editor = None

    @initialize(blocks=outlines)
    def start(self, blocks):
        numbering = count()
        self.first = self.replica = from_blocks(blocks)
        self.editor = Editor(self.first, make_id=lambda: f"n{next(numbering)}")
        self.editor.on_change(self.follow)
        self.clipboard = None
        assert self.editor.doc == self.first

    def follow(self, change):
        check_report(change)
        old, new = roles(change.before.doc), roles(change.after.doc)
        assert [block_id for block_id in new if old.get(block_id, new[block_id]) != new[block_id]] == []
        replay = Transform(self.replica)
        for tr in change.transactions:
            for step in tr.steps:
                replay.step(Step.from_json(self.editor.schema, step.to_json()))
        self.replica = replay.doc

    def block_id(self, number):
        blocks = list(walk(self.editor.blocks))
        return blocks[number % len(blocks)][0].id

    def position(self, number):
        return number % (self.editor.doc.content.size + 1)

    def run(self, command, *args, **kwargs):
        state, applies = self.editor.state, self.editor.can(command, *args, **kwargs)
        assert self.editor.run(command, *args, **kwargs) == applies
        assert applies or self.editor.state is state

    @rule(at=numbers, key=st.sampled_from(KEYS), at_end=st.booleans())
    def press_at_an_edge(self, at, key, at_end):
        self.editor.select(self.position(at))
        caret = self.editor.selection.resolved_head
        self.editor.select(caret.end() if at_end else caret.start())
        self.editor.press(key)

    @rule(anchor=numbers, head=st.none() | numbers)
    def select(self, anchor, head):
        self.editor.select(self.position(anchor), None if head is None else self.position(head))

    @rule(at=numbers)
    def select_a_node(self, at):
        before = self.editor.doc.resolve(self.position(at))
        if before.node_after and before.node_after.is_atom and NodeSelection.is_selectable(before.node_after):
            self.editor.dispatch(self.editor.state.tr.set_selection(NodeSelection(before)))

    @rule(at=numbers)
    def select_a_gap(self, at):
        doc = self.editor.doc
        if gaps := list(filter(GapSelection.valid, map(doc.resolve, range(doc.content.size)))):
            self.editor.dispatch(self.editor.state.tr.set_selection(GapSelection(gaps[at % len(gaps)])))

    @rule(first=numbers, last=numbers)
    def select_blocks(self, first, last):
        self.editor.select_blocks(self.block_id(first), self.block_id(last))

    @rule(keys=st.lists(st.sampled_from(KEYS), min_size=1, max_size=3))
    def press(self, keys):
        for key in keys:
            self.editor.press(key)

    @rule(text=st.sampled_from(TYPED), line_first=st.booleans())
    def type(self, text, line_first):
        self.editor.type("\n" * line_first + text)

    @rule(clipboard=st.sampled_from(CLIPBOARDS))
    def paste_from_elsewhere(self, clipboard):
        self.editor.paste(**clipboard)

    @rule(anchor=numbers, head=numbers, cut=st.booleans())
    def copy(self, anchor, head, cut):
        if self.editor.selection.empty:
            self.select(anchor, head)
        self.clipboard = (self.editor.cut() if cut else self.editor.copy()) or self.clipboard

    @rule(as_html=st.booleans())
    def paste(self, as_html):
        if self.clipboard:
            self.editor.paste(html=self.clipboard.html) if as_html else self.editor.paste(self.clipboard)

    @rule(call=st.sampled_from(AT_SELECTION))
    def command(self, call):
        self.run(*call)

    @rule(blocks=outlines, place=places, anchor=numbers)
    def insert(self, blocks, place, anchor):
        inserted = self.editor.insert_blocks(unnamed(blocks[:2]), **{place: self.block_id(anchor)})
        assert [(block.type, block.content) for block in inserted] == [
            (block.type, block.content) for block in blocks[:2]
        ]

    @rule(chosen=st.lists(numbers, min_size=1, max_size=2), list_type=st.sampled_from(LIST_TYPES))
    def replace(self, chosen, list_type):
        self.editor.replace_blocks(map(self.block_id, chosen), Block(props={"listType": list_type}))

    @rule(block=numbers, content=st.sampled_from([None, "", "new"]), list_type=st.sampled_from(LIST_TYPES))
    def update(self, block, content, list_type):
        block_id = self.block_id(block)
        self.editor.update_block(block_id, type="paragraph", content=content, props={"listType": list_type})
        assert self.editor.get_block(block_id).props.get("listType") == list_type

    @rule(block=numbers, list_type=st.sampled_from(LIST_TYPES))
    def update_group(self, block, list_type):
        self.run(commands.update_group, self.block_id(block), list_type)

    @rule(
        chosen=st.lists(numbers, min_size=1, max_size=2),
        place=places,
        anchor=numbers,
        depth=st.none() | st.integers(0, 3),
    )
    def move(self, chosen, place, anchor, depth):
        self.run(commands.move_blocks, list(map(self.block_id, chosen)), depth=depth, **{place: self.block_id(anchor)})

    @rule(block=numbers, name=st.sampled_from(["remove_blocks", "nest_blocks", "unnest_blocks", "merge_blocks"]))
    def by_id(self, block, name):
        self.run(getattr(commands, name), self.block_id(block))

    @rule(key=st.sampled_from(["Mod-z", "Mod-z", "Mod-y"]))
    def travel(self, key):
        self.editor.press(key)

    @rule(keys=st.lists(st.sampled_from(KEYS), max_size=3), text=st.sampled_from(TYPED))
    def edit_in_a_transaction(self, keys, text):
        doc = self.editor.doc
        with self.editor.transaction():
            self.press(keys)
            self.editor.type(text)
        last = self.editor.doc
        if last is not doc:
            assert (self.editor.undo(), self.editor.doc) == (True, doc)
            assert (self.editor.redo(), self.editor.doc) == (True, last)

    @rule(keys=st.lists(st.sampled_from(KEYS), max_size=3))
    def fail_in_a_transaction(self, keys):
        state = self.editor.state
        try:
            with self.editor.transaction():
                self.press(keys)
                raise InterruptedError
        except InterruptedError:
            assert self.editor.state is state

    @invariant()
    def the_document_is_sound(self):
        assert self.editor.doc == self.replica
        check_document(self.editor.doc)

    @invariant()
    def the_selection_is_sound(self):
        selection = self.editor.selection
        assert Selection.from_json(self.editor.doc, selection.to_json()) == selection
        for end in (selection.resolved_anchor, selection.resolved_head) if isinstance(selection, TextSelection) else ():
            assert end.parent.inline_content
            assert end.parent.type.name != "paragraph" or not is_carrier(end.node(-1), end.node(-2))
        self.editor.decorations()

    @invariant()
    def the_blocks_are_the_document(self):
        assert self.editor.blocks[:] == to_blocks(self.editor.doc)

    def teardown(self):
        if self.editor is None:
            return
        last, undone = self.editor.doc, 0
        while self.editor.undo():
            undone += 1
        assert self.editor.doc == self.first
        assert all(self.editor.redo() for _ in range(undone))
        assert self.editor.doc == last


TestSession = Session.TestCase
TestSession.settings = settings(stateful_step_count=30)
