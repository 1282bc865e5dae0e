from tests.collab.harness import run_python

SCRIPT = """
import gc, sys, threading, weakref
from prosetree.cli import collector
from tests.collab.harness import eventually

class Cycle:
    def __init__(self):
        self.me = self

before = gc.get_threshold(), round(sys.getswitchinterval(), 4), threading.active_count()
collector._THRESHOLDS, collector._COUNTING_SECONDS, collector._FIRST_FULL_SECONDS = (2**30, 1, 2**30), 0, 10**6
old = Cycle()
gc.collect()
gc.disable()
young = Cycle()
with collector.short_pauses():
    old, young = weakref.ref(old), weakref.ref(young)
    gc.enable()
    eventually(lambda: young() is None)
    print(old() is None)
    growth = [object() for _ in range(sys.getallocatedblocks())]
    eventually(lambda: old() is None)
print(before == (gc.get_threshold(), round(sys.getswitchinterval(), 4), threading.active_count()))
"""


def test_young_cycles_go_by_the_clock_and_old_ones_when_memory_has_grown():
    assert run_python(SCRIPT).split() == ["False", "True"]
