"""The `prosetree` command. Its subcommands are in `commands`, and what they share is here.

`options` has their flags and `schemas` reads `--schema`. `detect` tells a file's format and schema,
`files` reads and writes, and `bulk` converts many documents on all cores, until `stopping` ends it.
`markdown_source` keeps a Markdown file's spelling, and `redline` draws the page of changes.
`collector` keeps the server's pauses short.
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import prosetree
from prosetree.cli.files import tell
from prosetree.cli.options import UsageError
from prosetree.errors import ProsetreeError
from prosetree.limits import import_late

__all__ = ["main"]

_COMMANDS = {
    "convert": "convert a file, a folder or JSON Lines to another format",
    "apply": "apply ProseMirror steps to a document",
    "check": "check that a document is valid",
    "tree": "draw a document's tree with its positions",
    "diff": "show the changes from one document to another, as steps or as a page",
    "export-schema": "print the JavaScript function that exports a running editor's schema",
    "serve": "run a collaboration server",
    "documents": "list, restore, erase or move the server's documents",
}


class _Parser(argparse.ArgumentParser):
    """A parser that reports wrong usage in one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"prosetree: error: {message} (see {self.prog} --help)\n")


def _build_parser(wanted: str | None = None) -> argparse.ArgumentParser:
    """Return the parser. If `wanted` is the name of a command, the others are not imported, and take no arguments."""
    parser = _Parser(prog="prosetree", description="Work with ProseMirror and block editor documents.")
    parser.add_argument(
        "--version", action="version", version=f"prosetree {prosetree.__version__} ({prosetree.compiled.BUILD})"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if name == wanted or wanted not in _COMMANDS:
            module = import_late(f"{__name__}.commands.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, wrong_usage=command.error)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status: 0, 1 for a failure, or 2 for wrong usage."""
    if argv is None:
        argv = sys.argv[1:]
        atexit.register(gc.freeze)  # Python then ends without searching all the modules for cycles, which takes long.
    args = _build_parser(argv[0] if argv else None).parse_args(argv)
    try:
        with prosetree.use_limits(**dict(getattr(args, "limit", ()))):
            status: int = args.run(args)
            return status
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        tell("error", f"{error.filename}: {error.strerror}" if error.filename else error)
    except UsageError as error:
        args.wrong_usage(str(error))
    except ProsetreeError as error:
        tell("error", error)
    except KeyboardInterrupt:
        return 130
    return 1
