"""`prosetree apply`: apply ProseMirror steps to a document, all or none."""

import argparse
import re
from typing import Any

from prosetree.cli.files import about, read_input, write_output
from prosetree.cli.options import Options, add_reading_options, add_writing_options
from prosetree.errors import FormatError, ProsetreeError, TransformError, brief
from prosetree.schema.json_text import parse_json
from prosetree.transform import Step

_OBJECT_AFTER_OBJECT = re.compile(r"\}[ \t\r]*\n\s*\{")  # as no single JSON value has it


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    parser.add_argument("doc", metavar="DOC", help="the document, or - for standard input")
    parser.add_argument("steps", metavar="STEPS", help='JSON: a list of steps, {"steps": [...]}, or one step a line')
    add_writing_options(parser, "prosemirror")
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    if args.doc == args.steps == "-":
        raise ProsetreeError("only one of DOC and STEPS can be standard input")
    options = Options.from_args(args)
    options.check_output(args.output)
    # The positions in steps count in the document as it was stored, so it is never moved to another schema.
    with about(args.doc):
        stored = read_input(args.doc)
        doc = options.load(args.doc, stored, options.printing(args.doc), as_stored=True)
    with about(args.steps):
        for index, data in enumerate(_parse_steps(options.read_text(args.steps))):
            try:
                result = Step.from_json(doc.type.schema, data).apply(doc)
                if result.doc is None:
                    raise TransformError(f"the step does not apply: {result.failed}")
            except ProsetreeError as error:
                raise error.within(f"steps[{index}]") from None
            doc = result.doc
    with about(args.doc):
        written = options.file_content(doc, options.printing(args.doc), options.source_to_follow(args.doc, stored))
    write_output(args.output, written)
    return 0


def _parse_steps(text: str) -> list[Any]:
    if _OBJECT_AFTER_OBJECT.search(text):
        return [parse_json(line, first_line=number) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    value = parse_json(text)
    if isinstance(value, dict):
        value = [value] if "stepType" in value else value.get("steps", value)
    if not isinstance(value, list):
        raise FormatError(f"expected a list of steps, not {brief(value)}")
    return value
