import subprocess
import sys

import pytest

from tests.compatibility.public_api import describe, keeps_working, recorded

NOW, PROMISED = describe(), recorded()


def test_no_public_name_disappears():
    assert [name for name in PROMISED if name not in NOW] == []


def test_no_signature_breaks_a_call():
    changes = [(name, old, NOW[name]) for name, old in PROMISED.items() if name in NOW]
    assert [(name, old, new) for name, old, new in changes if not keeps_working(old, new)] == []


def test_nothing_becomes_public_by_accident():
    new = [name + text for name, text in NOW.items() if PROMISED.get(name) != text]
    assert new == [], "to promise these, run: python -m tests.compatibility.public_api"


@pytest.mark.parametrize(
    ("old", "new", "works"),
    [
        ("(a, b=)", "(a, b=, c=, *, d=)", True),
        ("(a, *, b=, c=)", "(a=, c=, b=)", True),
        ("(a, *rest)", "(a, *rest, **options)", True),
        ("(a, b=)", "(a)", False),
        ("(a, b=)", "(a, b)", False),
        ("(a, b=)", "(a, *, b=)", False),
        ("(a, b)", "(b, a)", False),
        ("(a)", "(renamed)", False),
        ("(a)", "(a, *, required)", False),
        ("(a, *rest)", "(a, b=, *rest)", False),
        ("()", "", False),
    ],
)
def test_what_counts_as_a_break(old, new, works):
    assert keeps_working(old, new) == works


def test_importing_loads_no_format_and_no_server():
    program = "import sys, prosetree; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    formats = [f"prosetree.conversions.{name}" for name in ("html", "markdown.parser", "outline", "blocknote")]
    libraries = ["markdown_it", "tinycss2", "regex", "tqdm", "starlette", "sqlite3", "psycopg", "hypothesis"]
    assert "prosetree.schema" in loaded
    assert {*formats, *libraries, "prosetree.collab", "prosetree.commands.rewrite.three_way"}.isdisjoint(loaded)
