"""`prosetree diff`: show the changes from one document to another, as steps or as a page."""

import argparse
import os

import attrs

from prosetree.cli.commands.tree import label
from prosetree.cli.files import display_name, write_output
from prosetree.cli.options import Options, UsageError, add_reading_options, add_store_option
from prosetree.commands.rewrite.content import rewritten, set_content
from prosetree.conversions import change_schema
from prosetree.errors import ProsetreeError
from prosetree.schema import Node, Schema, is_carrier
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.schema.json_text import write_json
from prosetree.schema.schema import look_up
from prosetree.transform import (
    AddMarkStep,
    AddNodeMarkStep,
    AttrStep,
    DocAttrStep,
    RemoveMarkStep,
    RemoveNodeMarkStep,
    ReplaceStep,
    Step,
    Transform,
)
from prosetree.transform.node_steps import node_starting_at

_CONTEXT = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("old", metavar="OLD", help="a document in any format, or - for standard input")
    parser.add_argument("new", metavar="NEW", help="another")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--steps", action="store_true", help="print the steps as JSON, for `prosetree apply`")
    output.add_argument("--to", choices=["text", "html"], help="text lists the steps; html is a redline, in one file")
    parser.add_argument(
        "--document", metavar="ID", help="OLD and NEW are its stored versions: numbers, names or latest"
    )
    add_store_option(parser)
    parser.add_argument("--base", help="OLD as it was exported for the rewrite; keeps what that format could not carry")
    parser.add_argument("-o", "--output", metavar="OUT", help="where to write (default: standard output)")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    if [args.old, args.new, args.base].count("-") > 1:
        raise ProsetreeError("only one document can be standard input")
    options = Options.from_args(args)
    if args.document is None:
        old = options.read_document(args.old, as_stored=args.steps)
        new = _read_under(old.type.schema, args.new, options)
        names = display_name(args.old), display_name(args.new)
    else:
        old, new = _stored_versions(args, options)
        names = f"{args.document}: {args.old}", args.new
    base = None if args.base is None else _read_under(old.type.schema, args.base, options)
    if args.to == "html":
        from prosetree.cli.redline import redline

        page = redline(old, new if base is None else rewritten(old, new, base=base), *names, options.printing(args.new))
        write_output(args.output, page.encode(errors="replace"))
        return 0
    tr = Transform(old)
    set_content(tr, new, base=base)
    if args.steps:
        lines = [write_json([step.to_json() for step in tr.steps])]
    else:
        lines = list(map(_describe, tr.steps, tr.docs, [*tr.docs[1:], tr.doc]))
    write_output(args.output, "".join(f"{line}\n" for line in lines).encode(errors="backslashreplace"))
    return 0


def _stored_versions(args: argparse.Namespace, options: Options) -> tuple[Node, Node]:
    from prosetree.collab import Authority, open_store

    if args.base is not None:
        raise UsageError("--base is for a rewrite in a file, not for stored versions")
    path = args.store.removeprefix("sqlite:///")
    if path != args.store and not os.path.exists(path):
        raise ProsetreeError(f"there is no database {path}; name one with --store")
    warn = options.printing(args.document)
    with Authority(open_store(args.store)) as authority:
        numbers: dict[str, int | None] = {"latest": None}
        numbers |= {each.name: each.version for each in authority.named_versions(args.document)}

        def load(version: str) -> Node:
            number = int(version) if version.isascii() and version.isdecimal() else look_up(numbers, version, "version")
            return authority.load(args.document, number, on_warning=warn).doc

        old, new = load(args.old), load(args.new)
    return old, change_schema(new, old.type.schema, on_warning=warn)


def _read_under(schema: Schema, path: str, options: Options) -> Node:
    """Read a document that is to be compared with one under `schema`, which may have been detected."""
    if options.schema is None and not is_block_schema(schema):
        options = attrs.evolve(options, usual_schema=schema)
    return change_schema(options.read_document(path), schema, on_warning=options.printing(path))


def _describe(step: Step, before: Node, after: Node) -> str:
    """Return one step for a reader: `[-old-]` and `{+new+}` in their context."""
    if isinstance(step, ReplaceStep):
        return _describe_replace(step, before, after)
    if isinstance(step, AddMarkStep | RemoveMarkStep):
        verb = "add" if isinstance(step, AddMarkStep) else "remove"
        return f"@{step.from_} {verb} {label(step.mark)}: {_text(before, step.from_, step.to)}"
    if isinstance(step, DocAttrStep):
        return f"@0 {step.attr}: {_change(write_json(before.attrs[step.attr]), write_json(step.value))}"
    if isinstance(step, AttrStep):
        node = node_starting_at(before, step.pos)
        change = _change(write_json(node.attrs[step.attr]), write_json(step.value))
        return f"@{step.pos} {node.type.name} {step.attr}: {change}{_excerpt(before, step.pos)}"
    if isinstance(step, AddNodeMarkStep | RemoveNodeMarkStep):
        change = _change(*[label(node_starting_at(doc, step.pos)) for doc in (before, after)])
        return f"@{step.pos} {change}{_excerpt(before, step.pos)}"
    data = step.to_json()
    old_pos, new_pos = data["gapFrom"], data["from"] + data["insert"]
    change = _change(_nesting(before, old_pos), _nesting(after, new_pos))
    gap_end = new_pos + data["gapTo"] - old_pos
    lines = [
        *_block_lines(before, (data["from"], old_pos), after, (data["from"], new_pos)),
        *_block_lines(before, (data["gapTo"], data["to"]), after, (gap_end, step.get_map().map(data["to"]))),
    ]
    return "\n".join([f"@{new_pos} {change}{_excerpt(after, new_pos)}", *lines])


def _describe_replace(step: ReplaceStep, before: Node, after: Node) -> str:
    start, end, new_end = before.resolve(step.from_), before.resolve(step.to), step.from_ + step.slice.size
    if start.parent.inline_content:
        left = _text(before, max(start.start(), step.from_ - _CONTEXT), step.from_)
        right = _text(before, step.to, min(end.end(), step.to + _CONTEXT))
        change = _change(_text(before, step.from_, step.to), _text(after, step.from_, new_end))
        cut_left, cut_right = step.from_ - _CONTEXT > start.start(), step.to + _CONTEXT < end.end()
        return f"@{step.from_} {'…' * cut_left}{left}{change}{right}{'…' * cut_right}"
    lines = _block_lines(before, (step.from_, step.to), after, (step.from_, new_end))
    return "\n".join([f"@{step.from_}", *lines]) if lines else f"@{step.from_} regroup{_excerpt(after, new_end)}"


def _block_lines(before: Node, removed: tuple[int, int], after: Node, added: tuple[int, int]) -> list[str]:
    return [f"  - {line}" for line in _blocks(before, *removed)] + [f"  + {line}" for line in _blocks(after, *added)]


def _change(old: str, new: str) -> str:
    return (f"[-{old}-]" if old else "") + (f"{{+{new}+}}" if new else "")


def _text(doc: Node, from_: int, to: int) -> str:
    return doc.text_between(from_, to, " ¶ ", lambda leaf: leaf.text_content or f"<{label(leaf)}>").replace("\n", "↵")


def _excerpt(doc: Node, pos: int) -> str:
    text = _text(doc, pos, min(doc.content.size, pos + 2 * _CONTEXT)).strip(" ¶").partition(" ¶ ")[0]
    return f"  ({text})" if text else ""


def _nesting(doc: Node, pos: int) -> str:
    """Return the ancestors of a position, without those that every block has."""
    resolved = doc.resolve(pos)
    ancestors = [resolved.node(depth) for depth in range(1, resolved.depth + 1)]
    names = [str(node.attrs.get("listType") or label(node)) for node in ancestors if node.type.name != "blockContainer"]
    return " > ".join(names[names[:1] == ["Group"] :]).replace("Group", "child") or "top level"


def _in_carrier(doc: Node, pos: int) -> bool:
    resolved = doc.resolve(pos)
    in_block = is_block_schema(doc.type.schema) and resolved.parent.type.name == "blockContainer"
    return in_block and is_carrier(resolved.parent, resolved.node(-1))


def _blocks(doc: Node, from_: int, to: int) -> list[str]:
    """Return a line for each textblock or leaf that lies wholly in a range."""
    lines = []

    def visit(node: Node, pos: int, _parent: Node | None, _index: int) -> bool:
        is_leaf = node.inline_content or node.is_leaf
        if is_leaf and from_ <= pos and pos + node.node_size <= to and not _in_carrier(doc, pos):
            lines.append(f"{label(node)}: {_text(node, 0, node.content.size)}".removesuffix(": "))
        return not is_leaf

    doc.nodes_between(from_, to, visit)
    return lines
