"""The tokens from which a block's inline Markdown is put together. Only text is ever escaped."""

from typing import TypeAlias

import attrs

from prosetree.conversions.blocks.model import Inline


@attrs.define(eq=False)
class Span:
    """A stretch of content under one style or link, and the markup that is so far chosen for its two ends."""

    opener: str
    closer: str
    style: str = ""
    """The style, for as long as `opener` is a delimiter, which works only between the right neighbours."""
    value: object = True
    is_link: bool = False


@attrs.define(eq=False)
class Edge:
    """One end of a span."""

    span: Span
    opens: bool

    @property
    def text(self) -> str:
        """The markup that is so far chosen for this end."""
        return self.span.opener if self.opens else self.span.closer


@attrs.define(eq=False)
class Literal:
    """The user's text. Its first `lead` and last `trail` characters are written as character references."""

    text: str
    lead: int = 0
    trail: int = 0


@attrs.define(eq=False)
class Markup:
    """Something that is written as it is: a code span, an image, a line break, an HTML tag."""

    text: str
    is_break: bool = False
    formula: Inline | None = None
    """A formula, whose spelling depends on what is beside it."""
    is_comment: bool = False


Piece: TypeAlias = Edge | Literal | Markup
