"""Markup that was prepared for one node is right for the next, in the same call or a later one."""

import pytest

import prosetree

BOX = ["aside", {"data-a": "{a}", "cite": {"if": {"url": "none"}, "then": None, "else": "{url}"}, "class": "k-{k}"}, 0]
ATTRS = {"a": {"default": None}, "url": {"default": "none"}, "k": {"default": None}}
SCHEMA = prosetree.tiptap_schema(nodes={"box": {"group": "block", "content": "text*", "attrs": ATTRS, "html": BOX}})


def written(*nodes):
    warnings = []
    html = prosetree.dumps(SCHEMA.node("doc", None, nodes), "editor-html", on_warning=warnings.append)
    return html, [warning.code for warning in warnings]


@pytest.mark.parametrize(
    ("attrs", "start_tag", "warnings"),
    [
        ({"a": "y", "url": "/b"}, '<aside data-a="y" cite="/b">', []),
        ({"a": '"><&\xa0', "url": "/b"}, '<aside data-a="&quot;&gt;&lt;&amp;&nbsp;" cite="/b">', []),
        ({"a": "y", "url": " JavaScript:alert(1)"}, '<aside data-a="y">', ["unsafe-url"]),
        ({"a": "y", "url": "none"}, '<aside data-a="y">', []),
        ({"a": "", "url": "/b"}, '<aside data-a="" cite="/b">', []),
        ({"a": 1, "url": "/b"}, '<aside data-a="1" cite="/b">', ["dropped-prop"]),
        ({"a": "y", "url": "/b", "k": "z"}, '<aside data-a="y" cite="/b" class="k-z">', []),
    ],
)
def test_each_value_is_checked_and_escaped_in_markup_that_is_known(attrs, start_tag, warnings):
    first, box = SCHEMA.node("box", {"a": "x", "url": "/a"}), SCHEMA.node("box", attrs)
    assert written(first, box, box) == (
        '<aside data-a="x" cite="/a"></aside>' + 2 * f"{start_tag}</aside>",
        2 * warnings,
    )
    assert written(box) == (f"{start_tag}</aside>", warnings)


def test_a_script_link_after_a_safe_one_is_emptied():
    links = [SCHEMA.text("a", [SCHEMA.mark("link", {"href": href})]) for href in ("/a", "javascript:b()", "/c")]
    html, warnings = written(SCHEMA.node("paragraph", None, links))
    assert [part.partition('"')[0] for part in html.split('href="')[1:]] == ["/a", "", "/c"]
    assert warnings == ["unsafe-url"]
