"""What all tests share: hypothesis's profiles, and the settings that keep a run quick and repeatable."""

import gc
import os
import shutil
import sys
import tempfile

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    print_blob=True,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=1500)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Hypothesis mixes the literals of every module imported so far into what it draws, and has no setting against that.
# A test would get other examples alone than in a whole run, where they would also depend on its worker's earlier tests.
providers._get_local_constants = lambda: providers._local_constants

# Most objects here are freed without the collector, which by default looks at them after every 700 allocations.
gc.set_threshold(50_000, 10, 10)

BYTECODE = pytest.StashKey[str]()


def pytest_configure(config):
    """Where Python may not write bytecode beside the source, give all processes of the run one temporary cache."""
    if not sys.dont_write_bytecode:
        return
    folder = getattr(config, "workerinput", {}).get("bytecode")
    if folder is None:
        folder = tempfile.mkdtemp(prefix="prosetree-bytecode-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
    config.stash[BYTECODE] = folder


def pytest_configure_node(node):
    node.workerinput["bytecode"] = node.config.stash.get(BYTECODE, None)


def pytest_collectstart(collector):
    """Switch to the cache no sooner than this, as it hides the bytecode that pytest was installed with."""
    if sys.dont_write_bytecode and BYTECODE in collector.config.stash:
        sys.dont_write_bytecode = False
        sys.pycache_prefix = os.environ["PYTHONPYCACHEPREFIX"] = collector.config.stash[BYTECODE]
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Have every second worker collect from the last file to the first, so that two compile half of the files each."""
    report = yield
    worker = getattr(collector.config, "workerinput", {}).get("workerid", "gw0")
    if isinstance(collector, pytest.Directory) and worker[-1] in "13579":
        report.result.reverse()
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: item.path)  # Workers must agree on the order.


def pytest_collection_finish():
    gc.freeze()  # The modules and the collected tests stay to the end.
