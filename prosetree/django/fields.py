"""The model field, and its form field.

The column is a `JSONField`'s, so that lookups and `values()` work on the JSON. An instance keeps that JSON until the
attribute is first used. A row that its schema refuses must neither break a query nor be lost by the next `save`, so
its attribute is an `InvalidDocument`, which is written back as it was. New data that is invalid is never written.
"""

# mypy: disable-error-code="import-untyped, misc"

from typing import Any

import attrs
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.query_utils import DeferredAttribute

from prosetree.conversions.report import OnWarning
from prosetree.django.schemas import SchemaSource, for_migration, schema_from
from prosetree.errors import FormatError, ProsetreeError
from prosetree.field_codec import FieldCodec
from prosetree.schema import Node, Schema
from prosetree.schema.json_text import parse_json


@attrs.frozen(repr=False, eq=False)
class InvalidDocument:
    """What a `DocumentField` holds in place of a document if its data is invalid. Saving leaves such a row as it is."""

    data: Any
    """The JSON, whole."""
    error: ProsetreeError
    """Why it is no document."""
    schema: Schema
    """The field's schema."""
    _is_new: bool = False

    def __repr__(self) -> str:
        return f"<InvalidDocument: {self.error}>"


def _is_data(value: object) -> bool:
    """Tell whether a value is yet to be read, and is neither a result of that nor an expression of a query."""
    return not (value is None or isinstance(value, Node | InvalidDocument) or hasattr(value, "resolve_expression"))


def _validation_error(error: ProsetreeError) -> ValidationError:
    return ValidationError("%(cause)s", code="invalid_document", params={"cause": str(error)})


class _DocumentAttribute(DeferredAttribute):
    """Reads an instance's JSON when it is first asked for."""

    def __get__(self, instance: Any, cls: Any = None) -> Any:
        value = super().__get__(instance, cls)
        if instance is not None and _is_data(value):
            value = instance.__dict__[self.field.attname] = self.field._held(value, is_new=False)
        return value

    def __set__(self, instance: Any, value: Any) -> None:
        # An instance that is being made from a row still counts as one to be added.
        is_new = _is_data(value) and not instance._state.adding
        instance.__dict__[self.field.attname] = self.field._held(value, is_new=True) if is_new else value


class DocumentField(models.JSONField):
    """A model field whose value is a document, stored as JSON: `body = DocumentField(schema=tiptap_schema())`.

    `schema` is a `Schema`, a function that returns one, or a preset's name such as "tiptap". `format` is that of the
    stored JSON, such as "blocknote". The attribute takes a `Node` or JSON, and gives a `Node`. `full_clean`, forms and
    `save` refuse invalid data with a `ValidationError`. Data of which a part would be dropped, such as an attribute
    that the schema lacks, is invalid too, unless `on_warning` is given to hear of that.
    """

    description = "A rich text document"
    descriptor_class = _DocumentAttribute
    non_db_attrs = (*models.JSONField.non_db_attrs, "schema", "format", "on_warning")

    def __init__(
        self,
        *args: Any,
        schema: SchemaSource = None,
        format: str = "prosemirror",
        on_warning: OnWarning | None = None,
        **options: Any,
    ) -> None:
        self._source = schema
        self._codec = FieldCodec.of(schema_from(schema), format, on_warning)
        if not self._codec.format.is_json:
            raise FormatError(f'a DocumentField stores a JSON format, such as "prosemirror", and {format} is none')
        super().__init__(*args, **options)

    def deconstruct(self) -> Any:
        """Return what a migration needs to make this field again."""
        name, path, args, options = super().deconstruct()
        options["schema"] = for_migration(self._source, self._codec.schema)
        if self._codec.format.name != "prosemirror":
            options["format"] = self._codec.format.name
        if self._codec.on_warning:
            options["on_warning"] = self._codec.on_warning
        return name, path.replace("prosetree.django.fields.", "prosetree.django."), args, options

    def clean(self, value: Any, model_instance: Any) -> Any:
        """Return the valid document for `value`, which the field's validators get too."""
        doc = None if value is None else self._document(value)
        models.Field.validate(self, doc, model_instance)
        self.run_validators(doc)
        return doc

    def pre_save(self, model_instance: Any, add: bool) -> Any:
        """Return the value to save. A new row has no invalid data that would have to be kept."""
        value = super().pre_save(model_instance, add)
        return self._document(value) if model_instance._state.adding and isinstance(value, InvalidDocument) else value

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        """Return the value for the column, having checked it, unless it is what the column held."""
        if _is_data(value) or isinstance(value, Node) or (isinstance(value, InvalidDocument) and value._is_new):
            value = self._document(value)
        return super().get_db_prep_save(value, connection)

    def get_prep_value(self, value: Any) -> Any:
        """Return JSON for a document, and any other value of a lookup as it is."""
        if isinstance(value, InvalidDocument):
            return value.data
        try:
            return self._codec.write(value, to_store=True) if isinstance(value, Node) else super().get_prep_value(value)
        except ProsetreeError as error:
            raise _validation_error(error) from error

    def value_from_object(self, obj: Any) -> Any:
        """Return an instance's document as JSON, for forms and for `dumpdata`."""
        stored = obj.__dict__.get(self.attname)
        return stored if _is_data(stored) else self.get_prep_value(super().value_from_object(obj))

    def formfield(self, **options: Any) -> Any:
        """Return a form field that shows the JSON, and cleans it to a document."""
        form_field = super().formfield(**{"form_class": _DocumentFormField, **options})
        form_field.document_field = self
        return form_field

    def _held(self, data: Any, is_new: bool) -> Node | InvalidDocument:
        try:
            return self._codec.read(data)
        except ProsetreeError as error:
            return InvalidDocument(data, error.with_traceback(None), self._codec.schema, is_new)

    def _document(self, value: Any) -> Node:
        try:
            return self._codec.read(value.data if isinstance(value, InvalidDocument) else value)
        except ProsetreeError as error:
            raise _validation_error(error) from error


class _DocumentFormField(forms.JSONField):
    document_field: DocumentField

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip() and not self.disabled:
            try:
                return parse_json(value)
            except ProsetreeError as error:
                raise _validation_error(error) from error
        return super().to_python(self.document_field.get_prep_value(value.strip() if isinstance(value, str) else value))

    def clean(self, value: Any) -> Node | None:
        data = super().clean(value)
        return None if data is None else self.document_field._document(data)

    def bound_data(self, data: Any, initial: Any) -> Any:
        try:
            return super().bound_data(data, initial)
        except RecursionError:
            return forms.fields.InvalidJSONInput(data)

    def prepare_value(self, value: Any) -> Any:
        return "" if value is None else super().prepare_value(self.document_field.get_prep_value(value))

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(super().has_changed(self.document_field.get_prep_value(initial), data))
