"""Leading from the last written token to the rest of the document.

After the hole come the remains of the nodes that its end is in, one at each depth, each with a closing tag and no
opening tag. A host can adopt the remains at its own depth if they may follow what it holds. The *seam* is the deepest
depth down to which all hosts do. Hosts below the seam are closed, and remains below it get opening tags of their own.

Deleting between the bars in `<p>a|</p><list><item><p>|b</p></item><item>...` has its seam at the document, so "b" would
stay in a list. But text that follows a textblock's text belongs in that textblock: it is moved there, and the seam is
found for what comes after it.
"""

from prosetree.schema import Fragment, ResolvedPos
from prosetree.transform.fitting.output import Host, Output
from prosetree.transform.positions import depths_ending_at
from prosetree.transform.replace_steps import ReplaceAroundStep, ReplaceStep
from prosetree.transform.step import Step
from prosetree.transform.tokens import Open, Token, size_of, to_slice


def finish_step(output: Output, start: ResolvedPos, end: ResolvedPos) -> Step | None:
    """Return the step that puts `output` between `start` and `end`; None if none can, or it would change nothing."""
    host = output.host
    hosts = [*host.outwards()][::-1]
    deepest = _deepest_possible_seam(hosts, end)
    if (
        not deepest == host.depth == end.depth
        and host.node.is_textblock
        and end.parent.is_textblock
        and _filler(host, end, end.depth, end.index()) is not None
    ):
        return _step_that_moves_text(output, hosts, start, end)
    ending = _ending(output, hosts[: deepest + 1], end)
    if ending is None:
        return None
    tokens, to = ending
    slice = to_slice(tokens)
    return ReplaceStep(start.pos, to, slice) if slice.size or start.pos < end.pos else None


def _step_that_moves_text(output: Output, hosts: list[Host], start: ResolvedPos, end: ResolvedPos) -> Step | None:
    """Return the step that keeps the rest of the textblock at `end`, and deletes the closing tags that follow it."""
    behind = end.doc.resolve(end.after())
    behind = end.doc.resolve(behind.pos + sum(depth > 0 for depth in depths_ending_at(behind)))
    insert = size_of(output.tokens)
    ending = _ending(output, hosts[: _deepest_possible_seam(hosts, behind) + 1], behind)
    if ending is None:
        return None
    tokens, to = ending
    return ReplaceAroundStep(start.pos, to, end.pos, end.end(), to_slice(tokens), insert)


def _deepest_possible_seam(hosts: list[Host], end: ResolvedPos) -> int:
    """Return the first depth whose host cannot adopt the remains there as they are. Only a seam gets filler."""
    deepest = min(len(hosts) - 1, end.depth)
    for depth in range(deepest):
        filler = _filler(hosts[depth], end, depth, end.index_after(depth))
        if filler is None or filler.size:
            return depth
    return deepest


def _ending(output: Output, hosts: list[Host], end: ResolvedPos) -> tuple[list[Token], int] | None:
    """Make the seam at the deepest of `hosts` that allows it. Return all the tokens, and where the document goes on.

    If the remains below the seam are nothing but closing tags, they are deleted and not given opening tags.
    """
    emptied = depths_ending_at(end)
    for host in reversed(hosts):
        depth = host.depth
        deletes_remains = depth + 1 in emptied
        filler = _filler(host, end, depth, end.index_after(depth) if deletes_remains else end.index(depth))
        if filler is None:
            continue
        if deletes_remains:
            return output.tokens_ending_with(depth, [filler]), end.after(depth + 1)
        return output.tokens_ending_with(depth, [filler, *_opening_tags(end, depth)]), end.pos
    return None


def _opening_tags(end: ResolvedPos, seam: int) -> list[Token]:
    """Return a new start for each of the remains below `seam`: its tag, without marks, and what it requires first."""
    tokens: list[Token] = []
    for depth in range(seam + 1, end.depth + 1):
        node = end.node(depth)
        filler = node.type.content_match.fill_before(node.content, True, end.index(depth))
        tokens += Open(node.mark(())), filler or Fragment.empty
    return tokens


def _filler(host: Host, end: ResolvedPos, depth: int, index: int) -> Fragment | None:
    """Return the nodes that `host` needs in order to adopt the remains at `depth` from child `index` on, or None."""
    remains, host_type = end.node(depth), host.node.type
    if host_type is not remains.type:
        if index == remains.child_count and not host_type.compatible_content(remains.type):
            return None
        if not host_type.allows_marks_of(remains.content.cut_by_index(index)):
            return None
    return host.match.fill_before(remains.content, True, index)
