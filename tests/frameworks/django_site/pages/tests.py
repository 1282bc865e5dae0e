"""Run by Django's own test runner, from test_django.py."""

import io
import json
import pickle
import tempfile
from importlib import import_module

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import F
from django.template import Context, Template
from django.test import TestCase

from pages.models import CUSTOM, Page, Various, first_note
from prosetree import Block, Link, blocknote_schema, dumps, loads, tiptap_schema
from prosetree.conversions import from_blocks
from prosetree.django import InvalidDocument

DOC = loads("# Títle 🎉\n\nSome **text**", "md", schema=tiptap_schema())
OTHER = loads("other", "md", schema=tiptap_schema())
BAD = {"type": "doc", "content": [{"type": "paragraf", "content": [{"type": "text", "text": "kept"}]}]}
EXTRA = {"type": "doc", "content": [{"type": "paragraph", "attrs": {"mood": "calm"}}]}
PageForm = forms.modelform_factory(Page, fields="__all__")


def stored(data):
    """Return a page whose row holds `data`, as another program wrote it."""
    pk = Page.objects.create(body=DOC).pk
    with connection.cursor() as cursor:
        cursor.execute("update pages_page set body = %s where id = %s", [json.dumps(data), pk])
    return Page.objects.get(pk=pk)


def render(text, **context):
    return Template("{% load prosetree %}" + text).render(Context(context))


class Saving(TestCase):
    def test_a_node_json_or_its_text_is_stored_and_read_as_a_document(self):
        for value in DOC, DOC.to_json(), dumps(DOC, "prosemirror"):
            page = Page.objects.create(body=value)
            assert page.body == Page.objects.get(pk=page.pk).body == Page.objects.defer("body").get(pk=page.pk).body
            assert pickle.loads(pickle.dumps(page)).body == DOC
        assert list(Page.objects.values_list("body", flat=True)) == [DOC.to_json()] * 3

    def test_updates(self):
        [page] = Page.objects.bulk_create([Page(body=DOC)])
        Page.objects.update(body=OTHER)
        page.refresh_from_db()
        assert page.body == OTHER
        page.body = DOC
        Page.objects.bulk_update([page], ["body"])
        page.body = F("body")
        page.save()
        assert Page.objects.get().body == DOC

    def test_invalid_data_is_never_written(self):
        page = Page.objects.create(body=DOC)
        for value in BAD, EXTRA, "text", loads("another schema", "md"):
            page.body = value
            for write in (
                page.save,
                lambda: Page.objects.bulk_update([page], ["body"]),
                lambda value=value: Page.objects.create(body=value),
                lambda value=value: Page.objects.bulk_create([Page(body=value)]),
                lambda value=value: Page.objects.update(body=value),
            ):
                with self.assertRaises(ValidationError), transaction.atomic():  # noqa: PT027
                    write()
        assert Page.objects.get().body == DOC

    def test_full_clean_names_the_field_and_the_cause(self):
        for instance, cause in [
            (Page(body=BAD), "'body': .*paragraf"),
            (Page(), "'body': .*null"),
            (Various(note=loads("a b c d", "md", schema=first_note().type.schema)), "'note': .*too long"),
        ]:
            self.assertRaisesRegex(ValidationError, cause, instance.full_clean)  # noqa: PT027
        Page(body=DOC).full_clean()
        Various().full_clean()

    def test_defaults_nulls_and_blocknote_s_json(self):
        Various.objects.create(blocks=[{"id": "a", "type": "paragraph", "content": "hi"}], own=loads("a", "md"))
        row = Various.objects.get(blocks__0__id="a", custom__isnull=True)
        assert (row.note, row.custom, row.own.text_content) == (first_note(), None, "a")
        assert (row.blocks.type.schema, row.blocks.text_content) == (blocknote_schema(), "hi")

    def test_the_deepest_document(self):
        doc = loads("".join(f"{'  ' * level}- a\n" for level in range(100)), "md", schema=tiptap_schema())
        assert Page.objects.get(pk=Page.objects.create(body=doc).pk).body == doc

    def test_lookups(self):
        page, _ = Page.objects.create(body=DOC), Page.objects.create(body=OTHER)
        for lookup in {"body": DOC}, {"body__content__0__type": "heading"}, {"body__icontains": "some"}:
            assert Page.objects.get(**lookup) == page
        assert Page.objects.values_list("body__content__0__attrs__level").get(pk=page.pk) == (1,)


class BadRows(TestCase):
    def test_a_bad_row_loads_says_why_and_is_kept_by_save(self):
        for data, cause in (BAD, "paragraf"), (EXTRA, "mood"), ([1], "must be"), (7, "expected"):
            page = stored(data)
            assert isinstance(page.body, InvalidDocument)
            assert (page.body.data, cause in str(page.body.error)) == (data, True)
            self.assertRaisesRegex(ValidationError, cause, page.full_clean)  # noqa: PT027
            page.refresh_from_db()
            page = pickle.loads(pickle.dumps(page))
            page.title = "new"
            page.save()
            assert Page.objects.values_list("title", "body").get(pk=page.pk) == ("new", data)

    def test_dumpdata_and_loaddata_keep_good_and_bad_rows(self):
        Page.objects.create(body=DOC)
        stored(BAD)
        for format in "json", "jsonl", "xml":
            with tempfile.TemporaryDirectory() as folder:
                call_command("dumpdata", "pages", format=format, output=f"{folder}/all.{format}", verbosity=0)
                Page.objects.all().delete()
                call_command("loaddata", f"{folder}/all.{format}", verbosity=0)
            assert [*Page.objects.order_by("pk").values_list("body", flat=True)] == [DOC.to_json(), BAD]


class Forms(TestCase):
    def test_a_form_shows_json_and_cleans_it_to_a_document(self):
        page = Page.objects.create(body=DOC)
        shown = PageForm(instance=page)["body"].value()
        assert json.loads(shown) == DOC.to_json()
        assert not PageForm({"body": shown}, instance=page).has_changed()
        form = PageForm({"body": dumps(OTHER, "prosemirror")}, instance=page)
        assert (form.is_valid(), form.changed_data, form.cleaned_data["body"]) == (True, ["body"], OTHER)
        form.save()
        assert Page.objects.get().body == OTHER

    def test_a_form_names_the_cause_and_keeps_the_input(self):
        cases = {json.dumps(BAD): "paragraf", '{"a": 1,}': "comma", "[" * 5000: "nests", "": "required", '"%s"': "JSON"}
        for text, cause in cases.items():
            form = PageForm({"body": text})
            assert cause in form.errors["body"][0], form.errors
            assert form["body"].value() == text

    def test_the_admin_lists_and_mends_a_bad_row_and_adds_one(self):
        self.client.force_login(User.objects.create_superuser("admin"))
        address = f"/admin/pages/page/{stored(BAD).pk}/change/"
        self.assertContains(self.client.get("/admin/pages/page/"), "InvalidDocument")
        self.assertContains(self.client.get(address), "paragraf")
        assert self.client.post(address, {"body": dumps(DOC, "prosemirror")}).status_code == 302
        assert Page.objects.get().body == DOC
        self.assertContains(self.client.get("/admin/pages/various/add/"), "bullet_list")
        note = dumps(first_note(), "prosemirror")
        assert self.client.post("/admin/pages/various/add/", {"note": note, "initial-note": note}).status_code == 302
        assert Various.objects.get().custom is None


class Migrations(TestCase):
    def test_a_migration_keeps_each_schema_and_nothing_is_left_to_migrate(self):
        call_command("makemigrations", "--check", "--dry-run", stdout=io.StringIO())
        with open(import_module("pages.migrations.0001_initial").__file__) as file:
            assert "prosetree.django.DocumentField(schema='tiptap')" in file.read().replace('"', "'")
        earlier = MigrationLoader(connection).project_state().apps.get_model("pages", "Various")
        Various.objects.create(custom=loads("a", "md", schema=CUSTOM))
        assert (earlier.objects.get().custom.type.schema, earlier.objects.get().note) == (CUSTOM, first_note())


class Filters(TestCase):
    def test_html_and_text(self):
        assert render("{{ doc|to_html }}", doc=DOC) == "<h1>Títle 🎉</h1><p>Some <strong>text</strong></p>"
        assert render('{{ doc|to_html:"heading_ids" }}', doc=DOC).startswith('<h1 id="títle-">')
        assert render("{{ doc|to_text|truncatewords:1 }}", doc=DOC) == "Títle …"
        assert render("{{ nothing|to_html }}{{ doc|to_html }}{{ doc|to_text }}", doc=None) == ""

    def test_text_stays_text(self):
        doc = from_blocks([Block("paragraph", ["<script>", Link("javascript:alert(1)", "x")])])
        with self.assertLogs("prosetree"):
            assert render("{{ doc|to_html }}{{ doc|to_text }}", doc=doc) == "<p>&lt;script&gt;x</p>&lt;script&gt;x"
        self.assertRaisesRegex(ValueError, "expected a document", render, "{{ doc|to_html }}", doc="<b>")  # noqa: PT027

    def test_a_bad_row_is_shown_as_far_as_it_can_be_and_logged(self):
        with self.assertLogs("prosetree", "ERROR"):
            assert render("{{ page.body|to_html }}", page=stored(BAD)) == "<p>kept</p>"
            assert render("{{ page.body|to_html }}", page=stored(7)) == ""
