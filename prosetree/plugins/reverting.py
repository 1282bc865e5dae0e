"""Taking back some earlier changes while keeping all that came after them. Undo and rebasing are both this.

Say a document went through the changes `A B X`, and `A` and `B` are to go. The inverse of `B` was made for the document
before `X`, so it is mapped over `X` and applied as `B'`. The inverse of `A` is then mapped over `B X B'`. `B'` is
marked as the mirror of `B`, so a position in content that `B` deleted comes out where `B'` put that content back. An
inverse whose place is gone, or that no longer fits the document, is dropped.

For an undo, `A` and `B` are the steps of an event. For a rebase they are the steps that took a client's own work out of
the way, and reverting them makes that work again.
"""

from prosetree.state.changed_ranges import composed, shift_of
from prosetree.transform import Mapping, MapResult, Step, StepMap, Transform

FEW_STEPS = 16
"""Up to this many steps are mapped one by one more quickly than a `_NetMapping` is set up."""


def revert(tr: Transform, changes: Mapping, inverses: dict[int, Step], clear_from: int) -> dict[int, int]:
    """Add to `tr` the steps that take back some of the `changes` that led to its document, the latest first.

    `inverses` has a step for the index of each change that is to go. From the index `clear_from` on, no change that
    stays is in the way, and inverses are applied as they are. Each applied step's map is appended to `changes`.
    Return, for the index of each change that was taken back, the index in `tr` of the step that did it.
    """
    net = _NetMapping(changes) if clear_from and len(inverses) > FEW_STEPS else None
    reverted = {}
    for index in reversed(range(len(changes.maps))):
        step, mirror = inverses.get(index), None
        if step and index < clear_from:
            step = step.map(net or changes.slice(index + 1))
        if step and tr.maybe_step(step).doc:
            reverted[index], mirror = len(tr.steps) - 1, tr.mapping.maps[-1]
            changes.append_map(mirror, index)
        if net:
            net.include_previous(mirror)
    return reverted


class _NetMapping:
    """Maps as `changes.slice(index)` does, for an index that starts at the end and goes down one by one.

    Mapping each of n inverses over up to 2n maps would take quadratic time. But those maps mostly cancel out in pairs:
    the net effect of `B X B'` is just `X`, perhaps moved. So one map of the net effect is kept. A position that touches
    none of its ranges only shifts, and any other goes through all the maps.
    """

    def __init__(self, changes: Mapping) -> None:
        self._changes = changes
        self._index = len(changes.maps)
        self._net = StepMap.empty
        self._passed: list[StepMap] = []  # not yet in `_net`, latest first

    def include_previous(self, mirror: StepMap | None) -> None:
        """Start one change earlier. `mirror` is the map that has been appended to take that change back, if any."""
        self._index -= 1
        change = self._changes.maps[self._index]
        if mirror is None:
            self._passed.append(change)
            return
        net, inverse = self._net_effect(), change.invert()
        # The pair cancels out if the mirror is the plain inverse, only shifted by what lies between the two.
        if _shifted(inverse, net) == mirror and (shifted := _shifted(net, inverse)) is not None:
            self._net = shifted
        else:
            self._net = composed([change, net, mirror])

    def map(self, pos: int, assoc: int = 1) -> int:
        return self.map_result(pos, assoc).pos

    def map_result(self, pos: int, assoc: int = 1) -> MapResult:
        shift = shift_of(pos, pos, [self._net_effect()])
        return self._changes.slice(self._index).map_result(pos, assoc) if shift is None else MapResult(pos + shift)

    def _net_effect(self) -> StepMap:
        if self._passed:
            self._net, self._passed = composed([*reversed(self._passed), self._net]), []
        return self._net


def _shifted(step_map: StepMap, over: StepMap) -> StepMap | None:
    """Return a map as it is after another map of the same document, or `None` if their ranges touch."""
    ranges = list(step_map.ranges)
    for index in range(0, len(ranges), 3):
        if (shift := shift_of(ranges[index], ranges[index] + ranges[index + 1], [over])) is None:
            return None
        ranges[index] += shift
    return StepMap(ranges)
