"""The table of formats that `loads`, `dumps`, the command line and the server share, and `register_format`."""

import inspect
import logging
import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import attrs

from prosetree.errors import FormatError, brief
from prosetree.limits import ForkSafeLock, import_late, late_pattern

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "prosetree.formats"

Kind: TypeAlias = Literal["text", "markup", "json", "binary"]

_DEFAULT_MEDIA_TYPES = {
    "text": "text/plain",
    "markup": "text/plain",
    "json": "application/json",
    "binary": "application/octet-stream",
}
_SHORT_NAMES = {"md": "markdown", "txt": "text"}
_FOR_JSON = "Tiptap's JSON is 'prosemirror', and BlockNote's is 'blocknote'"
_FOR_WORD = "Word's files are not read or written, but its HTML is, as 'html'"
_GUESSED_NAMES = {"tiptap": _FOR_JSON, "json": _FOR_JSON, "docx": _FOR_WORD, "word": _FOR_WORD}
"""Names that people try for a format, with what to tell them."""
_NAME = late_pattern(r"[a-z][a-z0-9_-]*")
_SUFFIX = late_pattern(r"\.[^./\\\s]+")
_MEDIA_TYPE = late_pattern(r"[\w.+-]+/[\w.+-]+", re.ASCII)

_log = logging.getLogger("prosetree")


class Converter:
    """A format's reader or writer. One that is named as "module:function" is imported when it is first needed."""

    def __init__(self, function: str | Callable[..., Any]) -> None:
        if not (callable(function) or (isinstance(function, str) and ":" in function)):
            raise FormatError(f'expected a function or its name as "module:function", not {brief(function)}')
        self._given = function

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The function itself. A `FormatError` if it cannot be imported."""
        if not isinstance(self._given, str):
            return self._given
        try:
            function: Callable[..., Any] = import_late(self._given)
        except (ImportError, AttributeError, ValueError) as error:
            raise FormatError(f"cannot import {self._given}: {error}") from error
        return function

    @cached_property
    def _keywords(self) -> list[str]:
        """The names of the parameters after the first, with "**" for one that takes any name."""
        parameters = list(inspect.signature(self.function).parameters.values())[1:]
        return ["**" if each.kind is each.VAR_KEYWORD else each.name for each in parameters]

    def takes(self, option: str) -> bool:
        """Tell whether the function accepts the keyword `option`."""
        return option in self._keywords or "**" in self._keywords

    def __call__(self, value: object, options: Mapping[str, Any], **offered: Any) -> Any:
        """Call the function with all of the user's `options`, and with those of `offered` that it takes."""
        for option in options:
            if not self.takes(option):
                name = getattr(self.function, "__name__", "the format")
                raise FormatError(f"{name} has no option {option!r}; expected {', '.join(self._keywords) or 'none'}")
        return self.function(value, **{name: each for name, each in offered.items() if self.takes(name)}, **options)


@attrs.frozen
class Format:
    """One registered format. `register_format` explains the fields."""

    name: str
    _reader: Converter | None
    _writer: Converter | None
    kind: Kind
    suffixes: tuple[str, ...]
    media_type: str

    @property
    def is_json(self) -> bool:
        """Whether its functions take and give parsed JSON."""
        return self.kind == "json"

    @property
    def is_binary(self) -> bool:
        """Whether it is read from bytes and written as bytes."""
        return self.kind == "binary"

    @property
    def reader(self) -> Converter:
        """The function that reads this format. A `FormatError` if there is none."""
        if self._reader is None:
            raise FormatError(f"the format {self.name} can be written, but not read")
        return self._reader

    @property
    def writer(self) -> Converter:
        """The function that writes this format. A `FormatError` if there is none."""
        if self._writer is None:
            raise FormatError(f"the format {self.name} can be read, but not written")
        return self._writer


class _Registry(Mapping[str, Format]):
    """The formats by name.

    Searching the installed packages for entry points takes longer than converting a small file. So it waits until a
    name or a suffix is asked for that no registered format has, or until all formats are listed.
    """

    def __init__(self) -> None:
        self._formats: dict[str, Format] = {}
        self._failures: dict[str, str] = {}
        self._searched = False
        self._searcher: tuple[int, int] | None = None
        self._lock = ForkSafeLock()

    def add(self, format: Format, replace: bool) -> None:
        if format.name in self._formats and not replace:
            raise FormatError(f"there is a format {format.name!r} already; pass replace=True to take its place")
        self._formats[format.name] = format

    def __getitem__(self, name: str) -> Format:
        if name not in self._formats:
            self._load_installed()
        return self._formats[name]

    def __iter__(self) -> Iterator[str]:
        self._load_installed()
        return iter(list(self._formats))

    def __len__(self) -> int:
        self._load_installed()
        return len(self._formats)

    def full_name(self, name: str) -> str:
        """Return the name that a short one, such as "md", stands for, unless a format has been registered under it."""
        return _SHORT_NAMES.get(name, name) if isinstance(name, str) and name not in self._formats else name

    def find(self, name: str) -> Format:
        name = self.full_name(name)
        if isinstance(name, str) and name in self:
            return self[name]
        failure = self._failures.get(name) if isinstance(name, str) else None
        hint = _GUESSED_NAMES.get(name.lower()) if isinstance(name, str) else None
        way = f"expected {', '.join(self)}" + (f"; {hint}" if hint else "")
        raise FormatError(failure or f"unknown format {brief(name)}; {way}")

    def for_suffix(self, suffix: str, *, to_write: bool = False) -> Format | None:
        """Return the format that was first registered with this file suffix, and can be read or else written."""

        def among(formats: Iterable[Format]) -> Format | None:
            able = (each for each in formats if (each._writer if to_write else each._reader))
            return next((each for each in able if suffix.lower() in each.suffixes), None)

        return (among(list(self._formats.values())) or among(self.values())) if suffix else None

    def _load_installed(self) -> None:
        with self._lock:
            if self._searched or self._searcher == (me := (os.getpid(), threading.get_ident())):
                return
            from importlib.metadata import entry_points

            self._searcher = me  # A package that is being loaded may itself ask for a format.
            try:
                for entry_point in entry_points(group=ENTRY_POINT_GROUP):
                    if entry_point.name not in self._formats:
                        self._load(entry_point)
                self._searched = True
            finally:
                self._searcher = None

    def _load(self, entry_point: "EntryPoint") -> None:
        """Let a package register its format. If it fails, that format alone is lost."""
        try:
            loaded = entry_point.load()
            if callable(loaded):
                loaded()
            cause = None if entry_point.name in self._formats else "it registered no format of that name"
        except Exception as error:
            cause = repr(error)
        if cause:
            self._failures[entry_point.name] = f"the format {entry_point.name} from {entry_point.value} failed: {cause}"
            _log.warning("prosetree: %s", self._failures[entry_point.name])


FORMATS = _Registry()


def find_format(name: str) -> Format:
    """Return the format of this name, or raise a `FormatError` that lists those there are."""
    return FORMATS.find(name)


def register_format(
    name: str,
    *,
    read: str | Callable[..., Any] | None = None,
    write: str | Callable[..., Any] | None = None,
    kind: Kind = "text",
    suffixes: Iterable[str] = (),
    media_type: str | None = None,
    replace: bool = False,
) -> None:
    """Add a format to `loads`, `dumps`, the command line and the server. It may have one direction only.

    `read(data)` returns a document and `write(doc)` returns data. Either may be named as "module:function", to be
    imported on its first use. They are given `schema` (readers only), `on_warning` and `extensions` if they have
    parameters of those names, and any further options of the call.

    `kind` says what the data is. "text" is a `str`, decoded for the reader. "markup" is text that may declare its own
    encoding, so its reader gets the input as it was given. "json" is parsed JSON, and "binary" is `bytes`.

    The command line knows a file by one of the `suffixes`, such as ".rst", and names its output with the first.
    The server answers with `media_type`. A name that is taken is an error, unless `replace` is true.
    """
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise FormatError(f'a format\'s name must be lower-case letters, digits, "-" and "_", not {brief(name)}')
    if read is None and write is None:
        raise FormatError(f"the format {name} needs read=, write= or both")
    if not isinstance(kind, str) or kind not in _DEFAULT_MEDIA_TYPES:
        raise FormatError(f"unknown kind {brief(kind)}; expected {', '.join(_DEFAULT_MEDIA_TYPES)}")
    endings = [suffixes] if isinstance(suffixes, str) or not isinstance(suffixes, Iterable) else list(suffixes)
    for suffix in endings:
        if not isinstance(suffix, str) or not _SUFFIX.fullmatch(suffix):
            raise FormatError(f'a suffix must be a dot and a word, such as ".rst", not {brief(suffix)}')
    if media_type is not None and not (isinstance(media_type, str) and _MEDIA_TYPE.fullmatch(media_type)):
        raise FormatError(f'expected a media type, such as "text/x-rst", not {brief(media_type)}')
    reader, writer = (None if function is None else Converter(function) for function in (read, write))
    lowered = tuple(suffix.lower() for suffix in endings)
    FORMATS.add(Format(name, reader, writer, kind, lowered, media_type or _DEFAULT_MEDIA_TYPES[kind]), replace)
