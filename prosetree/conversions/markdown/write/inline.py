"""Inline content to Markdown: runs of styled text become nested spans, the spans get markup, and text is escaped."""

import re
from collections.abc import Mapping
from typing import Any

from prosetree.conversions.blocks.model import Inline, InlineContent, Text
from prosetree.conversions.markdown.content import comments, footnotes, inertness, math, verbatim
from prosetree.conversions.markdown.profile import MarkdownProfile, try_encoder
from prosetree.conversions.markdown.urls import is_autolink, normalize_url
from prosetree.conversions.markdown.write.delimiters import choose_delimiters
from prosetree.conversions.markdown.write.dialect import Dialect
from prosetree.conversions.markdown.write.escaping import (
    Place,
    escape_value,
    has_reference,
    is_plain,
    join_pieces,
    write_target,
)
from prosetree.conversions.markdown.write.html_fallback import HtmlFallback
from prosetree.conversions.markdown.write.pieces import Edge, Literal, Markup, Piece, Span
from prosetree.conversions.markdown.write.runs import (
    LINK,
    Item,
    Run,
    merge_runs,
    nest,
    split_runs,
    unstyle_edges,
    writable_text,
)
from prosetree.conversions.report import Warn
from prosetree.conversions.safety import is_safe_url

_DELIMITERS = {"strike": "~~", "bold": "**", "italic": "*"}
_BACKTICKS = re.compile("`+")
_COLLAPSED = " \t\f\r"


class InlineWriter:
    """Writes one document's inline content. Without `html`, what only HTML can say goes to `warn`."""

    def __init__(self, profile: MarkdownProfile, dialect: Dialect, html: HtmlFallback | None, warn: Warn) -> None:
        self.dialect = dialect
        self._profile = profile
        self._html = html
        self._warn = warn
        self._delimiters = {**_DELIMITERS, **profile.delimiters}
        self._plain_marks = dict.fromkeys([*self._delimiters, "code"], True).items()
        self._markers = "*_~" + "".join([delimiter[0] for delimiter in profile.delimiters.values()])

    def write(self, content: InlineContent, place: Place) -> str:
        """Return the Markdown of inline content that stands at `place`."""
        pieces: list[Piece]
        if len(content) == 1 and type(only := content[0]) is Text and not only.styles and _is_one_line(only.text):
            if is_plain(only.text, self._markers, self._profile.reserved):
                return self.dialect.escaped(only.text, [(0, len(only.text), False)], {}, place.starts_line)
            pieces = [Literal(only.text)]
            _keep_spaces(pieces, self._warn)
        else:
            pieces = self._pieces_with_delimiters(self._runs(content, place), place)
            pieces = self._with_formulas_spelled(pieces, place)
        reserved, html = self._profile.reserved, self._html is not None
        return join_pieces(pieces, place, markers=self._markers, reserved=reserved, html=html, dialect=self.dialect)

    def image(self, props: Mapping[str, Any]) -> str | None:
        """Return `![alt](url "title")`; `None` if that cannot say it all and HTML may be used."""
        url, alt = props.get("url", ""), props.get("alt")
        if self._html and (props.get("width") is not None or alt == "" or normalize_url(url) != url):
            return None
        if props.get("width") is not None:
            self._warn("dropped-prop", "Markdown has no place for an image's width")
        escaped = escape_value(alt or "", "[]<`^" + self._markers + self._profile.reserved)
        if escaped != (alt or ""):  # in a formula or a template tag, a backslash would stay
            escaped = escape_value(alt or "", "[]<`^${%" + self._markers + self._profile.reserved)
        return f"![{escaped}]{write_target(self._normalized(url), props.get('title'))}"

    def _runs(self, content: InlineContent, place: Place) -> list[Run]:
        """Return the runs of `content`, less whatever cannot be written."""
        found = list(split_runs(content, self._atom, self._warn))
        if [run for run in found if verbatim.STYLE in run.marks] and self.dialect.has(verbatim.STYLE):
            self._keep_verbatim(found)
        if [run for run in found if type(run.item) is list and _is_comment(run)]:
            found = self._without_leading_comments(found, place)
        for run in found:
            if run.marks and not run.marks.items() <= self._plain_marks:
                run.marks = {name: value for name, value in run.marks.items() if self._can_write(name, value)}
        return merge_runs(found if self._html else self._without_html(found, place))

    def _keep_verbatim(self, found: list[Run]) -> None:
        """Make markup of the verbatim text that is safe and will be read as such again. The rest is plain text."""
        marked = [run for run in found if verbatim.STYLE in run.marks]
        closed = verbatim.closed_names("".join([run.item for run in marked if isinstance(run.item, str)]))
        for run in marked:
            del run.marks[verbatim.STYLE]
            text = run.item if isinstance(run.item, str) and "code" not in run.marks else ""
            if not (text and verbatim.are_spans(text, closed) and (self._html or not inertness.has_tags(text))):
                self._warn("dropped-style", "text in the style verbatim is not a tag or a wikilink that needs it")
            elif self.dialect.trusts_source or inertness.is_inert(text):
                run.item = [Markup(text)]
            else:
                self._warn("dropped-style", "verbatim text could run a script, so it is kept only with raw_html=True")

    def _without_leading_comments(self, found: list[Run], place: Place) -> list[Run]:
        kept: list[Run] = []
        for run in found:
            if _is_comment(run) and (kept[-1].item == "\n" if kept else place.starts_line):
                self._warn(
                    "dropped-content", "a comment at the start of a line would make HTML of it, and was left out"
                )
            else:
                kept.append(run)
        return kept

    def _without_html(self, found: list[Run], place: Place) -> list[Run]:
        for run in found:
            if run.item == "\n" and place.is_one_line:
                self._warn("dropped-formatting", "a line break in a heading or a cell became a space")
                run.item = " "
        found = merge_runs(found)
        while found and found[-1].item == "\n":
            self._warn("dropped-formatting", "Markdown cannot end a block with a line break")
            found.pop()
        for run in found:
            if "code" in run.marks and not _fits_code_span(run):
                self._drop_style("code")
                run.marks = {name: value for name, value in run.marks.items() if name != "code"}
        return unstyle_edges(found, self._delimiters, self._drop_style)

    def _can_write(self, name: str, value: Any) -> bool:
        if name == LINK:
            return self._can_link(value[0])
        if name == "code" or self._span(name, value):
            return True
        self._warn("dropped-style", f"Markdown has no place for the style {name}")
        return False

    def _can_link(self, href: str) -> bool:
        if not href:
            self._warn("dropped-style", "a link has no URL; its text is kept")
        elif not is_safe_url(href):
            self._warn("unsafe-url", f"the link to {href[:60]!r} could run a script; its text is kept")
        else:
            return True
        return False

    def _drop_style(self, name: str) -> None:
        self._warn(
            "dropped-style", f"Markdown alone cannot say the style {name} on a space, a break or such a character"
        )

    def _atom(self, node: Inline) -> Item:
        """Return the pieces for an inline node, or the text that has to stand for it."""
        if encode := self._profile.inline_encoders.get(node.type):
            written = try_encoder(lambda: encode(node), node.type, self._warn)
            if written is not None:
                return [Markup(written)] if written else ""
        if node.type == "inlineImage":
            if not is_safe_url(node.props.get("url", ""), media=True):
                self._warn("unsafe-url", "an image whose URL could run a script was left out")
                return ""
            if written := self.image(node.props):
                return [Markup(written)]
        if node.type == "inlineMath" and self.dialect.has(node.type):
            formula = Inline(node.type, {**node.props, "tex": writable_text(node.text, self._warn)})
            if written := math.spell_inline(formula, " ", " "):
                return [Markup(written, formula=formula)]
        if node.type == "footnoteRef" and self.dialect.has(node.type):
            label = self.footnote_label(node.props["label"])
            if self.dialect.footnotes is not None and label.casefold() not in self.dialect.footnotes:
                self._warn(
                    "dropped-content", f"no footnote has the label {label!r}, so its reference will read as text"
                )
            return [Markup(f"[^{label}]")]
        if node.type == "inlineComment" and self.dialect.has(node.type) and self._html:
            written = comments.spell_comment(writable_text(node.props["text"], self._warn))
            if written and "\n" not in written:
                return [Markup(written, is_comment=True)]
        return self._foreign_atom(node)

    def footnote_label(self, label: str) -> str:
        """Return a footnote's label as Markdown can have it, with a warning if that is another."""
        written = footnotes.writable_label(label)
        if written != label:
            self._warn("dropped-prop", f"Markdown cannot have the footnote label {label[:60]!r}, so it is {written!r}")
        return written

    def _with_formulas_spelled(self, pieces: list[Piece], place: Place) -> list[Piece]:
        """Give each formula a spelling that works beside its neighbours. Each begins and ends with a dollar sign."""
        for index, piece in enumerate(pieces):
            if type(piece) is Markup and piece.formula:
                before = pieces[index - 1].text[-1:] if index else "\n" * place.starts_line
                after = pieces[index + 1].text[:1] if index + 1 < len(pieces) else "\n"
                piece.text = math.spell_inline(piece.formula, before, after) or self._lone_formula(piece.formula)
        return pieces

    def _lone_formula(self, formula: Inline) -> str:
        """Return a displayed formula that is alone on its line, where `$$` would make a block of it."""
        self._warn("dropped-prop", "Markdown has no place for the display of an inlineMath that is alone on its line")
        return math.spell_inline(Inline(formula.type, {"tex": formula.text}), "", "") or ""

    def _foreign_atom(self, node: Inline) -> Item:
        if self._html:
            return self._html.atom(node)
        self._warn("dropped-content", f"Markdown has no place for an inline {node.type}; any text of it is kept")
        return " ".join(node.text.splitlines())

    def _pieces_with_delimiters(self, found: list[Run], place: Place) -> list[Piece]:
        """Return pieces whose delimiters all work. If a style's cannot, start again without it."""
        pieces = self._pieces(found, place)
        _keep_spaces(pieces, self._warn)
        if not (lost := choose_delimiters(pieces, self._style_tags)):
            return pieces
        for name in sorted(lost):
            self._warn("dropped-style", f"no delimiter for the style {name} works here, so this text lost that style")
        for run in found:
            run.marks = {name: value for name, value in run.marks.items() if name not in lost}
        return self._pieces_with_delimiters(merge_runs(found), place)

    def _pieces(self, found: list[Run], place: Place) -> list[Piece]:
        pieces: list[Piece] = []
        spans: list[Span] = []
        for run, opening, closing in nest(found):
            if not run.marks and run.is_text:
                pieces.append(Literal(str(run.item)))
                continue
            autolink = self._autolink(run, opening, closing) if LINK in opening else None
            for name in opening:
                if name != LINK or not autolink:
                    spans.append(self._span(name, run.marks[name]) or Span("", ""))
                    pieces.append(Edge(spans[-1], True))
            if autolink:
                pieces.append(autolink)
            elif "code" in run.marks and _fits_code_span(run):
                pieces.append(Markup(_code_span(str(run.item))))
            elif "code" in run.marks:
                code = Span("<code>", "</code>")
                pieces += Edge(code, True), *_content(run, inside=True), Edge(code, False)
            else:
                pieces += _content(run, inside=place.is_one_line or closing > 0 or run is found[-1])
            for _ in range(closing - bool(autolink)):
                pieces.append(Edge(spans.pop(), False))
        if found and found[-1].item == "\n":
            pieces.append(Markup("<br>", is_break=True))  # HTML shows no line after a block's last break
        return pieces

    def _autolink(self, run: Run, opening: list[str], closing: int) -> Markup | None:
        is_whole_link = opening.index(LINK) >= len(opening) - closing
        if is_whole_link and isinstance(run.item, str) and "code" not in run.marks:
            href, title = run.marks[LINK]
            if not title and is_autolink(run.item, href):
                return Markup(f"<{run.item}>")
        return None

    def _span(self, name: str, value: Any) -> Span | None:
        """Return a new span for a mark, or `None` if there is no way to write it."""
        if name == LINK:
            href, title = value
            if self._html and normalize_url(href) != href and (tags := self._html.link_tags(href, title)):
                return Span(*tags)
            return Span("[", "]" + write_target(self._normalized(href), title), is_link=True)
        encode = self._profile.span_encoders.get(name)
        if encode and (tags := try_encoder(lambda: encode(value), name, self._warn, is_pair=True)):
            return Span(*tags)
        if value is True and name in self._delimiters:
            return Span(self._delimiters[name], self._delimiters[name], name)
        tags = self._style_tags(name, value)
        return Span(*tags) if tags else None

    def _style_tags(self, name: str, value: object) -> tuple[str, str] | None:
        return self._html.style_tags(name, value) if self._html else None

    def _normalized(self, url: str) -> str:
        normal = normalize_url(url)
        if normal != url:
            self._warn("changed-url", f"the URL {url[:60]!r} was percent-encoded")
        return normal


def _is_comment(run: Run) -> bool:
    return isinstance(run.item, list) and isinstance(first := run.item[0], Markup) and first.is_comment


def _is_one_line(text: str) -> bool:
    return text != "" and "\n" not in text


def _content(run: Run, inside: bool) -> list[Literal | Markup]:
    """Return the pieces of a run without its marks. A break that is `inside` a line has to be HTML."""
    if run.item == "\n":
        return [Markup("<br>" if inside else "\\\n", is_break=True)]
    return [Literal(run.item)] if isinstance(run.item, str) else run.item


def _fits_code_span(run: Run) -> bool:
    # A link with `]:` in it could be taken for the definition of a reference.
    text = run.item
    return isinstance(text, str) and text != "\n" and "\r" not in text and not (LINK in run.marks and "]:" in text)


def _code_span(text: str) -> str:
    if "`" not in text and text[0] != " ":
        return f"`{text}`"
    taken = {len(run) for run in _BACKTICKS.findall(text)}
    fence = "`" * next(length for length in range(1, len(taken) + 2) if length not in taken)
    padded = "`" in (text[0], text[-1]) or (text[0] == text[-1] == " " and text.strip(" "))
    return f"{fence} {text} {fence}" if padded else fence + text + fence


def _keep_spaces(pieces: list[Piece], warn: Warn) -> None:
    """Mark the spaces that a reader would drop: those at the ends of a line, and after a space across markup."""
    last: Literal | None = None
    dropped: str | None = None  # the characters that cannot come next; as for `strip`, `None` is any space
    for piece in pieces:
        if type(piece) is Literal:
            piece.lead = len(piece.text) - len(piece.text.lstrip(dropped))
            last, dropped = piece, _COLLAPSED if piece.text[-1] in _COLLAPSED else ""
        elif type(piece) is Markup:
            if last and piece.is_break:
                last.trail = len(last.text) - len(last.text.rstrip())
            last, dropped = None, None if piece.is_break else ""
    if last:
        last.trail = len(last.text) - len(last.text.rstrip())
    for piece in pieces:
        if type(piece) is Literal and (piece.lead or piece.trail):
            _replace_controls(piece, warn)


def _replace_controls(piece: Literal, warn: Warn) -> None:
    """Put spaces for the marked characters, such as a vertical tab, that count as spaces and have no reference."""
    text, cut = piece.text, max(piece.lead, len(piece.text) - piece.trail)
    lead, trail = ("".join([c if has_reference(c) else " " for c in part]) for part in (text[: piece.lead], text[cut:]))
    piece.text = lead + text[piece.lead : cut] + trail
    if piece.text != text:
        warn("replaced-character", "Markdown cannot hold a control character at a line's edge; a space was written")
