"""Many small decisions from one draw of hypothesis's.

Hypothesis records every draw, which costs far more than building a node does. So each item of a document (a block, a
run of text) draws one short string of bytes, its throw, and reads all its decisions from that, a byte for each.

Shrinking still works, for two reasons. A smaller byte always means a simpler decision, and hypothesis lowers bytes.
And a list has no length that is drawn: each item's throw begins by saying whether another item follows, so when
hypothesis deletes an item with all that it drew, the others stay as they were.
"""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TypeVar

from hypothesis import strategies as st

T = TypeVar("T")

_THROW_SIZE = 16
_THROWS = st.binary(min_size=_THROW_SIZE, max_size=_THROW_SIZE)

# Hypothesis deletes, as one, what one strategy drew. Making a strategy for each item would cost more than the item, so
# all share one, which is told just before each draw what to make.
_next_item: ContextVar[Callable[[st.DrawFn], bool]] = ContextVar("next_item")


@st.composite
def _items(draw: st.DrawFn) -> bool:
    return _next_item.get()(draw)


_ITEMS = _items()


class Dice:
    """The decisions about one item. `draw` is a composite strategy's, and draws from any other strategy too."""

    def __init__(self, draw: st.DrawFn) -> None:
        self.draw = draw
        self._bytes: Iterator[int] = iter(())

    def _byte(self) -> int:
        byte = next(self._bytes, None)
        if byte is None:
            self._bytes = iter(self.draw(_THROWS))
            return next(self._bytes)
        return byte

    def below(self, limit: int) -> int:
        """Return a number from 0 to `limit - 1`. It shrinks towards 0."""
        if limit <= 64:
            return self._byte() * limit >> 8
        return (self._byte() << 8 | self._byte()) * limit >> 16

    def chance(self, probability: float) -> bool:
        """Return true with the given probability. It shrinks to false."""
        return self._byte() >= 256 * (1 - probability)

    def pick(self, options: Sequence[T]) -> T:
        """Return one of `options`. It shrinks towards the first."""
        return options[self.below(len(options))]

    def some(self, options: Sequence[T], least: int, most: int) -> list[T]:
        """Return from `least` to `most` picks of `options`, which may repeat. Each shrinks without moving the rest."""
        picks = [(index < least or self.chance(0.5), self.pick(options)) for index in range(most)]
        return [option for wanted, option in picks if wanted]

    def several(self, least: int, most: int, make: Callable[["Dice"], T]) -> list[T]:
        """Return from `least` to `most` items, each made with dice of its own. All lengths are equally likely."""
        made: list[T] = []

        def add_one(draw: st.DrawFn) -> bool:
            dice = Dice(draw)
            another = dice.chance(1 - 1 / (most - len(made)))
            made.append(make(dice))
            return another or len(made) < least

        goes_on = least > 0 or self.chance(most / (most + 1))
        while goes_on:
            _next_item.set(add_one)
            goes_on = self.draw(_ITEMS)
        return made
