"""The definitions of reference links, which give no block but which blocks depend on."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from markdown_it.common.utils import normalizeReference

from prosetree.alignment import align, gaps
from prosetree.conversions.blocks.model import Block, Inline, Table, runs, walk
from prosetree.conversions.markdown.write.escaping import write_target
from prosetree.limits import late_pattern

_TARGET = late_pattern(r"""\](\((?:[^()\s]|\([^()\s]*+\))*+(?: "[^"\n]*+")?\))""")
_LABEL = late_pattern(r"\[((?:[^\[\]\\]|\\.)++)\]:")


class Definitions:
    """The definitions in one source, as the parser found them."""

    def __init__(self, lines: list[str], env: Mapping[str, Any]) -> None:
        self._lines = lines
        self._found: Mapping[str, Any] = env.get("references", {})
        self._labels: dict[str, str] = {}
        for name, found in self._found.items():
            self._labels.setdefault(write_target(found["href"], found["title"]), self._label(name))

    def _label(self, name: str) -> str:
        """Return a label as its author wrote it. The parser knows it in capitals."""
        written = _LABEL.search(self._lines[self._found[name]["map"][0]])
        return written[1] if written else name.lower()

    @property
    def has_any(self) -> bool:
        """Whether the source has a definition."""
        return bool(self._found)

    def has(self, label: str) -> bool:
        """Tell whether a label has a definition."""
        return self.has_any and normalizeReference(label) in self._found

    def used_in(self, text: str) -> str:
        """Return a guess at the writer's `text` with a reference for each link that has a definition."""
        labels = self._labels
        return _TARGET.sub(lambda found: f"][{labels[found[1]]}]" if found[1] in labels else found[0], text)

    def lost_from(self, text: str, env: Mapping[str, Any]) -> str:
        """Return the definitions that `text` may use but has lost, since they were in a container that is gone."""
        missing = self._found.keys() - env.get("references", {}).keys()
        used = {normalizeReference(label) for label in re.findall(r"\[([^\[\]]++)\]", text)} if missing else set()
        return "\n".join(
            f"[{self._label(name)}]: {write_target(found['href'], found['title'])[1:-1] or '<>'}"
            for name, found in self._found.items()
            if name in missing and name in used
        )

    def redirected(self, old: Iterable[Block], new: Iterable[Block]) -> str | None:
        """Return the source with a new address in each definition whose links all have it; `None` if there is none."""
        if not self._found:
            return None
        before, after = _addresses(old), _addresses(new)
        successors = defaultdict(set)
        for was, now in gaps(align(before, after), len(before), len(after)):
            for one, other in zip(was, now, strict=True) if len(was) == len(now) else ():
                is_same_link = before[one][1] == after[other][1]
                successors[before[one][0]].add(after[other][0] if is_same_link else None)
        remaining = {address for address, _ in after}
        lines = list(self._lines)
        for found in self._found.values():
            href, number = found["href"], found["map"][0]
            label, colon, rest = lines[number].partition("]:")
            if href not in remaining and len(successors[href]) == 1 and (address := successors[href].copy().pop()):
                written = write_target(address, None)[1:-1]
                written = written.strip("<>") if rest.lstrip().startswith("<") else written
                lines[number] = label + colon + rest.replace(href, written, 1)
        return "\n".join(lines) if lines != self._lines else None


def _addresses(blocks: Iterable[Block]) -> list[tuple[str, str]]:
    """Return the address and the text of each link and image, in order."""
    found = []
    for block, _ in walk(blocks):
        if block.type == "image":
            found.append((block.props.get("url", ""), block.props.get("alt", "")))
        content = block.content
        for each in [cell.content for row in content.rows for cell in row] if isinstance(content, Table) else [content]:
            for item, link in runs(each):
                if link and item is link.content[0]:
                    found.append((link.href, link.text))
                if isinstance(item, Inline) and item.type == "inlineImage":
                    found.append((item.props.get("url", ""), item.props.get("alt", "")))
    return found
