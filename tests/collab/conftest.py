import os
import secrets
import time

import psycopg
import pytest

from prosetree.collab import Authority, open_store
from tests.collab.harness import START


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path}/docs.db"


@pytest.fixture
def postgres_url():
    """A PostgreSQL schema of the test's own, whose name is also the application name of its connections."""
    server, name = os.environ["PROSETREE_TEST_POSTGRES"], f"test_{secrets.token_hex(6)}"
    with psycopg.connect(server, autocommit=True) as connection:
        # Notifications and locks belong to the whole database, so these tests take turns. Waiting inside the server
        # would show in `pg_locks`, which a test looks at.
        while not connection.execute("SELECT pg_try_advisory_lock(hashtext('prosetree tests'))").fetchone()[0]:
            time.sleep(0.05)
        connection.execute(f"CREATE SCHEMA {name}")
        yield f"{server}{'&' if '?' in server else '?'}options=-csearch_path%3D{name}&application_name={name}"
        connection.execute(f"DROP SCHEMA {name} CASCADE")


@pytest.fixture(params=["sqlite_url", pytest.param("postgres_url", marks=pytest.mark.postgres)])
def url(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def reopen(url):
    """Makes authorities on one database which share nothing else, as other processes would."""
    opened = []

    def make(*args, **options):
        opened.append(Authority(open_store(url), *args, **options))
        return opened[-1]

    yield make
    for each in opened:
        each.close()


@pytest.fixture
def authority(reopen):
    authority = reopen()
    authority.create("a", START)
    return authority


@pytest.fixture
def memory():
    """An authority for tests that are not about the stores."""
    with Authority(open_store("sqlite:///:memory:")) as authority:
        authority.create("a", START)
        yield authority
