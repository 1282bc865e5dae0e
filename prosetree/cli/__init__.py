"""The `prosetree` command. Its subcommands are in `commands`, and what they share is here.

`options` has their flags and `schemas` reads `--schema`. `detect` tells a file's format and schema,
`files` reads and writes, and `bulk` converts many documents on all cores, until `stopping` ends it.
`markdown_source` keeps a Markdown file's spelling, and `redline` draws the page of changes.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import prosetree
from prosetree.cli.commands import apply, check, convert, diff, documents, export_schema, serve, tree
from prosetree.cli.files import tell
from prosetree.cli.options import UsageError
from prosetree.errors import ProsetreeError

__all__ = ["main"]

_COMMANDS = {
    "convert": (convert, "convert a file, a folder or JSON Lines to another format"),
    "apply": (apply, "apply ProseMirror steps to a document"),
    "check": (check, "check that a document is valid"),
    "tree": (tree, "draw a document's tree with its positions"),
    "diff": (diff, "show the changes from one document to another, as steps or as a page"),
    "export-schema": (export_schema, "print the JavaScript function that exports a running editor's schema"),
    "serve": (serve, "run a collaboration server"),
    "documents": (documents, "list, restore, erase or move the server's documents"),
}


class _Parser(argparse.ArgumentParser):
    """A parser that reports wrong usage in one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"prosetree: error: {message} (see {self.prog} --help)\n")


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="prosetree", description="Work with ProseMirror and block editor documents.")
    parser.add_argument(
        "--version", action="version", version=f"prosetree {prosetree.__version__} ({prosetree.compiled.BUILD})"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        module.add_arguments(command)
        command.set_defaults(run=module.run, wrong_usage=command.error)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status: 0, 1 for a failure, or 2 for wrong usage."""
    args = _build_parser().parse_args(argv)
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
