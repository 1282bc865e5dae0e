"""The tokens that have been written into the hole in the document, and what the schema allows after them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NoReturn

import attrs

from prosetree.errors import TransformError
from prosetree.schema import ContentMatch, Fragment, Node, ResolvedPos
from prosetree.transform.tokens import Close, Open, Token


@attrs.define
class Host:
    """A node whose opening tag has gone by and whose closing tag has not, so that content can still go into it."""

    node: Node
    match: ContentMatch
    """What may come next in it."""
    depth: int
    outer: Host | None

    def outwards(self) -> Iterator[Host]:
        """Yield this host, and then those around it up to the document."""
        host: Host | None = self
        while host is not None:
            yield host
            host = host.outer

    def tags_out_to(self, depth: int) -> list[Token]:
        """Return the closing tags that lead from this host out to the one at `depth`."""
        return [Close(host.node) for host in self.outwards() if host.depth > depth] if self.depth > depth else []


class Output:
    """A list of tokens that goes on from a position in the document. It never closes a node that lacks content."""

    def __init__(self, start: ResolvedPos) -> None:
        self.tokens: list[Token] = []
        self.host = Host(start.doc, start.doc.content_match_at(start.index_after(0)), 0, None)
        """The innermost host."""
        for depth in range(1, start.depth + 1):
            node = start.node(depth)
            self.host = Host(node, node.content_match_at(start.index_after(depth)), depth, self.host)

    def write(self, tokens: Iterable[Token]) -> None:
        """Add `tokens`, and before each closing tag the empty nodes that its node still requires."""
        for token in tokens:
            host = self.host
            if isinstance(token, Fragment):
                if not token.size:
                    continue
                host.match = host.match.match_fragment(token) or _refuse(host)
            elif isinstance(token, Open):
                host.match = host.match.match_type(token.node.type) or _refuse(host)
                self.host = Host(token.node, token.node.type.content_match, host.depth + 1, host)
            else:
                if not host.match.valid_end:
                    self.tokens.append(host.match.fill_before(Fragment.empty, True) or _refuse(host))
                self.host = host.outer or _refuse(host)
            self.tokens.append(token)

    def tokens_ending_with(self, depth: int, tokens: Iterable[Token]) -> list[Token]:
        """Close the hosts deeper than `depth`, and return all the tokens with `tokens` as the last."""
        self.write(self.host.tags_out_to(depth))
        return [*self.tokens, *tokens]


def _refuse(host: Host) -> NoReturn:
    raise TransformError(f"the slice leaves a {host.node.type.name} whose content cannot be made valid")
