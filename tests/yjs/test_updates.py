"""The check that an update's bytes pass before pycrdt sees them."""

import random
from contextlib import suppress

import pycrdt
import pytest

import prosetree
from prosetree.errors import FormatError, ProsetreeError
from prosetree.yjs import update_ydoc
from prosetree.yjs.updates import EMPTY_UPDATE, check_update, open_update, read_state_vector
from tests.yjs.shared import SMALL, b, quiet, stored

ROOT_MAP = b"\x01\x01\x05\x00\x28\x01\x01m\x01k"  # one struct of client 5, at the key k of the root m


def history():
    """Return a Y.Doc with every kind of content, and the updates that made it."""
    ydoc, updates = pycrdt.Doc(client_id=7), []
    ydoc.observe(lambda event: updates.append(event.update))
    update_ydoc(ydoc, b.doc(b.h("é😀", level=2), b.p("one ", b.link("two"), b.br(), "three"), b.p("gone")))
    update_ydoc(ydoc, b.doc(b.h("é😀!", level=3), b.p(b.bold("one "), b.link("too"), b.br(), "three")))
    ydoc["threads"] = pycrdt.Map({"a": [1, -2.5, None, True, b"x", {"k": "v"}], "list": pycrdt.Array([1, "x"])})
    return ydoc, updates


def damaged(count, seed):
    rng, (ydoc, updates) = random.Random(seed), history()
    for _ in range(count):
        data = bytearray(rng.choice([ydoc.get_update(), updates[0]]))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at] = rng.choice([rng.randrange(256), rng.randrange(12), data[at] ^ 1 << rng.randrange(8)])
        yield bytes(data)


def test_a_summary_says_what_an_update_holds_and_needs():
    ydoc, updates = history()
    whole, second = check_update(ydoc.get_update()), check_update(updates[1])
    assert (whole.ends, whole.needs) == (read_state_vector(ydoc.get_state()), {})
    assert second.deleted
    assert second.follows(check_update(updates[0]).ends)
    assert not second.follows({})
    assert check_update(EMPTY_UPDATE).is_empty
    assert not second.is_plain
    assert check_update(update_ydoc(ydoc, b.doc(b.h(b.bold("é😀!?"), level=3)))).is_plain


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xff\xff\xff\xff\x0f\x01", "ends too early"),
        (ROOT_MAP + b"\x01\x75\xff\xff\xff\xff\x0f\x00", "ends too early"),
        (ROOT_MAP + b"\x01" + b"\x75\x01" * 100_000 + b"\x7e\x00", "nests more than 100"),
        (ROOT_MAP + b"\x01\x10\x00", "unknown kind 16"),
        (ROOT_MAP + b"\x00\x00", "the length 0"),
        (b"\x01\x01\x05\x00\x84\x05\x00\x01a\x00", "builds on a later one"),
        (b"\x01\x01\x05\x00\x00\xff\xff\xff\xff\x0f\x00", "the length 4294967295"),
        (b"\x00\x01\x05\x01\x01\xff\xff\xff\xff\x0f", "it deletes 4294967295 items"),
        (b"\x01\x01" + b"\xff" * 12, "out of range"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_would_harm_pycrdt_or_a_browser_is_refused(data, cause):
    with pytest.raises(FormatError, match=cause):
        check_update(data)


def chain(count, link):
    """Return an update of elements, each of which names the one before it as its parent or as its neighbour."""
    rest = b"".join(link + pycrdt.write_var_uint(clock) + b"\x03\x01p" for clock in range(count - 1))
    return b"\x01" + pycrdt.write_var_uint(count) + b"\x05\x00\x07\x01\x07default\x03\x01p" + rest + b"\x00"


def test_depth_is_measured_and_bounded():
    assert check_update(chain(1500, b"\x07\x00\x05")).depth == 1499
    assert check_update(chain(3000, b"\x87\x05")).depth == 0
    assert check_update(stored(b.doc(*[b.list(b.item(b.p("x")))] * 600))).depth == 4
    with pytest.raises(FormatError, match="nest more than 2,000 deep"):
        check_update(chain(3000, b"\x07\x00\x05"))


def test_changes_that_build_on_each_other():
    with pytest.raises(FormatError, match="in a circle"):
        open_update(b"\x02\x01\x06\x00\x84\x05\x00\x01a\x01\x05\x00\x84\x06\x00\x01b\x00")


TWO_EMOJI = b"\x05\x00\x04\x01\x01t\x0a" + "a😀😀b".encode()  # client 5 writes them in the root t, at clocks 1 to 4


@pytest.mark.parametrize("clock", range(1, 6))
def test_an_update_may_not_cut_a_character_in_two(clock):
    for update in [
        b"\x01\x02" + TWO_EMOJI + b"\x84\x05%c\x01x\x00" % (clock - 1),  # inserts after the clock before
        b"\x01\x02" + TWO_EMOJI + b"\x44\x05%c\x01x\x00" % clock,  # inserts before it
        b"\x02\x01\x06\x00\x44\x05%c\x01x\x01" % clock + TWO_EMOJI + b"\x00",  # so does another client
        b"\x01\x01" + TWO_EMOJI + b"\x01\x05\x01\x00%c" % clock,  # deletes up to it
        b"\x01\x01" + TWO_EMOJI + b"\x01\x05\x01%c%c" % (clock, 6 - clock),  # deletes from it
    ]:
        if clock in (2, 4):
            with pytest.raises(FormatError, match="cuts a character"):
                open_update(update)
        else:
            assert check_update(open_update(update).get_update()).ends == check_update(update).ends


def test_a_change_stands_between_two_of_one_parent():
    # Client 5 makes a map at clock 0, with the key k at 1, and writes "ab" in the root t at 2 and "c" in u at 4.
    start = b"\x01\x05\x05\x00\x07\x01\x01m\x01\x28\x00\x05\x00\x01k\x01\x7e\x04\x01\x01t\x02ab\x04\x01\x01u\x01c"
    between = start + b"\xc4\x05\x02\x05%c\x01x\x00"
    assert str(open_update(between % 3).get("t", type=pycrdt.Text)) == "axb"
    for right in 0, 1, 4:
        with pytest.raises(FormatError, match="different parents"):
            open_update(between % right)


def test_every_cut_is_refused():
    whole = history()[0].get_update()
    for length in range(len(whole)):
        with pytest.raises(FormatError):
            check_update(whole[:length])


def test_damage_gives_a_valid_document_or_an_error_of_ours():
    read = 0
    for data in damaged(1000, seed=1):
        with suppress(ProsetreeError):
            prosetree.loads(data, "yjs", schema=SMALL, on_warning=quiet).check()
            read += 1
    assert 0 < read < 500


@pytest.mark.node
def test_damage_that_we_let_through_does_not_make_yjs_throw(browser):
    passed = 0
    for data in damaged(1500, seed=2):
        with suppress(FormatError):
            open_update(data)
            browser(data, schema=SMALL, fragment="another")
            passed += 1
    assert passed > 100
