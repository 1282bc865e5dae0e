"""A document as a field of a Django model, and filters that show it in a template.

It needs the extra `prosetree[django]`, and for the filters "prosetree.django" in `INSTALLED_APPS`. Start reading at
`fields`, which has the model field and its form field; `schemas` says how a migration names a schema, and
`templatetags` has the filters.
"""

from prosetree.extras import needs_extra

with needs_extra("django", "prosetree.django"):
    from prosetree.django.fields import DocumentField, InvalidDocument

__all__ = ["DocumentField", "InvalidDocument"]
