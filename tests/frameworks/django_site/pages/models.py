from django.core.exceptions import ValidationError
from django.db import models

from prosetree import basic_schema, blocknote_schema, loads, tiptap_schema, word_count
from prosetree.django import DocumentField

CUSTOM = tiptap_schema(nodes={"aside": {"group": "block", "content": "block+"}})


def list_schema():
    return basic_schema(lists=True)


def first_note():
    return loads("- note", "md", schema=list_schema())


def is_short(doc):
    if word_count(doc) > 3:
        raise ValidationError("too long")


class Page(models.Model):
    title = models.CharField(max_length=50, blank=True)
    body = DocumentField(schema=tiptap_schema())


class Various(models.Model):
    custom = DocumentField(schema=CUSTOM, null=True, blank=True)
    note = DocumentField(schema=list_schema, default=first_note, validators=[is_short])
    blocks = DocumentField(schema=blocknote_schema(), format="blocknote", null=True, blank=True)
    named = DocumentField("A name", schema="basic+tables", on_warning=print, null=True, blank=True)
    own = DocumentField(null=True, blank=True)
