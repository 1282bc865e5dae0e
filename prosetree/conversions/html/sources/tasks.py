"""Tasks whose box a program draws by CSS or as a character. Their state is in an attribute, a class or that character.

Each gets a real checkbox at its start, which makes a todo of it.
"""

import re
from collections.abc import Sequence
from itertools import islice

from prosetree.conversions.html.dom import Element, HtmlNode, TextNode, tags
from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.rewriting import checkbox, set_attribute

_SIGNS = (
    *("-checked", "en-todo", "data-task-state", "to-do"),
    *("inline-task-list", "tox-checklist", "joplin-checklist", "listtype-task"),
)
_LISTS = frozenset({"inline-task-list", "tox-checklist", "joplin-checklist", "listtype-task", "listtype-taskdone"})
"""The classes of a list of tasks in Confluence, TinyMCE, Joplin and Dropbox Paper."""
_DONE = frozenset({"checked", "tox-checklist--checked"})
_EVERNOTE = re.compile(r"--en-checked\s*:\s*(\w+)")
BALLOT_BOXES = {"☐": False, "☑": True, "☒": True}
"""The characters for a box, each with whether it is checked."""
_BALLOT_SIGNS = (*BALLOT_BOXES, "&#974", "&#x261", "dings")
_MOST_NODES_BEFORE_A_BOX = 12


def clean_up(page: Page) -> None:
    """Give a checkbox to the tasks of Tiptap, Lexical, Evernote, Confluence, OneNote, Word and others."""
    if page.mentions(*_SIGNS):
        page._rewrite_only(
            _with_checkbox, tags=("en-todo", "en-note", "ul", "li"), attributes=("data-task-state", "data-tag")
        )
    if page.mentions("Mso", "<w:Sdt", "<w:sdt", "TextRun") and page.mentions(*_BALLOT_SIGNS):
        for line in page.root.find_all("p", "li"):
            _replace_ballot_box(line)


def _with_checkbox(element: Element) -> Sequence[HtmlNode] | None:
    if element.tag == "en-todo":  # it closes itself, which HTML ignores
        return [checkbox(element.get("checked") == "true"), *element.children]
    if element.tag == "en-note":
        element.tag = "div"
    elif element.tag == "ul" and (not _LISTS.isdisjoint(element.classes) or "--en-todo:true" in element.get("style")):
        for item in element.child_elements("li"):
            is_done = "listtype-taskdone" in element.classes or not _DONE.isdisjoint(item.classes) or _state(item)
            set_attribute(item, "data-checked", "true" if is_done else "false")
    elif (state := _state(element)) is not None and not _starts_with_checkbox(element):
        element.tag = "li" if "data-task-state" in element.attrs else element.tag
        element.children.insert(0, checkbox(state))
    return None


def _state(element: Element) -> bool | None:
    """Return whether an element is a task that is done, or `None` if it is no task."""
    given = element.attrs
    if "data-task-state" in given:  # Confluence's and Jira's editor
        return given["data-task-state"] == "DONE"
    if element.tag in ("p", "li", "span") and element.get("data-tag").startswith("to-do"):  # OneNote
        return "completed" in given["data-tag"]
    if element.tag != "li":
        return None
    if given.get("role") == "checkbox":
        return given.get("aria-checked") == "true"
    if "data-checked" in given:
        return given["data-checked"] in ("true", "")
    found = _EVERNOTE.search(element.get("style"))
    return found[1] == "true" if found else None


def _starts_with_checkbox(element: Element) -> bool:
    for node in islice(element.descendants(tags.LISTS), _MOST_NODES_BEFORE_A_BOX):
        if isinstance(node, Element) and node.tag == "input":
            return node.get("type").lower() == "checkbox"
        if isinstance(node, TextNode) and node.text.strip():
            break
    return False


def _replace_ballot_box(line: Element) -> None:
    """Make a task of a line that starts with a box. One with more boxes, as in "☐ yes ☐ no", is a form's question."""
    texts = [node for node in line.descendants(tags.BLOCKS) if isinstance(node, TextNode)]
    words = "".join([node.text for node in texts]).strip()
    if len(words) < 2 or words[0] not in BALLOT_BOXES or not BALLOT_BOXES.keys().isdisjoint(words[1:]):
        return
    box = words[0]
    for node in texts:
        rest = node.text.lstrip()
        node.text = rest.removeprefix(box).lstrip()
        if node.text:
            break
    line.children.insert(0, checkbox(BALLOT_BOXES[box]))
