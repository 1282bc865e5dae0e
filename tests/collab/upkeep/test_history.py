import itertools
from datetime import UTC, datetime, timedelta

import pytest

from prosetree import ProsetreeError
from prosetree.collab import VersionError
from tests.collab.harness import says, text_of


def spells(authority, **options):
    return [(each.first_version, each.version, each.user, each.names) for each in authority.history("a", **options)]


def test_the_history_has_a_spell_for_each_user_pause_and_name(authority, reopen, monkeypatch):
    words = (f"hello {'x ' * count}." for count in itertools.count())
    for user in "Ann", "Ann", "Bob\0", "Ann", "Ann":
        authority.rewrite("a", says(next(words)), user=user)
    monkeypatch.setattr("time.time_ns", lambda: int((datetime.now(UTC) + timedelta(minutes=6)).timestamp() * 1e9))
    authority.rewrite("a", says(next(words)), user="Ann")
    authority.name_version("a", "draft", 4)
    expected = [(6, 6, "Ann", ()), (5, 5, "Ann", ()), (4, 4, "Ann", ("draft",)), (3, 3, "Bob\0", ()), (1, 2, "Ann", ())]
    fresh = reopen()
    assert spells(fresh) == [*expected, (0, 0, "Maker", ())]
    assert (spells(fresh, limit=2), spells(fresh, before=4, limit=2)) == (expected[:2], expected[3:])
    assert spells(fresh, before=0) == []
    assert abs(fresh.history("a")[1].time - datetime.now(UTC)) < timedelta(minutes=2)


def test_a_named_version_is_restored_as_a_new_change(authority, reopen):
    first = authority.rewrite("a", says("hello draft")).version
    assert authority.name_version("a", "v1 😀", user="Ann").version == first
    last = authority.rewrite("a", says("all gone")).version
    restored = reopen().restore("a", "v1 😀", user="Bob")
    assert (restored.doc, authority.history("a")[0].user) == (says("hello draft"), "Bob")
    assert (restored.version > last, text_of(authority, "a", last)) == (True, "all gone")
    assert authority.restore("a", 0).doc == says("hello")

    authority.name_version("a", "v1 😀", 0)
    assert [(each.name, each.version) for each in authority.named_versions("a")] == [("v1 😀", 0)]
    authority.remove_version_name("a", "v1 😀")
    for gone in authority.restore, authority.remove_version_name:
        with pytest.raises(VersionError, match="no version named"):
            gone("a", "v1 😀")
    with pytest.raises(VersionError):
        authority.name_version("a", "future", 99)


def test_documents_are_listed_in_pages(authority, sync):
    ids = ["team/1", "team/2", "team/é\0", "team%", "zebra"]
    for doc_id in ids:
        authority.create(doc_id, says("x"))
    authority.delete("zebra")
    seen, after = [], None
    while page := authority.list_documents(after=after, limit=2):
        seen += page
        after = page[-1].doc_id
    assert sorted(each.doc_id for each in seen) == sorted(["a", *ids[:4]])
    assert (seen[0].sync, seen[0].version, seen[0].changed.year) == (sync, 0, datetime.now(UTC).year)
    assert [each.doc_id for each in authority.list_documents(prefix="team/")] == ids[:3]


def test_odd_arguments_give_our_own_errors(memory):
    with pytest.raises(ProsetreeError, match="a prefix must be a string"):
        memory.list_documents(prefix=None)
    with pytest.raises(ProsetreeError, match="before: a version must be a whole number"):
        memory.erase_history("a", None)
    assert memory.history("a", limit=10**30) == memory.history("a")
