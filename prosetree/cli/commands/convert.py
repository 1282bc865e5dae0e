"""`prosetree convert`: convert one document, a folder or JSON Lines."""

import argparse
from pathlib import Path

from prosetree.cli.detect import is_json_lines
from prosetree.cli.files import about, read_input, write_output
from prosetree.cli.options import Options, add_reading_options, add_writing_options


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError("expected a whole number above 0")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument(
        "file", metavar="FILE", help="a document, a folder of them, a .jsonl file, or - for standard input"
    )
    add_writing_options(parser)
    add_reading_options(parser)
    parser.add_argument("--lines", action="store_true", help="read FILE as JSON Lines, whatever its name")
    parser.add_argument("--jobs", type=_positive, metavar="N", help="processes for many documents (default: all cores)")


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    options = Options.from_args(args)
    is_folder = args.file != "-" and Path(args.file).is_dir()
    if is_folder or args.lines or is_json_lines(args.file):
        from prosetree.cli import bulk

        convert_many = bulk.convert_folder if is_folder else bulk.convert_lines
        return convert_many(args.file, args.output, options, args.jobs)
    options.check_output(args.output)
    with about(args.file):
        data = options.convert(args.file, read_input(args.file), options.printing(args.file))
    write_output(args.output, data)
    return 0
