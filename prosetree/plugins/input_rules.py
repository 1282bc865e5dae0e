"""Rules that change what has just been typed, such as "# " into a heading."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import attrs

from prosetree.errors import PluginError
from prosetree.plugins.history import as_own_event
from prosetree.schema import Node, ResolvedPos, utf16_length
from prosetree.state import Bookmark, EditorState, Plugin, PluginKey, Props, StateField, Transaction
from prosetree.state.checks import check_fields, listed
from prosetree.transform import Step

MOST_TEXT = 500
"""How many positions before the caret the rules see."""
OPAQUE = "\ufffc"
"""What the rules see for each position of code, of a line break or of any other inline node."""


def _compile(pattern: str | re.Pattern[str]) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
        compiled.search("")  # one for bytes would fail only once someone types
    except (re.error, TypeError) as error:
        raise PluginError(f"the pattern {pattern!r} of an input rule is no regular expression: {error}") from None
    return compiled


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

    def __attrs_post_init__(self) -> None:
        check_fields(self, Callable, "handler")
        check_fields(self, str, "triggers")


class _Fired(NamedTuple):
    """What takes back the last rule and whatever was appended to it, while nothing else has happened."""

    inverses: tuple[Step, ...]
    selection: Bookmark


_KEY: PluginKey[_Fired | None] = PluginKey("input-rules")


def input_rules(rules: Iterable[InputRule]) -> Plugin[_Fired | None]:
    """Return the plugin that applies the first matching rule after a transaction with the metadata "typed".

    What a rule does is an undo step of its own, and Backspace right after it takes it back too.
    """
    hooks = _Hooks(listed(rules, InputRule))
    return Plugin(
        key=_KEY,
        state=StateField(_start, _remember),
        append_transaction=hooks.append_transaction,
        props=Props(handle_key=hooks.handle_key),
    )


class _Hooks:
    """The plugin's hooks, with its rules sorted by the characters that trigger them."""

    def __init__(self, rules: Sequence[InputRule]) -> None:
        self._untriggered = [rule for rule in rules if rule.triggers is None]
        self._by_trigger = {
            trigger: [rule for rule in rules if rule.triggers is None or trigger in rule.triggers]
            for trigger in "".join(rule.triggers or "" for rule in rules)
        }
        self._on_enter = [rule for rule in rules if "\n" in (rule.triggers or "")]

    def append_transaction(
        self, transactions: Sequence[Transaction], _old: EditorState, state: EditorState
    ) -> Transaction | None:
        typed = transactions[0].get_meta("typed")
        rules = self._by_trigger.get(typed[-1], self._untriggered) if typed else None
        return tr if rules and _run(rules, tr := state.tr, "") else None

    def handle_key(self, tr: Transaction, key: str) -> bool:
        return _take_back(tr) if key == "Backspace" else key == "Enter" and _run(self._on_enter, tr, "\n")


def _run(rules: Sequence[InputRule], tr: Transaction, pending: str) -> bool:
    """Apply the first rule that matches before the caret. `pending` is typed, but not in the document."""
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
            as_own_event(tr).set_meta(_KEY, True)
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


def _start(_state: EditorState) -> _Fired | None:
    return None


def _remember(tr: Transaction, fired: _Fired | None, old: EditorState, _new: EditorState) -> _Fired | None:
    if tr.get_meta(_KEY):
        return _Fired(_inverses(tr), old.selection.get_bookmark())
    if fired is None or not (tr.doc_changed or tr.selection_set):
        return fired
    return _Fired(_inverses(tr) + fired.inverses, fired.selection) if tr.get_meta("appendedTransaction") else None


def _inverses(tr: Transaction) -> tuple[Step, ...]:
    return tuple(step.invert(doc) for step, doc in zip(reversed(tr.steps), reversed(tr.docs), strict=True))


def _take_back(tr: Transaction) -> bool:
    fired = _KEY.get_state(tr.state)
    if fired is None or tr.doc_changed:
        return False
    for inverse in fired.inverses:
        tr.step(inverse)
    tr.set_selection(fired.selection.resolve(tr.doc))
    return True
