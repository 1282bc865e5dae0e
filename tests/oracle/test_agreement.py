import gzip
import json
import os
import random

import pytest

from tests.oracle import SCHEMAS
from tests.oracle.check import check
from tests.oracle.random_schemas import random_schema
from tests.oracle.record import SAMPLE, generate


def sample():
    return gzip.decompress(SAMPLE.read_bytes()).splitlines()


def test_the_recorded_sample_agrees():
    counts, wrong = check(sample())
    assert wrong[:1] == []
    assert counts.total() > 7_000


def test_a_different_answer_is_noticed():
    schema, doc, *cases = map(json.loads, sample()[:40])
    case = next(case for case in cases if case.get("want", {}).get("steps"))
    case["want"]["steps"].pop()
    _, wrong = check(map(json.dumps, [schema, doc, case]))
    assert [found["kind"] for found in wrong] == [case["kind"]]


@pytest.mark.node
@pytest.mark.parametrize(("documents", "width"), [(100, 4), (1, 300)], ids=["narrow", "wide"])
@pytest.mark.parametrize("schema_name", SCHEMAS)
def test_fresh_cases_agree(schema_name, documents, width):
    seed = int(os.environ.get("PROSETREE_ORACLE_SEED") or random.randrange(2**31))
    print(f"to repeat this run: PROSETREE_ORACLE_SEED={seed}")
    counts, wrong = check(generate(SCHEMAS[schema_name], seed, documents, width))
    assert wrong[:1] == [], f"{len(wrong)} cases differ with seed {seed}"
    assert counts.total() > 50 * documents


@pytest.mark.node
@pytest.mark.parametrize("batch", range(4))
def test_fitting_agrees_in_random_schemas(batch):
    seed = int(os.environ.get("PROSETREE_ORACLE_SEED") or random.randrange(2**31)) + batch
    print(f"to repeat this run: PROSETREE_ORACLE_SEED={seed - batch}")
    counts, wrong = check(generate(random_schema(seed), seed, 25, focus="fitting"))
    assert wrong[:1] == [], f"{len(wrong)} cases differ"
    assert counts.total() == 1_500
