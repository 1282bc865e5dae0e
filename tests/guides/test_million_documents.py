"""The guide's migration on a local Dask cluster: bad documents, a worker that dies, memory, and resuming."""

import gc
import json
import os
import runpy
import sqlite3
from contextlib import closing

import pytest

import prosetree
from tests.guides.pages import save_files
from tests.manual import start

pytestmark = pytest.mark.slow


def load_program(folder):
    """Return the globals of the guide's program, which a test may change."""
    save_files("million-documents.md", folder)
    return runpy.run_path(str(folder / "migrate.py"))["migrate"].__globals__


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    program = load_program(tmp_path_factory.mktemp("cluster"))
    cluster = program["local_cluster"](n_workers=2, scheduler_kwargs={"allowed_failures": 0})
    with cluster, program["Client"](cluster) as client:
        yield client


@pytest.fixture
def program(tmp_path):
    program = load_program(tmp_path)
    program["BATCH_ROWS"] = 10
    return program


@pytest.fixture
def database():
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE documents (id INTEGER PRIMARY KEY, body TEXT)")
        schema = prosetree.tiptap_schema()
        bodies = [
            prosetree.dumps(prosetree.loads(f"Text {n}", "text", schema=schema), "prosemirror") for n in range(200)
        ]
        database.executemany("INSERT INTO documents VALUES (?, ?)", enumerate(bodies))
        yield database


def converted(database):
    rows = database.execute("SELECT id, body FROM migrated WHERE error IS NULL")
    return {int(name): json.loads(body)[0]["content"][0]["text"] for name, body in rows}


def test_each_bad_document_is_named_and_the_rest_are_converted(client, program, database, capsys):
    bad = {
        3: None,
        14: "",
        15: b"\x89PNG\r\n\x1a\n\0\0",
        92: '{"type": "doc", "content": [{"type": "\\ud800"}]}',
        199: "[]",
    }
    database.executemany("UPDATE documents SET body = ?2 WHERE id = ?1", bad.items())
    program["migrate"](client, database)

    assert converted(database) == {n: f"Text {n}" for n in range(200) if n not in bad}
    assert program["report"](database) == len(bad)
    *failures, total = capsys.readouterr().out.splitlines()
    assert {int(line.partition(":")[0]) for line in failures} == set(bad)
    assert total == "195 converted, 0 of them with warnings; 5 failed"


def test_few_rows_are_read_ahead_and_an_interrupted_run_goes_on(client, program, database):
    batches, ahead = program["batches"], []

    def watched(database):
        for index, batch in enumerate(batches(database)):
            ahead.append(10 * (index + 1) - len(converted(database)))
            if index == 12:
                raise InterruptedError
            yield batch

    program["batches"] = watched
    with pytest.raises(InterruptedError):
        program["migrate"](client, database)
    assert max(ahead) == 40  # two batches for each worker

    first = database.execute("SELECT * FROM migrated").fetchall()
    assert len(first) == 90
    program["batches"] = batches
    program["migrate"](client, database)
    assert converted(database) == {n: f"Text {n}" for n in range(200)}
    assert set(first) < set(database.execute("SELECT * FROM migrated"))  # Converting again would give new block ids.


def test_large_documents_make_smaller_batches_and_the_scheduler_keeps_none(client, program, database):
    program["BATCH_BYTES"] = 300
    program["migrate"](client, database)
    gc.collect()
    assert (
        sum(type(each).__module__ == "dask._task_spec" and type(each).__name__ == "Task" for each in gc.get_objects())
        < 30
    )

    database.execute("DELETE FROM migrated")
    assert len(list(program["batches"](database))) > 60


def test_a_document_that_kills_its_worker_is_named(client, program, database):
    convert = program["convert"]
    program["convert"] = lambda body, on_warning: os._exit(1) if b'"Text 77"' in body else convert(body, on_warning)
    program["migrate"](client, database)

    assert database.execute("SELECT id, error FROM migrated WHERE error IS NOT NULL").fetchall() == [
        ("77", "its worker died")
    ]
    assert len(converted(database)) == 199


def test_the_program_runs_on_a_scheduler_whose_workers_lack_its_file(client, program, tmp_path):
    commands = f"python make_sample.py sample.db 20 && python migrate.py sample.db {client.scheduler.address}"
    output, _ = start(commands, cwd=tmp_path).communicate()
    assert output.splitlines()[-1] == "19 converted, 1 of them with warnings; 1 failed"
