"""`prosetree check`: check that a document is valid under its schema."""

import argparse

import attrs

from prosetree.cli.detect import is_json_lines
from prosetree.cli.files import about, display_name, read_input, write_output
from prosetree.cli.options import Options, add_reading_options
from prosetree.schema.presets.meanings import meanings_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("doc", metavar="DOC", help="the document, a .jsonl file, or - for standard input")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    options = Options.from_args(args)
    if is_json_lines(args.doc):
        from prosetree.cli.bulk import check_lines

        if check_lines(args.doc, options):
            return 1
        verdict = "a valid document on each line"
    else:
        with about(args.doc):
            data = read_input(args.doc)
            format = options.format_of(args.doc, data)
            doc = attrs.evolve(options, source_format=format).load(args.doc, data, options.printing(args.doc))
        family = meanings_of(doc.type.schema).family
        detected = f" of the {family} schema" if options.schema is None and family != "blocks" else ""
        verdict = f"a valid {format} document{detected} with positions 0 to {doc.content.size}"
    write_output(None, f"{display_name(args.doc)}: ok, {verdict}\n".encode(errors="replace"))
    return 0
