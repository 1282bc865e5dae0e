"""`prosetree export-schema`: print the JavaScript function that exports a running editor's schema."""

import argparse
from importlib.resources import files

from prosetree.cli.files import write_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("--module", action="store_true", help="print it as an ES module, to import in an application")


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    source = files("prosetree").joinpath("conversions/html/templates/export_schema.js").read_bytes()
    write_output(None, source + b"\nexport {exportSchema}\n" if args.module else source)
    return 0
