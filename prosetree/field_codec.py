"""How the fields of `prosetree.pydantic` and `prosetree.django` read and write a document."""

from typing import Any

import attrs

from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.registry import Format, find_format
from prosetree.conversions.report import ConversionWarning, OnWarning, Reporter
from prosetree.conversions.translation import adopted, checked_schema
from prosetree.errors import FormatError, SchemaError
from prosetree.schema import Node, Schema, block_schema
from prosetree.schema.json_text import parse_json
from prosetree.schema.node import require_document


def _refuse(warning: ConversionWarning) -> None:
    raise warning


@attrs.frozen
class FieldCodec:
    """A schema and a format. What a field reads is stored next, so a loss is an error unless someone listens."""

    schema: Schema
    format: Format
    on_warning: OnWarning | None

    @classmethod
    def of(cls, schema: Schema | None, format: str, on_warning: OnWarning | None) -> "FieldCodec":
        """Return the codec for a field's arguments, having checked them."""
        found = find_format(format)
        if found.is_binary:
            raise FormatError(f"a field needs a format that is JSON or text, and {found.name} is binary")
        Reporter(on_warning)  # which checks it
        return cls(block_schema() if schema is None else checked_schema(schema), found, on_warning)

    def read(self, value: object) -> Node:
        """Return the valid document that `value` is or holds, or raise a `ProsetreeError`."""
        on_warning = self.on_warning or _refuse
        if not isinstance(value, Node):
            return loads(value, self.format.name, schema=self.schema, on_warning=on_warning)
        require_document(value)
        doc = adopted(value, self.schema, on_warning=on_warning)
        if doc.type.schema is not self.schema:
            raise SchemaError("the document is under another schema than the field's; convert it with change_schema")
        doc.check()
        return doc

    def write(self, doc: Node, *, to_store: bool = False) -> Any:
        """Return a document as parsed JSON or as text. What the format cannot hold is logged, or `to_store` refused."""
        if self.format.name == "prosemirror":
            return doc.to_json()
        written = dumps(doc, self.format.name, on_warning=self.on_warning or (_refuse if to_store else None))
        return parse_json(written) if self.format.is_json else written
