"""What a command is, how to try one, and where it says what it had to drop."""

from collections.abc import Callable
from typing import Any, TypeAlias

from prosetree.conversions.report import Reporter
from prosetree.limits import with_stack
from prosetree.schema import Node
from prosetree.state import EditorState, Transaction
from prosetree.transform import Step

Command: TypeAlias = Callable[..., bool]
"""A function `(tr, *args)` that works from `tr.doc` and `tr.selection`, and returns whether it applied.

One that returns `False` has left `tr` as it was.
"""

Warn: TypeAlias = Callable[[str, str], None]
"""Takes the code and the message of a warning."""

ON_WARNING = "onWarning"
"""The key of a transaction's metadata for the function that takes its commands' warnings. Else they are logged."""


class _WouldChange(BaseException):
    """Ends a trial. It is no `Exception`, so that a command's own handlers let it pass."""


class _Trial(Transaction):
    def add_step(self, step: Step, doc: Node) -> None:
        raise _WouldChange


@with_stack
def can(state: EditorState | Transaction, command: Command, /, *args: Any, **kwargs: Any) -> bool:
    """Tell whether a command applies to a state, or to a transaction as it stands, and change neither.

    The command runs on a scratch transaction, and only as far as its first step.
    """
    trial = _Trial(state.state if isinstance(state, Transaction) else state)
    if isinstance(state, Transaction):
        trial.doc = state.doc
        trial.set_selection(state.selection)
    try:
        return command(trial.set_meta(ON_WARNING, lambda _warning: None), *args, **kwargs)
    except _WouldChange:
        return True


def reporter(tr: Transaction) -> Reporter:
    """Return the reporter that sends warnings where the transaction's metadata says."""
    return Reporter(tr.get_meta(ON_WARNING))


def warner(tr: Transaction, block_id: str | None) -> Warn:
    """Return the function for warnings about one block."""
    return lambda code, message: reporter(tr)(code, message, block_id=block_id)
