"""What all tests share: hypothesis's profiles, and the settings that keep a run quick and repeatable."""

import gc
import os
import sys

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


def pytest_collection_finish():
    gc.freeze()  # The modules and the collected tests stay to the end.


@pytest.fixture(scope="session", autouse=True)
def bytecode_for_subprocesses(tmp_path_factory):
    """Where Python may not write bytecode beside the source, spare each subprocess compiling all that it imports."""
    with pytest.MonkeyPatch.context() as patch:
        if sys.dont_write_bytecode:
            folder = tmp_path_factory.getbasetemp()
            shared = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
            patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
            patch.setenv("PYTHONPYCACHEPREFIX", str(shared / "bytecode"))
        yield
