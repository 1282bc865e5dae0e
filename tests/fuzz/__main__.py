"""Fuzzing the readers with atheris (`pip install atheris`). None of this is part of the default tests.

    python -m tests.fuzz TARGET CORPUS -max_total_time=300    grow the folder CORPUS; further flags are libFuzzer's
    python -m tests.fuzz TARGET CORPUS --replay               print a digest of what each of its files gives

Coverage is seen only in Python, so grow a corpus with PROSETREE_BUILD=pure. Then replay it on both builds, and `diff`
the outputs. An input that fails is saved as CORPUS-crash-...; once it is fixed, make it an ordinary test.

A target is a module in this folder with two functions. `seeds()` gives some bytes to start from, and
`read(data, on_warning)` gives what the reader makes of them, as JSON values. It may raise only a `ProsetreeError`.
"""

import gc
import hashlib
import importlib
import re
import sys
from pathlib import Path
from types import FunctionType

RANDOM_ID = re.compile(r"'[0-9a-f]{16}|'[0-9a-f]{8}-[0-9a-f-]{27}")


def outcome(target, data):
    """Return the result or the error, and the warnings."""
    from prosetree.errors import ProsetreeError

    warnings = []
    try:
        return target.read(data, warnings.append), warnings
    except ProsetreeError as error:
        return (type(error).__name__, str(error)), warnings


def replay(name, corpus):
    target = importlib.import_module(f"tests.fuzz.{name}")
    for path in sorted(corpus.iterdir()):
        said = RANDOM_ID.sub("'", ascii(outcome(target, path.read_bytes())))
        print(path.name, hashlib.sha1(said.encode()).hexdigest(), flush=True)


def fuzz(name, corpus, flags):
    import atheris

    target = importlib.import_module(f"tests.fuzz.{name}")
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in target.seeds():
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
        outcome(target, seed)  # A format's code is imported on its first use.
    # atheris's import hook would miss the modules that PROSETREE_BUILD=pure loads in place of compiled ones.
    for each in gc.get_objects():
        if type(each) is FunctionType and each.__globals__.get("__name__", "").startswith("prosetree."):
            atheris.instrument_func(each)
    defaults = ["-max_len=2000", "-timeout=60", f"-artifact_prefix={corpus}-"]
    atheris.Setup([name, str(corpus), *defaults, *flags], lambda data: outcome(target, data))
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    elif sys.argv[3:] == ["--replay"]:
        replay(sys.argv[1], Path(sys.argv[2]))
    else:
        fuzz(sys.argv[1], Path(sys.argv[2]), sys.argv[3:])
