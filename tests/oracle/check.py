"""Replay the cases that generate.mjs recorded from ProseMirror.

usage: python check.py CASES.jsonl[.gz]... [--show N]
Exits 0 when every case agrees. Where ProseMirror had no answer, ours must be a valid document or a ProsetreeError.
"""

import argparse
import gzip
import hashlib
import json
import sys
from collections import Counter
from unittest import mock

from prosetree import transform as pt
from prosetree.errors import ProsetreeError
from prosetree.schema import Schema, Slice


def as_json(value):
    return None if value is None else value.to_json()


def recorded(doc):
    """Check a document, and return it as generate.mjs records it: its JSON, or a hash of that if it is large."""
    if doc is None:
        return None
    data = doc.to_json()
    try:
        doc.type.schema.node_from_json(data).check()  # Read afresh, so that nothing cached can vouch for it.
    except ProsetreeError as error:
        raise AssertionError(f"invalid document: {error}") from error
    if doc.content.size < 100:
        return data
    return hashlib.sha1(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:12]


class Replay:
    """Answers the cases for one document. A kind of case is the name of a method."""

    def __init__(self, doc):
        self.doc, self.schema = doc, doc.type.schema

    def answer(self, kind, args):
        family, _, name = kind.partition(".")
        if family == "transform":
            return self.transform(name, args)
        return getattr(self, kind.replace(".", "_"))(*args)

    def read_step(self, data):
        return pt.Step.from_json(self.schema, data)

    def read_slice(self, data):
        return Slice.from_json(self.schema, data)

    def read_mark(self, data):
        return self.schema.marks[data] if isinstance(data, str) else data and self.schema.mark_from_json(data)

    def read_types(self, data):
        return data and [pair and pt.NodeTypeWithAttrs(self.schema.nodes[pair[0]], pair[1]) for pair in data]

    def read_range(self, from_, to):
        return self.doc.resolve(from_).block_range(self.doc.resolve(to))

    def transform(self, name, args):
        node, types = self.schema.node_from_json, self.schema.nodes
        readers = {
            "insert": lambda pos, data: (pos, node(data)),
            "replace": lambda from_, to, data: (from_, to, self.read_slice(data)),
            "replace_range": lambda from_, to, data: (from_, to, self.read_slice(data)),
            "replace_range_with": lambda from_, to, data: (from_, to, node(data)),
            "add_mark": lambda from_, to, data: (from_, to, self.read_mark(data)),
            "remove_mark": lambda from_, to, data: (from_, to, self.read_mark(data)),
            "add_node_mark": lambda pos, data: (pos, self.read_mark(data)),
            "remove_node_mark": lambda pos, data: (pos, self.read_mark(data)),
            "split": lambda pos, depth, data: (pos, depth, self.read_types(data)),
            "lift": lambda *ends: (blocks := self.read_range(*ends), pt.lift_target(blocks)),
            "wrap": lambda from_, to, wrapper: (
                blocks := self.read_range(from_, to),
                pt.find_wrapping(blocks, types[wrapper]),
            ),
            "set_block_type": lambda from_, to, wanted, attrs: (from_, to, types[wanted], attrs),
            "clear_incompatible": lambda pos, wanted: (pos, types[wanted]),
            "set_node_markup": lambda pos, wanted, attrs, marks: (
                pos,
                wanted and types[wanted],
                attrs,
                marks and [self.read_mark(mark) for mark in marks],
            ),
        }
        tr = getattr(pt.Transform(self.doc), name)(*(readers[name](*args) if name in readers else args))
        return {"steps": [step.to_json() for step in tr.steps], "doc": recorded(tr.doc), "changed": tr.changed_range()}

    def step_apply(self, data):
        step = self.read_step(data)
        try:
            return recorded(step.apply(self.doc).doc)
        except ProsetreeError as error:
            raise AssertionError(f"apply raised {error!r}") from error

    step_stale = step_wild = step_split_surrogate = step_apply

    def step_invert(self, data):
        inverse = json.loads(json.dumps(self.read_step(data).invert(self.doc).to_json()))
        assert self.step_undo_from_client(data, inverse) == recorded(self.doc), f"{inverse} does not restore"
        return inverse

    def step_undo_from_client(self, data, inverse):
        return recorded(self.read_step(inverse).apply(self.read_step(data).apply(self.doc).doc).doc)

    def step_map(self, data, others, bias):
        with mock.patch.object(pt.ReplaceStep, "MAP_BIAS", bias):
            return as_json(self.read_step(data).map(pt.Mapping(self.read_step(other).get_map() for other in others)))

    def step_map_ranges(self, data, ranges):
        return as_json(self.read_step(data).map(pt.StepMap(ranges)))

    def step_merge(self, first, second):
        return as_json(self.read_step(first).merge(self.read_step(second)))

    def changed_range(self, steps):
        tr = pt.Transform(self.doc)
        for step in steps:
            tr.step(self.read_step(step))
        return tr.changed_range()

    def map_compose(self, first, second):
        return [list(changed) for changed in pt.StepMap(first).compose(pt.StepMap(second))]

    def mapping(self, entries, from_, to, queries):
        whole = pt.Mapping()
        for ranges, inverted, mirror in entries:
            whole.append_map(pt.StepMap(ranges).invert() if inverted else pt.StepMap(ranges), mirror)
        part, joined = whole.slice(from_, to), pt.Mapping([pt.StepMap.offset(1)])
        joined.append_mapping(part)
        joined.append_mapping_inverted(part)

        def mapped(mapping, query):
            result = mapping.map_result(*query)
            flags = [result.deleted, result.deleted_before, result.deleted_after, result.deleted_across]
            return [mapping.map(*query), result.pos, *flags]

        return [
            [[mapped(each, query) for query in queries], [each.get_mirror(index) for index in range(len(each.maps))]]
            for each in (part, part.invert(), joined)
        ]

    def resolve(self, pos):
        at = self.doc.resolve(pos)
        path = [
            [at.node(depth).type.name, at.index(depth), at.start(depth), at.end(depth)] for depth in range(at.depth + 1)
        ]
        marks = [mark.to_json() for mark in at.marks()]
        return [path, at.parent_offset, at.text_offset, marks, recorded(at.node_before), recorded(at.node_after)]

    def slice(self, from_, to):
        return [self.doc.slice(from_, to).to_json(), self.doc.text_between(from_, to, "|", "*")]

    def can_split(self, pos, depth, types):
        return pt.can_split(self.doc, pos, depth, self.read_types(types))

    def join_point(self, pos):
        return [pt.can_join(self.doc, pos), pt.join_point(self.doc, pos), pt.join_point(self.doc, pos, 1)]

    def insert_point(self, pos, name):
        return pt.insert_point(self.doc, pos, self.schema.nodes[name])

    def drop_point(self, pos, data):
        return pt.drop_point(self.doc, pos, self.read_slice(data))

    def block_range(self, from_, to, name):
        blocks = self.read_range(from_, to)
        wrappers = pt.find_wrapping(blocks, self.schema.nodes[name])
        return [pt.lift_target(blocks), wrappers and [[wrapper.type.name, wrapper.attrs] for wrapper in wrappers]]


def disagreement(replay, case):
    """Return what we answer if it is wrong, or else None."""
    try:
        got = replay.answer(case["kind"], case["args"])
    except ProsetreeError as error:
        return {"raised": repr(error)} if "want" in case or case["kind"] == "step.invert" else None
    except Exception as error:
        return {"crashed": repr(error)}
    return {"got": got} if got != case.get("want", got) else None


def check(lines):
    """Return how many cases of each kind there are in `lines`, and the cases that we get wrong."""
    counts, wrong = Counter(), []
    for line in lines:
        case = json.loads(line)
        if "schema" in case:
            schema = Schema(case["schema"])
        elif "doc" in case:
            replay = Replay(schema.node_from_json(case["doc"]))
        else:
            counts[case["kind"]] += 1
            if problem := disagreement(replay, case):
                wrong.append({**case, **problem, "doc": replay.doc.to_json()})
    return counts, wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--show", type=int, default=0, help="print this many failing cases in full")
    options = parser.parse_args()
    counts, wrong = Counter(), []
    for path in options.files:
        with (gzip.open if path.endswith(".gz") else open)(path, "rt", encoding="utf-8") as lines:
            counts_here, wrong_here = check(lines)
        counts, wrong = counts + counts_here, wrong + wrong_here
    for case in wrong[: options.show]:
        print(json.dumps(case))
    for kind, count in sorted(Counter(case["kind"] for case in wrong).items()):
        print(f"{kind}: {count} of {counts[kind]} differ")
    print(f"{counts.total() - len(wrong)} of {counts.total()} cases agree with ProseMirror")
    return 1 if wrong or not counts else 0


if __name__ == "__main__":
    sys.exit(main())
