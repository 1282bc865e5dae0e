"""Random selections and commands, held against a model in which a document is a flat list of lines."""

import attrs
from hypothesis import given
from hypothesis import strategies as st

from prosetree import commands
from prosetree.conversions import Block, to_blocks
from prosetree.conversions.blocks.model import walk
from prosetree.schema import Fragment, block_by_id, block_schema, is_carrier
from prosetree.schema.blocks.table_grid import lay_out
from prosetree.state import EditorState, GapSelection, NodeSelection, Selection, TextSelection
from prosetree.testing import BlockBuilders
from prosetree.testing.builders import _with_list_levels
from prosetree.testing.dice import Dice
from prosetree.transform import Step

b = BlockBuilders()
LIST_TYPES = [None, "Unordered", "Ordered", "Blockquote"]
PROSE = ("paragraph", "heading", "todo", "code-block")


@attrs.frozen
class Line:
    id: str | None
    type: str
    text: str
    list_type: str | None
    depth: int
    indent: int = 0


def lines_of_blocks(blocks, base=0):
    return [
        Line(block.id, block.type, block.text, block.props.get("listType"), base + depth, block.props.get("indent", 0))
        for block, depth in walk(blocks)
    ]


def lines_of(doc):
    return lines_of_blocks(to_blocks(doc))


def subtree_end(lines, index):
    return next((end for end in range(index + 1, len(lines)) if lines[end].depth <= lines[index].depth), len(lines))


def shifted(lines, levels):
    return [attrs.evolve(line, depth=line.depth + levels) for line in lines]


def levels_of(lines):
    above, levels = [], []
    for line in lines:
        del above[line.depth :]
        above.append((above[-1] + 1 if above else 0) + line.indent)
        levels.append(above[-1])
    return levels


def roots_of(lines, indices):
    roots = []
    for index in sorted(indices):
        if not roots or index >= subtree_end(lines, roots[-1]):
            roots.append(index)
    return roots


def covered_by(lines, indices):
    return {each for index in indices for each in range(index, subtree_end(lines, index))}


def without_line(lines, index):
    """Its children keep their depth if there is a sibling before it to take them."""
    end = subtree_end(lines, index)
    adopted = index > 0 and lines[index - 1].depth >= lines[index].depth
    return lines[:index] + shifted(lines[index + 1 : end], 0 if adopted else -1) + lines[end:]


def merged(lines, index):
    lines = [*lines]
    lines[index - 1] = attrs.evolve(lines[index - 1], text=lines[index - 1].text + lines[index].text)
    return without_line(lines, index)


def flat(lines):
    return [attrs.evolve(line, indent=0) for line in lines]


BLANK = [Line(None, "paragraph", "", None, 0)]


@st.composite
def documents(draw):
    """Documents with lists of both shapes, many empty paragraphs, and sometimes a list for a root."""
    ids = (f"b{number}" for number in range(10_000))

    def content(dice):
        text = dice.pick(["", "", "a", "bc", "def"])
        kind = dice.pick(["paragraph"] * 6 + ["heading", "todo", "code-block", "image", "divider", "table"])
        if kind == "table":
            return b.table(*[b.tableRow(b.tableCell(text), b.tableCell("x"))] * 2)
        return b.divider() if kind == "divider" else b[kind](text)

    def block(dice, depth, listed):
        node, given = content(dice), {"id": next(ids), "indent": int(dice.chance(1 / 8))}
        if depth > 2 or not dice.chance(0.4):
            return b.block(node, **given)
        blank = node.type.name == "paragraph" and not node.child_count and not listed
        return b.block(node, group(dice, depth + 1, may_be_list=not blank), **given)

    def a_list(dice, depth):
        kind, start = dice.pick(LIST_TYPES[1:]), dice.pick([1, 1, 1, 5])
        items = dice.several(1, 3, lambda each: block(each, depth, True))
        return b.group(*items, listType=kind, start=start if kind == "Ordered" else 1)

    def group(dice, depth, may_be_list):
        if dice.chance(1 / 2 if depth else 1 / 6) and may_be_list:
            return a_list(dice, depth)

        def child(dice):
            return a_list(dice, depth) if dice.chance(0.5) else block(dice, depth, False)

        return b.group(*dice.several(1, 3 if depth else 4, child))

    root = group(Dice(draw), 0, may_be_list=True)
    return _with_list_levels(block_schema().node("doc", None, [root]), 0)


def check_invariants(tr):
    doc = tr.doc
    doc.check()
    assert doc == _with_list_levels(doc, 0)
    for at in (tr.selection.resolved_anchor, tr.selection.resolved_head):
        assert not (at.parent.type.name == "paragraph" and is_carrier(at.node(-1), at.node(-2)))
    ids = [line.id for line in lines_of(doc) if line.id]
    assert len(ids) == len(set(ids))

    def check_table(node, *_):
        if node.type.name == "table":
            spans = [[(cell.attrs["colspan"], cell.attrs["rowspan"]) for cell in row] for row in node]
            grid = lay_out(spans)
            assert all(None not in line for line in grid.slots)
            assert spans == [[(cell.colspan, cell.rowspan) for cell in row] for row in grid.cells]
            if widths := node.attrs["columnWidths"]:
                assert (len(widths), sum(widths)) == (grid.width, 100)
                assert min(widths) >= 5

    doc.descendants(check_table)
    for step, before in reversed(list(zip(tr.steps, tr.docs, strict=True))):
        assert Step.from_json(doc.type.schema, step.to_json()).apply(before).doc == doc
        doc = step.invert(before).apply(doc).doc
        assert doc == before


def check_positions_survive(tr, moved=()):
    """A position in a block whose content has not changed is the same place in that block afterwards."""
    for line in lines_of(tr.before):
        old, new = block_by_id(tr.before, line.id), block_by_id(tr.doc, line.id)
        if new and line.id not in moved and new.content.node == old.content.node and not new.content.node.is_leaf:
            for assoc in (-1, 1) if old.content.node.content.size > 1 else ():
                result = tr.mapping.map_result(old.content.start + 1, assoc)
                assert (result.pos, result.deleted_across) == (new.content.start + 1, False)


class Run:
    """One command on one document: what is drawn for it, and the lines before it."""

    def __init__(self, data, doc, fresh):
        self.draw, self.doc, self.lines, self.fresh = data.draw, doc, lines_of(doc), fresh
        self.tr = EditorState.create(doc).tr
        self.moved = ()
        commands.select_blocks(self.tr, self.lines[0].id)

    def index(self):
        return self.draw(st.integers(0, len(self.lines) - 1))

    def indices(self):
        return sorted(self.draw(st.sets(st.integers(0, len(self.lines) - 1), min_size=1, max_size=4)))

    def targets(self):
        """Return some lines, and the `ids` argument for them, which may be a selection."""
        indices = self.indices()
        if self.draw(st.booleans()):
            return indices, [self.lines[index].id for index in indices]
        commands.select_blocks(self.tr, self.lines[indices[0]].id, self.lines[indices[-1]].id)
        return sorted(covered_by(self.lines, range(indices[0], indices[-1] + 1))), None

    def blocks(self, depth=0):
        return [
            Block(
                "paragraph",
                self.draw(st.sampled_from(["", "new"])),
                props={"listType": self.draw(st.sampled_from(LIST_TYPES))},
                children=self.blocks(depth + 1) if depth < 1 and self.draw(st.booleans()) else (),
                id=next(self.fresh),
            )
            for _ in range(self.draw(st.integers(1, 3 - depth)))
        ]

    def place(self, lines, index):
        """Return the keyword for a place at a line, with the index and the depth that it means."""
        way = self.draw(st.sampled_from(["before", "after", "into"]))
        at = index if way == "before" else subtree_end(lines, index)
        return {way: lines[index].id}, at, lines[index].depth + (way == "into")

    def text_place(self):
        """Return a line of prose, an offset in it and the position of that; `None` if there is no prose."""
        choices = [index for index, line in enumerate(self.lines) if line.type in PROSE]
        if not choices:
            return None
        index = self.draw(st.sampled_from(choices))
        offset = self.draw(st.integers(0, len(self.lines[index].text)))
        return index, offset, block_by_id(self.doc, self.lines[index].id).content.start + offset

    def select_text(self, anchor, head=None):
        self.tr.set_selection(TextSelection.create(self.doc, anchor, head))

    def expect(self, lines, ignore_indent=False):
        actual = lines_of(self.tr.doc)
        assert (flat(actual) == flat(lines)) if ignore_indent else (actual == lines)


def insert(run):
    blocks, (place, at, depth) = run.blocks(), run.place(run.lines, run.index())
    assert commands.insert_blocks(run.tr, blocks, **place)
    run.expect(run.lines[:at] + lines_of_blocks(blocks, depth) + run.lines[at:])
    assert run.tr.get_meta("insertedIds") == tuple(block.id for block in blocks)


def remove(run):
    indices, ids = run.targets()
    assert commands.remove_blocks(run.tr, ids)
    gone = covered_by(run.lines, indices)
    run.expect([line for index, line in enumerate(run.lines) if index not in gone] or BLANK)


def replace(run):
    (indices, ids), blocks = run.targets(), run.blocks()
    assert commands.replace_blocks(run.tr, ids, blocks)
    gone, at = covered_by(run.lines, indices), indices[0]
    rest = [line for index, line in enumerate(run.lines) if index not in gone]
    run.expect(rest[:at] + lines_of_blocks(blocks, run.lines[at].depth) + rest[at:])


def move(run):
    (indices, ids), anchor, lines = run.targets(), run.index(), run.lines
    gone = covered_by(lines, indices)
    if anchor in gone:
        assert not commands.move_blocks(run.tr, ids, after=lines[anchor].id)
        return
    run.moved = [lines[index].id for index in gone]
    rest = [line for index, line in enumerate(lines) if index not in gone]
    place, at, depth = run.place(rest, rest.index(lines[anchor]))
    trees = [shifted(lines[root : subtree_end(lines, root)], -lines[root].depth) for root in roots_of(lines, indices)]
    payload = [line for tree in trees for line in tree]
    if run.draw(st.booleans()):
        commands.move_blocks(run.tr, ids, **place)
        run.expect(rest[:at] + shifted(payload, depth) + rest[at:], ignore_indent=True)
        return
    level, levels = run.draw(st.integers(0, 3)), levels_of(rest)
    commands.move_blocks(run.tr, ids, **place, depth=level)
    if at < len(rest) and levels[at] > level:
        run.expect(lines)
        return
    actual = lines_of(run.tr.doc)
    payload = [attrs.evolve(line, indent=line.indent if line.depth else level) for line in payload]
    assert [line.id for line in actual] == [line.id for line in rest[:at] + payload + rest[at:]]
    assert levels_of(actual) == levels[:at] + levels_of(payload) + levels[at:]


def nest(run):
    (indices, ids), lines = run.targets(), run.lines
    applies = all(root and lines[root - 1].depth >= lines[root].depth for root in roots_of(lines, indices))
    assert commands.nest_blocks(run.tr, ids) == applies
    deeper = covered_by(lines, indices) if applies else ()
    run.expect([shifted([line], index in deeper)[0] for index, line in enumerate(lines)], ignore_indent=True)


def unnest(run):
    (indices, ids), lines = run.targets(), run.lines
    lifted = covered_by(lines, [root for root in roots_of(lines, indices) if lines[root].depth])
    assert commands.unnest_blocks(run.tr, ids) == bool(lifted)
    run.expect([shifted([line], -(index in lifted))[0] for index, line in enumerate(lines)], ignore_indent=True)


def change_level(run):
    (indices, ids), lines, levels = run.targets(), run.lines, levels_of(run.lines)
    if run.draw(st.booleans()):
        changed, step = covered_by(lines, indices), 1
        changed = changed if max(levels[index] for index in changed) < 5 else set()
        assert commands.indent_blocks(run.tr, ids) == bool(changed)
    else:
        changed, step = covered_by(lines, [root for root in roots_of(lines, indices) if levels[root]]), -1
        assert commands.outdent_blocks(run.tr, ids) == bool(changed)
    actual = lines_of(run.tr.doc)
    assert [attrs.astuple(line)[:4] for line in actual] == [attrs.astuple(line)[:4] for line in lines]
    assert levels_of(actual) == [level + step * (index in changed) for index, level in enumerate(levels)]


def update(run):
    index, lines, change = run.index(), [*run.lines], {}
    line = lines[index]
    if line.type in PROSE and run.draw(st.booleans()):
        change["type"] = run.draw(st.sampled_from(PROSE))
    if line.type in PROSE and run.draw(st.booleans()):
        change["content"] = run.draw(st.sampled_from(["", "a", "abc d"]))
    if run.draw(st.booleans()):
        change["props"] = {"listType": run.draw(st.sampled_from(LIST_TYPES))}
    if run.draw(st.integers(0, 3)) == 0:
        change["children"] = run.blocks() if run.draw(st.booleans()) else []
        lines[index + 1 : subtree_end(lines, index)] = lines_of_blocks(change["children"], line.depth + 1)
    list_type = change["props"]["listType"] if "props" in change else line.list_type
    lines[index] = attrs.evolve(
        line, type=change.get("type", line.type), text=change.get("content", line.text), list_type=list_type
    )
    assert commands.update_block(run.tr, line.id, **change) == (lines != run.lines)
    run.expect(lines)


def set_type(run):
    (indices, ids), kind = run.targets(), run.draw(st.sampled_from([*LIST_TYPES[1:], "paragraph", "heading"]))
    lines = [*run.lines]
    undoes = kind in LIST_TYPES and all(lines[index].list_type == kind for index in indices)
    for index in indices:
        if kind in LIST_TYPES:
            lines[index] = attrs.evolve(lines[index], list_type=None if undoes else kind)
        elif lines[index].type in PROSE:
            list_type = lines[index].list_type if kind == "heading" else None
            lines[index] = attrs.evolve(lines[index], type=kind, list_type=list_type)
    command = commands.toggle_block_type if kind in LIST_TYPES else commands.set_block_type
    assert command(run.tr, kind, ids=ids) == (lines != run.lines)
    run.expect(lines)


def merge(run):
    index, lines = run.index(), run.lines
    applies = index > 0 and lines[index].type in PROSE and lines[index - 1].type not in ("table", "divider")
    assert commands.merge_blocks(run.tr, lines[index].id) == applies
    run.expect(merged(lines, index) if applies else lines)


def split(run):
    if place := run.text_place():
        (index, offset, pos), lines = place, [*run.lines]
        run.select_text(pos)
        assert commands.split_block(run.tr)
        line = lines[index]
        halves = [attrs.evolve(line, text=line.text[:offset]), attrs.evolve(line, text=line.text[offset:], id=None)]
        run.expect(lines[:index] + halves + lines[index + 1 :])


def type_over_range(run):
    if run.text_place() is None:
        return
    (first, start, anchor), (last, end, head) = sorted([run.text_place(), run.text_place()])
    run.select_text(anchor, head)
    run.moved = [run.lines[first].id]
    typed, lines = run.draw(st.sampled_from(["", "x"])), [*run.lines]
    assert (commands.insert_text(run.tr, typed) if typed else commands.delete_selection(run.tr)) == bool(
        typed or anchor < head
    )
    joined = attrs.evolve(lines[first], text=lines[first].text[:start] + typed + lines[last].text[end:])
    for _ in range(first, last):
        lines = without_line(lines, first + 1)
    lines[first] = joined
    actual = lines_of(run.tr.doc)
    assert [attrs.astuple(line)[:4] for line in actual] == [attrs.astuple(line)[:4] for line in lines]
    assert run.tr.selection == TextSelection.create(
        run.tr.doc, block_by_id(run.tr.doc, joined.id).content.start + start + len(typed)
    )


def any_selection(draw, doc):
    anchor, head = (doc.resolve(draw(st.integers(0, doc.content.size))) for _ in range(2))
    kind = draw(st.sampled_from(["caret", "caret", "start", "end", "range", "node", "gap"]))
    if kind == "node" and anchor.node_after and NodeSelection.is_selectable(anchor.node_after):
        return NodeSelection(anchor)
    if kind == "gap" and not anchor.parent.inline_content:
        return GapSelection(anchor)
    if kind == "range":
        return TextSelection.between(anchor, head)
    near = Selection.near(anchor)
    if kind in ("start", "end") and near.empty:
        return TextSelection.create(doc, near.resolved_head.start() if kind == "start" else near.resolved_head.end())
    return near


def text_of(lines):
    return "".join("".join(line.text.split()) for line in lines)


def any_key(run):
    """Whatever is selected, a key breaks nothing, and with a caret it takes no more than a word."""
    run.tr = EditorState.create(run.doc, selection=any_selection(run.draw, run.doc)).tr
    run.moved = [block.id for block in commands.selected_blocks(run.tr)]
    empty, keys = run.tr.selection.empty, commands.default_keys()
    key = run.draw(st.sampled_from([*keys, "Backspace", "Delete", "Enter"]))
    if not keys[key](run.tr):
        assert (run.tr.steps, run.tr.selection_set) == ([], False)
        commands.select_all(run.tr)
    if empty and not key.endswith(("Backspace", "Delete")):
        assert text_of(lines_of(run.tr.doc)) == text_of(run.lines)
    elif empty and "-" not in key:
        assert len(text_of(run.lines)) - len(text_of(lines_of(run.tr.doc))) in (0, 1)


def any_paste(run):
    """Pasting at a caret adds the copied text and takes none."""
    source = run.draw(documents())
    copied = commands.copy(EditorState.create(source, selection=any_selection(run.draw, source)))
    run.tr.set_selection(any_selection(run.draw, run.doc))
    run.moved = [block.id for block in commands.selected_blocks(run.tr)]
    if copied is None:
        commands.insert_text(run.tr, "x")
        return
    empty = run.tr.selection.empty
    content = Fragment([renamed(node, run.fresh) for node in copied.slice.content])
    assert commands.paste(run.tr, type(copied.slice)(content, copied.slice.open_start, copied.slice.open_end))
    if empty:
        pasted = "".join(node.text_content for node in content)
        assert sorted(text_of(lines_of(run.tr.doc))) == sorted(text_of(run.lines) + pasted)


def any_table_edit(run):
    tables = [line.id for line in run.lines if line.type == "table"]
    if not tables:
        assert commands.insert_table(run.tr, 3, 3)
        return
    table = block_by_id(run.doc, run.draw(st.sampled_from(tables))).content
    ends = [run.doc.resolve(run.draw(st.integers(table.start + 2, table.end - 2))) for _ in range(2)]
    run.tr.set_selection(TextSelection.between(*ends))
    name = run.draw(
        st.sampled_from(["add_row", "add_column", "merge_cells", "split_cell", "remove_row", "remove_column"])
    )
    getattr(commands, name)(run.tr, **({"before": run.draw(st.booleans())} if name.startswith("add") else {}))
    if not name.startswith("remove"):
        assert sorted(text_of(lines_of(run.tr.doc))) == sorted(text_of(run.lines))
    commands.select_all(run.tr)


def renamed(node, fresh, only_missing=False):
    if node.type.is_in_group("blockContent"):
        return node
    given = dict(node.attrs)
    if "id" in given and not (only_missing and given["id"]):
        given["id"] = next(fresh)
    return node.type.create(given, Fragment([renamed(child, fresh, only_missing) for child in node]))


BLOCK_COMMANDS = [insert, remove, replace, move, nest, unnest, change_level, update, set_type, merge, split]


def play(doc, data, actions, count):
    fresh = (f"n{number}" for number in range(10_000))
    for _ in range(count):
        run = Run(data, doc, fresh)
        data.draw(st.sampled_from(actions))(run)
        check_invariants(run.tr)
        check_positions_survive(run.tr, run.moved)
        doc = renamed(run.tr.doc, fresh, only_missing=True)


@given(documents(), st.data())
def test_block_commands_do_what_they_do_to_a_list_of_lines(doc, data):
    play(doc, data, [*BLOCK_COMMANDS, type_over_range], 5)


@given(documents(), st.data())
def test_keys_and_pastes_keep_the_document_whole(doc, data):
    play(doc, data, [any_key, any_key, any_paste], 5)


@given(st.data())
def test_tables_stay_rectangular(data):
    rows = [b.tableRow(*[b.tableCell(f"{row}{column}") for column in "abcd"]) for row in "1234"]
    play(b.doc(b.block(b.table(*rows, columnWidths=[10, 20, 30, 40]), id="t")), data, [any_table_edit], 8)
