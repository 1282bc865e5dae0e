"""`Element` and `TextNode` are public, and are ordinary Python classes in either build."""

import copy
import pickle
import threading
import weakref

import attrs
import pytest

import prosetree
from prosetree.conversions.html import DEFAULT_PROFILE, Element, TextNode


def paragraph():
    return Element("p", {"id": "a"}, [TextNode("x", 3, 4)], 0, 8, True)


def described(element):
    return repr(element), element.has_end_tag, repr(element.children)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_nodes_are_pickled(protocol):
    assert described(pickle.loads(pickle.dumps(paragraph(), protocol))) == described(paragraph())


def test_a_pickle_of_the_first_release_opens():
    stored = (
        b"\x80\x02cprosetree.conversions.html.dom\nTextNode\n)\x81}"
        b"(X\x04\x00\x00\x00textX\x01\x00\x00\x00xX\x05\x00\x00\x00startK\x03X\x03\x00\x00\x00endK\x04ub."
    )
    assert repr(pickle.loads(stored)) == "TextNode(text='x', start=3, end=4)"


def test_nodes_are_copied_evolved_matched_and_weakly_referred_to():
    element = paragraph()
    assert copy.copy(element).children is element.children
    assert described(copy.deepcopy(element)) == described(element)
    assert described(attrs.evolve(element, tag="b"))[0] == "Element('b', {'id': 'a'}, start=0, end=8)"
    assert attrs.astuple(element.children[0]) == ("x", 3, 4)
    assert weakref.ref(element)() is element
    assert element != paragraph()
    match element:
        case Element("p", _, [TextNode(text)]):
            assert text == "x"
        case _:
            pytest.fail("it did not match")


def test_subclasses_may_be_plain_or_made_with_attrs():
    class Shouting(Element):
        def get(self, name):
            return super().get(name).upper()

    @attrs.define(eq=False)
    class Numbered(TextNode):
        number: int = 0

    element = Shouting("p", {"id": "a"}, [Numbered("x", number=2)])
    element.note = "its own"
    assert (element.get("id"), element.text, element.children[0].number) == ("A", "x", 2)


def test_a_rule_may_put_its_own_kinds_of_value_in_the_tree():
    class Name(str):
        pass

    class Heading(Element):
        pass

    def rule(page):
        page.root.children = (Heading(Name("h2"), {}, (TextNode(Name("a  b")), Element("b", {}, [TextNode("c")]))),)

    doc = prosetree.loads(Name("<p>x"), "html", profile=DEFAULT_PROFILE.with_source_rule("mine", rule))
    assert prosetree.dumps(doc, "html") == "<h2>a b<strong>c</strong></h2>"


def on_a_small_stack(run):
    results = []
    usual = threading.stack_size(256 * 1024)
    try:
        thread = threading.Thread(target=lambda: results.append(run()))
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    return results[0]


def test_a_very_deep_tree_is_walked_and_freed_on_a_small_stack():
    def run():
        element = Element("b", {}, [TextNode("x")])
        for _ in range(50_000):
            element = Element("b", {}, [element])
        return element.text

    assert on_a_small_stack(run) == "x"


def test_marks_that_nest_deeper_than_any_node_are_read_on_a_small_stack():
    comment = {"attrs": {"id": {}}, "excludes": "", "html": ["span", {"data-comment": "{id}"}, 0]}
    schema = prosetree.tiptap_schema(marks={"comment": comment})
    html = "<p>" + "".join(f'<span data-comment="{number}">' for number in range(600)) + "x" + "</span>" * 600
    doc = on_a_small_stack(lambda: prosetree.loads(html, "editor-html", schema=schema))
    assert len(doc.child(0).child(0).marks) == 600
