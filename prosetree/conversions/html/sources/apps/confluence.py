"""Confluence's storage format: XHTML with `ac:` elements for macros, tasks, links and images.

What such an element points to is an `ri:` element, which names a page, an attachment or a user and has no URL. An
attachment gets its file's name as a relative URL; a link to a page or a user keeps its text, with a warning.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeAlias
from urllib.parse import quote

from prosetree.conversions.blocks.model import Inline
from prosetree.conversions.html.dom import Element, HtmlNode, TextNode
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import checkbox, hide, new_element
from prosetree.errors import brief

_Nodes: TypeAlias = Sequence[HtmlNode] | None

_TAGS = {
    **dict.fromkeys(["ac:layout", "ac:layout-section", "ac:layout-cell", "ac:body", "ac:rich-text-body"], "div"),
    **dict.fromkeys(["ac:inline-comment-marker", "ac:link-body", "ac:plain-text-link-body"], "span"),
    "ac:task-list": "ul",
    "ac:plain-text-body": "pre",
    "ac:caption": "figcaption",
}
_CALLOUTS = {"info": "info", "tip": "tip", "note": "note", "warning": "warning", "panel": "note"}
_ONLY_GROUPING = frozenset({"section", "column", "excerpt", "details", "div", "span"})
_SHOWN_PARAMETER = {"status": "title", "jira": "key"}
_EMOTICONS = {
    "smile": "🙂",
    "sad": "🙁",
    "cheeky": "😛",
    "laugh": "😃",
    "wink": "😉",
    "thumbs-up": "👍",
    "thumbs-down": "👎",
    "information": "ℹ️",
    "tick": "✅",
    "cross": "❌",
    "warning": "⚠️",
    "plus": "➕",
    "minus": "➖",
    "question": "❓",
    "light-on": "💡",
    "yellow-star": "⭐",
    "heart": "❤️",
    "broken-heart": "💔",
}


def clean_up(page: Page) -> None:
    """Turn Confluence's own elements into ordinary ones."""
    if page.mentions("<ac:", "<time datetime"):
        page.rewrite(partial(_as_plain_markup, page))


def _as_plain_markup(page: Page, element: Element) -> _Nodes:
    if element.tag in _TAGS:
        element.tag = _TAGS[element.tag]
    elif element.tag == "time" and not element.children:  # a date, which Confluence spells out when it shows the page
        element.children = [TextNode(element.get("datetime"), element.start, element.end)]
    elif element.tag == "ac:placeholder":  # only an editor shows it
        hide(element)
    elif element.tag in _CHANGES:
        return _CHANGES[element.tag](page, element)
    return None


def _text_of(element: Element, tag: str) -> str:
    return "".join([child.text for child in element.child_elements(tag)]).strip()


def _macro(page: Page, macro: Element) -> _Nodes:
    name = macro.get("ac:name")
    given = {each.get("ac:name"): each.text for each in macro.child_elements("ac:parameter")}
    body = [each for each in macro.child_elements() if each.tag not in ("ac:parameter", "ac:default-parameter")]
    title = [TextNode(given["title"], macro.start, macro.end)] if given.get("title") else []
    heading = [new_element("p", title, {"class": "callout-title"})] if title else []
    if name in ("code", "noformat"):
        for listing in body:
            listing.attrs = {"data-language": given.get("language", "")}
        return [*heading, *body]
    if name in _CALLOUTS:
        return [new_element("aside", [*heading, *body], {"data-callout": _CALLOUTS[name]})]
    if name == "expand":
        return [new_element("details", [new_element("summary", title), *body])]
    if name == "anchor":
        return [Element("a", {"id": next(iter(given.values()), "")}, [], macro.start, macro.end)]
    if shown := given.get(_SHOWN_PARAMETER.get(name, " ")):
        return [TextNode(shown, macro.start, macro.end)]
    if name not in _ONLY_GROUPING:
        page.warn("dropped-content", f"only Confluence can run the macro {brief(name)}; any text in it was kept", macro)
    return [*heading, *body]


def _task(page: Page, task: Element) -> _Nodes:
    body = [node for each in task.child_elements("ac:task-body") for node in each.children]
    box = checkbox(_text_of(task, "ac:task-status") == "complete")
    task.tag, task.children = "li", [box, *body, *task.child_elements("ac:task-list")]
    return None


def _resource(element: Element) -> tuple[str, str | None]:
    """Return the name of what an element points to, and its URL if it has one."""
    for each in element.child_elements():
        if url := each.get("ri:value"):
            return url, url
        if file := each.get("ri:filename"):
            return file, quote(file, errors="replace")
        if each.tag == "ri:user":
            return f"@{each.get('ri:username') or each.get('ri:account-id') or each.get('ri:userkey')}", None
        if each.tag.startswith("ri:"):
            return each.get("ri:content-title") or each.get("ri:space-key") or each.get("ri:parameter"), None
    anchor = element.get("ac:anchor")
    return anchor, f"#{anchor}" if anchor else None


def _link(page: Page, link: Element) -> _Nodes:
    name, url = _resource(link)
    body: list[HtmlNode] = [*link.child_elements("ac:link-body", "ac:plain-text-link-body")]
    body = body or [TextNode(name, link.start, link.end)]
    if url is None:
        page.warn(
            "invalid-link", f"only Confluence knows the address of {brief(name)}, so only the text was kept", link
        )
        return body
    return [new_element("a", body, {"href": url})]


def _image(page: Page, image: Element) -> _Nodes:
    url = _resource(image)[1]
    given = {name: image.attrs[f"ac:{name}"] for name in ("alt", "title", "width", "height") if image.get(f"ac:{name}")}
    picture = Element("img", given | ({"src": url} if url else {}), [], image.start, image.end)
    caption = image.child_elements("ac:caption")
    for each in caption:
        each.tag = "figcaption"
    return [new_element("figure", [picture, *caption]) if caption else picture]


def _emoticon(page: Page, icon: Element) -> _Nodes:
    code = icon.get("ac:emoji-shortname").strip(":") or icon.get("ac:name")
    fallback = icon.get("ac:emoji-fallback")
    shown = "" if fallback.isascii() else fallback
    shown = shown or _EMOTICONS.get(icon.get("ac:name")) or Inline("emoji", {"name": code}).text
    return [TextNode(shown, icon.start, icon.end)]


def _extension(page: Page, extension: Element) -> _Nodes:
    """Return what the newer editor stored twice: as its own tree, and as ordinary markup for other programs."""
    parts = extension.child_elements("ac:adf-fallback") or [
        content for node in extension.child_elements("ac:adf-node") for content in node.child_elements("ac:adf-content")
    ]
    if not parts:
        page.warn("dropped-content", "only Confluence can show this extension, so it was left out", extension)
    return [new_element("div", part.children) for part in parts]


_CHANGES: Mapping[str, Callable[[Page, Element], _Nodes]] = {
    "ac:structured-macro": _macro,
    "ac:macro": _macro,
    "ac:task": _task,
    "ac:link": _link,
    "ac:image": _image,
    "ac:emoticon": _emoticon,
    "ac:adf-extension": _extension,
}
