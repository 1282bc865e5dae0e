"""A name can still be imported from the module that defined it in the first release, as a pickle or an IDE would."""

from importlib import import_module
from pathlib import Path

from tests.compatibility.public_api import MODULES


def test_every_name_is_found_where_it_was_defined():
    today = {}
    for module in MODULES:
        for name in module.__all__:
            today.setdefault(name, []).append(getattr(module, name))
    wrong = []
    for home in Path(__file__).with_name("homes_v1.txt").read_text(encoding="utf-8").split():
        module, name = home.split(":")
        found = getattr(import_module(module), name, None)
        if found is None or found not in today.get(name, [found]):
            wrong.append(home)
    assert wrong == []
