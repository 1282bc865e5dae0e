"""`prosetree documents`: an operator's work on the server's database. Servers may be running meanwhile."""

import argparse
import os
from collections import Counter
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from prosetree.cli.files import import_function, tell, write_output
from prosetree.cli.options import add_store_option
from prosetree.cli.schemas import load_schema
from prosetree.errors import ProsetreeError
from prosetree.schema.json_text import write_json

if TYPE_CHECKING:
    from prosetree.collab import Authority

    Action = Callable[[Authority, argparse.Namespace], int | None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    def add(name: str, action: "Action", summary: str, *, takes_id: bool = True) -> argparse.ArgumentParser:
        command = actions.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if takes_id:
            command.add_argument("id", metavar="ID", help="the document's id")
        add_store_option(command)
        command.set_defaults(action=action)
        return command

    listing = add("list", _list, "list the documents, one line of JSON each", takes_id=False)
    listing.add_argument("--prefix", default="", help="only ids that start like this")
    add("history", _history, "show who changed a document when, the newest first")
    add("versions", _versions, "list a document's named versions")
    naming = add("name", _name, "give a version a name")
    naming.add_argument("name", metavar="NAME")
    naming.add_argument("--version", type=int, metavar="N", help="the version (default: the latest)")
    naming.add_argument("--remove", action="store_true", help="take the name away instead")
    restoring = add("restore", _restore, "make a document what it was, by a new change")
    which = restoring.add_mutually_exclusive_group(required=True)
    which.add_argument("--version", type=int, metavar="N", help="the version to go back to")
    which.add_argument("--name", help="the name of that version")
    add("delete", _delete, "delete a document and its history for good")
    erasing = add("erase-history", _erase_history, "delete a document's earlier versions for good")
    erasing.add_argument("--before", type=int, required=True, metavar="N", help="the oldest version to keep")
    moving = add("move", _move, "move documents to a changed schema", takes_id=False)
    moving.add_argument("--to-schema", required=True, metavar="SCHEMA", help="the new schema, as for --schema")
    moving.add_argument(
        "--convert",
        required=True,
        metavar="MODULE:FUNCTION",
        help="a function that takes a document, and returns it under the new schema or as JSON",
    )
    moving.add_argument("--prefix", default="", help="only ids that start like this")
    moving.add_argument("--dry-run", action="store_true", help="convert and check, but store nothing")
    for command in naming, restoring, moving:
        command.add_argument("--user", help="whom the history names for this")


def run(args: argparse.Namespace) -> int:
    from prosetree.collab import Authority, open_store

    path = args.store.removeprefix("sqlite:///")
    if path != args.store and not os.path.exists(path):
        raise ProsetreeError(f"there is no database {path}; name one with --store")
    with Authority(open_store(args.store)) as authority:
        return args.action(authority, args) or 0


def _print(records: Iterable[Any]) -> None:
    from prosetree.collab.records import as_json

    write_output(None, "".join(f"{write_json(as_json(record))}\n" for record in records).encode())


def _list(authority: "Authority", args: argparse.Namespace) -> None:
    after = None
    while page := authority.list_documents(prefix=args.prefix, after=after):
        _print(page)
        after = page[-1].doc_id


def _history(authority: "Authority", args: argparse.Namespace) -> None:
    before = None
    while page := authority.history(args.id, before=before):
        _print(page)
        before = page[-1].first_version


def _versions(authority: "Authority", args: argparse.Namespace) -> None:
    _print(authority.named_versions(args.id))


def _name(authority: "Authority", args: argparse.Namespace) -> None:
    if args.remove:
        authority.remove_version_name(args.id, args.name)
    else:
        _print([authority.name_version(args.id, args.name, args.version, user=args.user)])


def _restore(authority: "Authority", args: argparse.Namespace) -> None:
    restored = authority.restore(args.id, args.name if args.version is None else args.version, user=args.user)
    print(write_json({"version": restored.version}))


def _delete(authority: "Authority", args: argparse.Namespace) -> None:
    authority.delete(args.id)


def _erase_history(authority: "Authority", args: argparse.Namespace) -> None:
    authority.erase_history(args.id, args.before)


def _move(authority: "Authority", args: argparse.Namespace) -> int:
    from prosetree.collab.authority import all_ids

    schema, convert = load_schema(args.to_schema), import_function("--convert", args.convert)
    counts: Counter[str] = Counter()
    for doc_id in all_ids(authority, args.prefix):
        [move] = authority.move_to_schema(schema, convert, doc_ids=[doc_id], dry_run=args.dry_run, user=args.user)
        counts[move.outcome] += 1
        if move.error:
            tell("error", f"{write_json(doc_id)}: {type(move.error).__name__}: {move.error}")
    moved = "would move" if args.dry_run else "moved"
    print(f"{counts['moved']} {moved}, {counts['unchanged']} had the schema already, {counts['failed']} failed")
    return 1 if counts["failed"] else 0
