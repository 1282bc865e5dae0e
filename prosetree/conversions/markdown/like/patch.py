"""Carrying an edit over from the writer's spelling of a block to its author's.

This is a three-way merge of tokens. The writer's text for the old block is the base, and the source and the writer's
text for the new block are two changes to it:

    source   A __big__⏎[dog][1] &amp; cat
    base     A **big** [dog](/d) & cat
    new      A **big** [fox](/d) & cat
    result   A __big__⏎[fox][1] &amp; cat

The source is aligned with the base loosely, so that `__` is `**` and a line end is a space. Where both changed the same
tokens, the new text wins. Nothing here knows whether the result is right: the caller reads it back.
"""

import html
import re
from collections import deque
from collections.abc import Callable, Iterator

from prosetree.alignment import Pairs, align, gaps
from prosetree.limits import late_pattern

_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff"
WORD = rf"[^\W_{_UNSPACED}]++|[{_UNSPACED}]"
"""A word; or one character of a script that puts no spaces between words."""
_SMALL = rf"""{WORD}|<br\ ?/?>\n?|\\?\s++|\\[!-/:-@\[-`{{-~]|&\#?\w{{1,32}};|\*\*|__|`++|~++|\#++|-{{2,}}+|={{2,}}+|."""
_LARGE = r"""
    \]\((?:[^()\s]|\([^()\s]*+\))*+(?:\s++["'][^"'\n]*+["'])?\) | \]\[[^\[\]]*+\]
  | <!--(?:[^<-]|-(?!->)|<(?!!--))*+--> | (?!<br\ ?/?>)</?[A-Za-z][A-Za-z0-9-]*+(?:\s[^<>]*+)?/?>
"""
_FINE = late_pattern(_SMALL, re.VERBOSE | re.DOTALL)
_COARSE = late_pattern(f"{_LARGE}|{_SMALL}", re.VERBOSE | re.DOTALL)
"""Also keeps the target of a link, a comment and a tag whole, so that the words in them are not taken for text."""
_MARKUP = late_pattern(_LARGE, re.VERBOSE)
_LIVE = late_pattern(r"""<(?:script|style).*+|<(?:"[^"]*+"?|'[^']*+'?|[^>])*+|\][(:]\s*+\S*+""", re.I | re.DOTALL)
_TAG_NAME = late_pattern(r"<(/?)([A-Za-z][A-Za-z0-9-]*)")
_SYNONYMS = {"__": "**", "_": "*", "~": "~~", "b": "strong", "i": "em", "del": "s", "strike": "s", "'": '"'}
_MOST_TRIALS = 16


def _loose(token: str) -> str:
    """Return what a token has in common with its other spellings."""
    first = token[0]
    if len(token) > 1 and not first.isalnum():
        if token.startswith(("<br", "\\\n", "  \n")):
            return "<br>"
        if first in "]`":
            return first
        if tag := _TAG_NAME.match(token):
            return f"<{tag[1]}{_SYNONYMS.get(tag[2].lower(), tag[2].lower())}>"
        token = token[1:] if first == "\\" else html.unescape(token)
    return " " if token.isspace() else _SYNONYMS.get(token, token)


def _loosely_aligned(one: list[str], other: list[str]) -> Pairs:
    """Pair the words first, since markup and spaces are alike everywhere, and then the tokens between them."""
    left, right = [_loose(token) for token in one], [_loose(token) for token in other]
    left_words, right_words = ([at for at, token in enumerate(each) if token.isalnum()] for each in (left, right))
    found = align([left[at] for at in left_words], [right[at] for at in right_words])
    pairs = [(left_words[first], right_words[second]) for first, second in found]
    for here, there in list(gaps(pairs, len(left), len(right))):
        between = align(left[here.start : here.stop], right[there.start : there.stop])
        pairs += [(here.start + first, there.start + second) for first, second in between]
    return sorted(pairs)


def patches(source: str, base: str, new: str, is_label: Callable[[str], bool]) -> Iterator[str]:
    """Yield guesses at `source` with the changes from `base` to `new`. `is_label` tells what has a definition."""
    has_same_markup = [_loose(each) for each in _MARKUP.findall(base)] == [
        _loose(each) for each in _MARKUP.findall(new)
    ]
    is_inside_markup = has_same_markup and _MARKUP.findall(base) != _MARKUP.findall(new)
    for pattern in (_FINE, _COARSE) if is_inside_markup and "][" not in source else (_COARSE, _FINE):
        ours, old, theirs = (pattern.findall(text) for text in (source, base, new))
        pairs = _loosely_aligned(old, ours)
        changed = gaps(align(old, theirs), len(old), len(theirs))
        edits = [(was, "".join(theirs[now.start : now.stop])) for was, now in changed]
        for leans_left in True, False:
            merged = _merged(ours, old, pairs, edits, leans_left)
            _keep_line_ends(ours, merged)
            _keep_labels(ours, merged, is_label)
            yield "".join([part for slot in merged for part in slot])


def _merged(
    ours: list[str], old: list[str], pairs: list[tuple[int, int]], edits: list[tuple[range, str]], leans_left: bool
) -> list[list[str]]:
    """Return, for each of `ours` and for the end, what is inserted before it and what it becomes.

    New text may meet markup that only the source has, such as the `##` that closes a heading. With `leans_left`, it
    goes before that.
    """
    edited = list(old)
    inserted: dict[int, str] = {}
    for was, text in edits:
        if was:
            edited[was.start : was.stop] = [text, *[""] * (len(was) - 1)]
        else:
            inserted[was.start] = text
    merged = [["", token] for token in [*ours, ""]]
    stretches = [(range(one, one + 1), range(other, other + 1)) for one, other in pairs]
    starts, ends = {len(old): len(ours)}, {0: 0}
    for base, own in [*stretches, *gaps(pairs, len(old), len(ours))]:
        if not base:
            is_amid_deletion = 0 < base.start < len(old) and not (edited[base.start - 1] or edited[base.start])
            if is_amid_deletion and not any(ours[index].startswith("<") for index in own):
                merged[own.start : own.stop] = [["", ""] for _ in own]
            continue
        starts[base.start], ends[base.stop] = own.start, own.stop
        if any(edited[index] != old[index] or (index in inserted and index > base.start) for index in base):
            text = edited[base.start] + "".join([inserted.pop(index, "") + edited[index] for index in base[1:]])
            for index in own:
                merged[index][1] = ""
            merged[own.start][1 if own else 0] += text
    for index, text in inserted.items():
        is_before = (leans_left and index > 0) or index == len(old)
        place = ends[index] if is_before else starts[index]
        merged[place][0] = merged[place][0] + text if is_before else text + merged[place][0]
    return merged


def _keep_line_ends(ours: list[str], merged: list[list[str]]) -> None:
    """Where words were deleted from the start or the end of a line, let a space beside them go, not the line end."""
    index = 0
    while index < len(ours):
        start = index
        while index < len(ours) and merged[index] == ["", ""]:
            index += 1
        lost = next((token for token in ours[start:index] if "\n" in token and _loose(token) == " "), None)
        for beside in (index, start - 1) if lost else ():
            if beside >= 0 and merged[beside] == ["", " "]:
                merged[beside][1] = lost or ""
                break
        index += 1


def _keep_labels(ours: list[str], merged: list[list[str]], is_label: Callable[[str], bool]) -> None:
    """Where the text of `[label]` or `[label][]` has changed, name the label after it."""
    opener = None
    for index, token in enumerate(ours):
        if token == "[":
            opener = index
        elif token[0] == "]" and opener is not None:
            label = "".join(ours[opener + 1 : index])
            text = "".join([part for slot in merged[opener + 1 : index] for part in slot]) + merged[index][0]
            if (
                token in ("]", "][]")
                and merged[index][1] == token
                and text.lower() != label.lower()
                and is_label(label)
            ):
                merged[index][1] = f"][{label}]"
            opener = None


def has_new_markup(source: str, edited: str) -> bool:
    """Tell whether an edit may have added or changed a tag, an address or a script."""
    return not set(_LIVE.findall(edited)) <= set(_LIVE.findall(source))


def nearest(source: str, new: str, is_right: Callable[[str], bool]) -> str:
    """Return `new`, which is right, with as much of the spelling of `source` as a few trials show to be right too.

    The differences in white space are tried all at once, and then the others. A set that fails is tried by halves.
    """
    ours, theirs = _COARSE.findall(source), _COARSE.findall(new)
    slots = [["", token] for token in [*theirs, ""]]
    pairs = _loosely_aligned(theirs, ours)
    changes = [(range(one, one + 1), ours[other]) for one, other in pairs if theirs[one] != ours[other]]
    for was, own in gaps(pairs, len(theirs), len(ours)):
        text = "".join(ours[own.start : own.stop])
        if not was and (text.isspace() or (text.strip().startswith("<!--") and text.strip().endswith("-->"))):
            changes.append((was, text))
    changes = [change for change in changes if not _TAG_NAME.match(change[1])]  # its partner might be left behind
    waiting = deque([[change for change in changes if change[1].isspace() is kind] for kind in (True, False)])
    for _ in range(_MOST_TRIALS):
        if not waiting:
            break
        tried, trial = waiting.popleft(), [list(slot) for slot in slots]
        for was, text in tried:
            trial[was.start][len(was)] = text
        if tried and is_right(candidate := "".join([part for slot in trial for part in slot])):
            slots, new = trial, candidate
        elif len(tried) > 1:
            waiting += tried[: len(tried) // 2], tried[len(tried) // 2 :]
    return new
