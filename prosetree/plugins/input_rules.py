"""Rules that change what has just been typed, such as "# " into a heading."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import attrs

from prosetree.errors import PluginError, brief
from prosetree.schema import Node, ResolvedPos, utf16_length
from prosetree.state import Bookmark, EditorState, Plugin, PluginKey, Props, StateField, Transaction

MOST_TEXT = 500
"""How many positions before the caret the rules see."""
OPAQUE = "\ufffc"
"""What the rules see for each position of code, of a line break or of any other inline node."""


def _compile(pattern: str | re.Pattern[str]) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, TypeError) as error:
        raise PluginError(f"the pattern {pattern!r} of an input rule is no regular expression: {error}") from None


@attrs.frozen
class InputRule:
    """Runs `handler(tr, match, from_, to)` when the text before the caret ends in `pattern`, which must end in `$`.

    The typed character is in the document by then, and the range is that of the match. The handler is a command: it
    returns whether it did anything. No rule runs in code.
    """

    pattern: re.Pattern[str] = attrs.field(converter=_compile)
    handler: Callable[[Transaction, re.Match[str], int, int], bool]
    triggers: str | None = attrs.field(default=None, kw_only=True)
    """The characters that can complete a match, which spares a search after all others. With "\\n" among them, the
    rule is also tried in place of Enter, on the text with a "\\n" added."""


class _Fired(NamedTuple):
    """The transaction of the last rule with those appended to it, while nothing else has happened."""

    transactions: tuple[Transaction, ...]
    selection: Bookmark


_KEY: PluginKey[_Fired | None] = PluginKey("input-rules")


def input_rules(rules: Iterable[InputRule]) -> Plugin[_Fired | None]:
    """Return the plugin that applies the first matching rule after a transaction with the metadata "typed".

    What a rule does is an undo step of its own, and Backspace right after it takes it back too.
    """
    rules = tuple(rules)
    for rule in rules:
        if not isinstance(rule, InputRule):
            raise PluginError(f"expected an InputRule, not {brief(rule)}")
    triggers = None if any(rule.triggers is None for rule in rules) else "".join(rule.triggers or "" for rule in rules)
    on_enter = [rule for rule in rules if "\n" in (rule.triggers or "")]

    def append(transactions: Sequence[Transaction], _old: EditorState, state: EditorState) -> Transaction | None:
        typed = transactions[0].get_meta("typed")
        if not typed or (triggers is not None and typed[-1] not in triggers):
            return None
        tr = state.tr
        return tr if _run([rule for rule in rules if typed[-1] in (rule.triggers or typed)], tr, "") else None

    def handle_key(tr: Transaction, key: str) -> bool:
        return _take_back(tr) if key == "Backspace" else key == "Enter" and _run(on_enter, tr, "\n")

    state = StateField[_Fired | None](lambda _state: None, _remember)
    return Plugin(key=_KEY, state=state, append_transaction=append, props=Props(handle_key=handle_key))


def _run(rules: Sequence[InputRule], tr: Transaction, pending: str) -> bool:
    caret = tr.selection.resolved_head
    if not tr.selection.empty or not caret.parent.inline_content or caret.parent.type.spec.get("code"):
        return False
    text = _text_before(caret) + pending
    for rule in rules:
        match = rule.pattern.search(text)
        if match is None or match.end() < len(text):
            continue
        start = max(caret.pos + len(pending) - utf16_length(match[0]), caret.start())
        if rule.handler(tr, match, start, caret.pos):
            tr.set_meta(_KEY, True).set_meta("historyGroup", object())
            return True
    return False


def _text_before(caret: ResolvedPos) -> str:
    """Return the text of the textblock up to the caret. If it is cut short it starts with `OPAQUE`, so `^` is safe."""
    start = max(caret.parent_offset - MOST_TEXT, 0)
    text = "".join(map(_as_text, caret.parent.content.cut(start, caret.parent_offset)))
    return OPAQUE + text[1:] if start else text


def _as_text(node: Node) -> str:
    if node.text is None or any(mark.type.spec.get("code") for mark in node.marks):
        return OPAQUE * node.node_size
    return node.text


def _remember(tr: Transaction, fired: _Fired | None, old: EditorState, _new: EditorState) -> _Fired | None:
    if tr.get_meta(_KEY):
        return _Fired((tr,), old.selection.get_bookmark())
    if fired is None or not (tr.doc_changed or tr.selection_set):
        return fired
    return _Fired((*fired.transactions, tr), fired.selection) if tr.get_meta("appendedTransaction") else None


def _take_back(tr: Transaction) -> bool:
    fired = _KEY.get_state(tr.state)
    if fired is None or tr.doc_changed:
        return False
    for earlier in reversed(fired.transactions):
        for step, doc in zip(reversed(earlier.steps), reversed(earlier.docs), strict=True):
            tr.step(step.invert(doc))
    tr.set_selection(fired.selection.resolve(tr.doc))
    return True
