"""`prosetree check`."""

import argparse

from prosetree.cli.files import display_name, write_output
from prosetree.cli.options import Options, add_reading_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("doc", metavar="DOC", help="the document, or - for standard input")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    doc = Options.from_args(args).read_document(args.doc)
    line = f"{display_name(args.doc)}: ok, a valid document with positions 0 to {doc.content.size}\n"
    write_output(None, line.encode(errors="replace"))
    return 0
