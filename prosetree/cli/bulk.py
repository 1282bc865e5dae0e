"""Converting a folder or JSON Lines on all cores. A bad document is reported by name, and the rest go on."""

import base64
import io
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from pathlib import Path
from typing import AnyStr, BinaryIO

import attrs
from tqdm import tqdm

import prosetree
from prosetree.cli.detect import format_by_suffix
from prosetree.cli.files import (
    about,
    display_name,
    one_line,
    open_input,
    open_output,
    read_input,
    tell,
    write_output,
)
from prosetree.cli.options import Options
from prosetree.cli.stopping import Stopped, end_with_parent, tidy_stop
from prosetree.conversions import ConversionWarning
from prosetree.conversions.decoding import decode_text, evident_encoding
from prosetree.conversions.registry import find_format
from prosetree.conversions.report import OnWarning, Reporter
from prosetree.errors import ProsetreeError
from prosetree.limits import Limits, current_limits
from prosetree.schema.json_text import parse_json, write_json

_BATCH_BYTES = 200_000
_BATCH_JOBS = 64


@attrs.frozen
class _FileJob:
    """One file of a folder. With a `refusal`, it fails with that message and is not converted."""

    name: str
    size: int
    target: Path
    refusal: str | None

    def convert(self, options: Options, on_warning: OnWarning) -> bytes:
        if self.refusal:
            raise ProsetreeError(self.refusal)
        data = options.convert(self.name, read_input(self.name), on_warning)
        self.target.parent.mkdir(parents=True, exist_ok=True)
        write_output(str(self.target), data)
        return b""


@attrs.frozen
class _LineJob:
    """A line holds a document of a JSON format as it is, and any other as a JSON string: its text, or its base64."""

    name: str
    size: int
    line: bytes

    def convert(self, options: Options, on_warning: OnWarning) -> bytes:
        text = decode_text(self.line, Reporter(on_warning), options.encoding)
        source = find_format(options.source_format) if options.source_format else None
        if text.lstrip().startswith('"'):
            data = parse_json(text)
            doc = options.load("", _from_base64(data) if source and source.is_binary else data, on_warning)
        elif source is None or source.is_json:
            doc = options.load("_.json", text, on_warning)
        else:
            raise ProsetreeError(f"expected a JSON string that holds {source.name}")
        like = None if options.like is None else options.source_to_follow(self.name, self.line)
        written = attrs.evolve(options, indent=None).dumps(doc, on_warning, like)
        if isinstance(written, bytes):
            written = base64.b64encode(written).decode()
        return (written if find_format(options.target_format).is_json else write_json(written)).encode() + b"\n"


def _from_base64(text: str) -> bytes:
    try:
        return base64.b64decode("".join(text.split()), validate=True)  # PostgreSQL's encode() breaks its lines
    except ValueError as error:
        raise ProsetreeError(f"expected a binary document as base64: {error}") from None


_Job = _FileJob | _LineJob


@attrs.frozen
class _Outcome:
    """What a job gave: its line of output, and its warnings and errors as lines for standard error."""

    output: bytes | None
    """`None` if the document failed."""
    messages: list[str]


def _convert_one(job: _Job, options: Options) -> _Outcome:
    messages: list[str] = []

    def on_warning(warning: ConversionWarning) -> None:
        if options.strict:
            raise warning
        messages.append(one_line("warning", f"{job.name}: {warning}"))

    try:
        return _Outcome(job.convert(options, on_warning), messages)
    except Exception as error:  # whatever one document does, the others must be converted
        cause = error if isinstance(error, ProsetreeError | OSError) else repr(error)
        return _Outcome(None, [*messages, one_line("error", f"{job.name}: {cause}")])


def _convert_batch(jobs: list[_Job], options: Options, limits: Limits) -> list[_Outcome]:
    options.import_extensions()  # a process that was not forked has yet to learn of the formats that they register
    with tidy_stop(), prosetree.use_limits(**attrs.asdict(limits)):
        return [_convert_one(job, options) for job in jobs]


def _batches(jobs: Iterable[_Job]) -> Iterator[list[_Job]]:
    batch: list[_Job] = []
    size = 0
    for job in jobs:
        batch.append(job)
        size += job.size
        if size >= _BATCH_BYTES or len(batch) >= _BATCH_JOBS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _outcomes(jobs: Iterable[_Job], options: Options, workers: int | None) -> Iterator[_Outcome]:
    """Convert in order, reading only as far ahead as keeps the processes busy."""
    if workers is None:
        workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else min(os.cpu_count() or 1, 61)
    batches = _batches(jobs)
    first = list(islice(batches, workers))
    if len(first) < 2:
        yield from (_convert_one(job, options) for batch in chain(first, batches) for job in batch)
        return
    pool = ProcessPoolExecutor(len(first), initializer=end_with_parent)
    pending: deque[Future[list[_Outcome]]] = deque()
    is_stopped = False
    try:
        for batch in chain(first, batches):
            pending.append(pool.submit(_convert_batch, batch, options, current_limits()))
            if len(pending) > 4 * workers:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenProcessPool:
        raise ProsetreeError("a worker process was killed, perhaps for want of memory; try fewer --jobs") from None
    except Stopped:
        is_stopped = True  # The workers follow this process when it ends, so there is nothing to wait for.
        raise
    finally:
        pool.shutdown(wait=not is_stopped, cancel_futures=True)


def _run(jobs: Iterable[_Job], total: int | None, options: Options, workers: int | None, out: BinaryIO | None) -> int:
    done = failed = 0
    tqdm.monitor_interval = 0  # no thread, as the workers may be forked
    with tqdm(total=total, unit=" documents", leave=False, disable=None, file=sys.stderr) as progress:
        for outcome in _outcomes(jobs, options, workers):
            for message in outcome.messages:
                progress.write(message, file=sys.stderr)
            if out is not None:
                out.write(b"null\n" if outcome.output is None else outcome.output)
            done += 1
            failed += outcome.output is None
            progress.update()
    if failed:
        tell("error", f"{failed:,} of {done:,} documents failed")
        if failed == done:
            raise SystemExit(1)  # nothing to show for the run, so no output file either
    return 1 if failed else 0


@tidy_stop()
def convert_folder(folder: str, output: str | None, options: Options, workers: int | None) -> int:
    """Convert the documents in and below `folder` to the same places below `output`."""
    if output is None or output == "-" or Path(output).is_file():
        raise ProsetreeError(f"{folder} is a folder, so -o must name a folder to write to")
    source, target = Path(folder), Path(output)
    paths = _documents_in(source, target, options.source_format)
    taken = {path.resolve(): f"the input {path}" for path in paths}
    suffix = next(iter(find_format(options.target_format).suffixes), f".{options.target_format}")
    jobs = []
    for path in paths:
        written = (target / path.relative_to(source)).with_suffix(suffix)
        clash = taken.setdefault(written.resolve(), f"the output of {path}")
        refusal = None if clash == f"the output of {path}" else f"writing {written} would overwrite {clash}"
        jobs.append(_FileJob(str(path), path.stat().st_size if path.exists() else 0, written, refusal))
    return _run(jobs, len(jobs), options, workers, None)


def _documents_in(source: Path, target: Path, source_format: str | None) -> list[Path]:
    """Return the files with a format's suffix, leaving out what is hidden and the folder that is written to."""

    def is_document(name: str) -> bool:
        if source_format:
            return Path(name).suffix.lower() in find_format(source_format).suffixes
        return format_by_suffix(name) is not None

    def refuse(error: OSError) -> None:
        raise error

    paths: list[Path] = []
    others: list[Path] = []
    for root, folders, names in os.walk(source, onerror=refuse):
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and Path(root, name).resolve() != target.resolve()
        )
        for name in sorted(name for name in names if not name.startswith(".")):
            (paths if is_document(name) else others).append(Path(root, name))
    if not paths:
        raise ProsetreeError(f"{source}: no file here has the suffix of {source_format or 'a known format'}")
    if others:
        tell("note", f"files passed over for their suffix: {len(others):,}, such as {others[0]}")
    return paths


@tidy_stop()
def convert_lines(path: str, output: str | None, options: Options, workers: int | None) -> int:
    """Convert JSON Lines, one output line for each document; `null` stands for one that failed."""
    replacing = output not in (None, "-") and Path(output or "").is_file()
    with open_input(path) as file, open_output(output) as out, about(path):
        failed = _run(_line_jobs(path, file), None, options, workers, out)
        if failed and replacing:
            raise ProsetreeError(f"{output} is left as it was; name a new file to get the rest")
        return failed


def check_lines(path: str, options: Options) -> int:
    """Read every document of JSON Lines, and report those that fail."""
    with open_input(path) as file, about(path):
        return _run(_line_jobs(path, file), None, options, None, None)


def _line_jobs(path: str, file: BinaryIO) -> Iterator[_Job]:
    numbered, most = enumerate(_lines(file), 1), current_limits().input_bytes
    return (
        _LineJob(f"{display_name(path)}:{number}", len(line), line)
        for number, line in numbered
        if line.strip() or len(line) > most
    )


def _bounded(readline: Callable[[int], AnyStr], line_end: AnyStr) -> Iterator[AnyStr]:
    """Yield lines. Of one that is past the limit `input_bytes`, only enough is kept for it to be refused."""
    most = current_limits().input_bytes + 1
    while line := readline(most):
        rest = line
        while len(rest) == most and not rest.endswith(line_end):
            rest = readline(most)
        yield line


def _lines(file: BinaryIO) -> Iterator[bytes]:
    """Yield lines as bytes; those of a UTF-16 or UTF-32 file are made UTF-8."""
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)  # type: ignore[type-var]
    head = buffered.peek(4096)
    encoding = evident_encoding(head[: len(head) & ~1] if len(head) > 3 else head)
    if encoding in (None, "utf-8"):
        yield from _bounded(buffered.readline, b"\n")
        return
    try:
        for line in _bounded(io.TextIOWrapper(buffered, encoding, newline="\n").readline, "\n"):
            yield line.encode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise ProsetreeError(f"the input is not valid {encoding}: {error.reason}") from None
