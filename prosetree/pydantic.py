"""A document as a field of a pydantic model, and so as part of a FastAPI request or response.

It needs the extra `prosetree[pydantic]`.
"""

from typing import Any

from prosetree.conversions.report import OnWarning
from prosetree.conversions.translation import from_blocks
from prosetree.errors import ArgumentError, ProsetreeError
from prosetree.extras import needs_extra
from prosetree.field_codec import FieldCodec
from prosetree.schema import Node, Schema

with needs_extra("pydantic", "prosetree.pydantic"):
    from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
    from pydantic_core import PydanticCustomError, core_schema

__all__ = ["Document"]

_DEEPEST_JSON = 190
"""Pydantic parses 200 levels of JSON and writes a few more. The models around a document need some of them."""


class Document:
    """Makes a field hold a valid document under a schema: `body: Annotated[Node, Document(tiptap_schema())]`.

    The field takes a `Node`, or data in `format`, and is dumped in that format. Invalid data gives a validation error
    of the type "invalid_document", which names the cause and its place. So does data of which reading would drop or
    change a part, such as an attribute that the schema lacks, unless `on_warning` is given to hear of that.
    """

    def __init__(
        self, schema: Schema | None = None, format: str = "prosemirror", *, on_warning: OnWarning | None = None
    ) -> None:
        self._codec = FieldCodec.of(schema, format, on_warning)

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler | None = None
    ) -> core_schema.CoreSchema:
        if handler is None:  # The class itself is the annotation, so pydantic's arguments are one too few.
            raise ArgumentError("Document is not a type; annotate the field as Annotated[Node, Document(schema)]")
        return core_schema.no_info_plain_validator_function(
            self._validate, serialization=core_schema.plain_serializer_function_ser_schema(self._serialize)
        )

    def __get_pydantic_json_schema__(self, _: core_schema.CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        schema, format = self._codec.schema, self._codec.format
        described: dict[str, Any] = {"description": f"A document in the format {format.name}."}
        if not format.is_json:
            return {"type": "string", "contentMediaType": format.media_type, **described}
        if format.name != "prosemirror":
            example = FieldCodec(schema, format, lambda _: None).write(from_blocks([], schema=schema))
            return {"type": "array" if isinstance(example, list) else "object", **described}
        empty = schema.top_node_type.create_and_fill() if schema.top_node_type.default_attrs is not None else None
        return {**_shape_of_document(schema), **described, **({"examples": [empty.to_json()]} if empty else {})}

    def _validate(self, value: object) -> Node:
        try:
            doc = self._codec.read(value)
        except ProsetreeError as error:
            raise _invalid(str(error), error.path) from error
        # Refuse now what could be taken in, but not be sent back. A node is an object in a list.
        if self._codec.format.is_json and 2 * doc._nesting() > _DEEPEST_JSON:
            raise _invalid(f"nodes nest more than {_DEEPEST_JSON // 2} deep, which pydantic cannot write as JSON", "")
        return doc

    def _serialize(self, doc: object) -> Any:
        return self._codec.write(doc if isinstance(doc, Node) else self._codec.read(doc))


def _invalid(cause: str, path: str) -> PydanticCustomError:
    cause = cause.encode(errors="backslashreplace").decode()  # It may quote half a surrogate pair.
    return PydanticCustomError("invalid_document", "{cause}", {"path": path, "cause": cause})


def _shape_of_document(schema: Schema) -> dict[str, Any]:
    """Return a JSON Schema with the fields of nodes and the names of the types. It cannot say what may nest in what."""

    def typed(names: list[str], **others: Any) -> dict[str, Any]:
        properties = {"type": {"type": "string", "enum": names}, "attrs": {"type": "object"}, **others}
        return {"type": "object", "required": ["type"], "properties": properties}

    marks = {"marks": {"type": "array", "items": typed(list(schema.marks))}} if schema.marks else {}
    inner = {"type": "array", "items": {"type": "object"}, "description": "Nodes like this one."}
    node = typed(list(schema.nodes), content=inner, text={"type": "string"}, **marks)
    return typed([schema.top_node_type.name], content={"type": "array", "items": node})
