import asyncio
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from prosetree import ProsetreeError
from prosetree.collab.server import ServerLimits, create_app
from tests.collab.harness import PATIENCE, eventually, running, serving, text_of, typing


def by_query(connection, doc_id):
    return connection.query_params["as"] if doc_id in ("a", "new") else "none"


async def by_query_later(connection, doc_id):
    await asyncio.sleep(0)
    return by_query(connection, doc_id)


@pytest.mark.parametrize("authorize", [by_query, by_query_later])
def test_the_callback_decides_for_each_document(memory, authorize):
    with serving(memory, authorize=authorize) as site:
        levels = "none", "read", "write"
        assert [site.request("GET", f"a?as={level}").status for level in levels] == [403, 200, 200]
        assert [site.request("PUT", f"new?as={level}").status for level in levels] == [403, 403, 201]
        assert site.request("GET", "absent?as=write").status == 403
        with site.socket("a?as=none") as stranger:
            assert stranger.welcome.keys() == {"type", "code", "message"}
            assert stranger.welcome["code"] == "forbidden"
        with site.socket("a?as=read") as reader, site.socket("a?as=write") as writer:
            assert reader.welcome["access"] == "read"
            assert reader.submit(0, [typing("r")])["code"] == "forbidden"
            writer.submit(0, [typing("w")])
            assert reader.receive()["steps"] == [typing("w")]
    assert text_of(memory) == "whello"


def test_a_callback_that_fails_or_answers_nonsense_lets_nobody_in(memory):
    with serving(memory, authorize=by_query) as site:
        assert [site.request("GET", path).status for path in ("a", "a?as=admin")] == [500, 500]
        with site.socket("a?as=admin") as peer:
            assert peer.welcome["code"] == "internal"


def test_access_can_be_taken_from_an_open_connection(memory):
    rights = {"a": "write"}
    options = {"authorize": lambda _, doc_id: rights[doc_id], "limits": ServerLimits(authorize_seconds=0.02)}
    with serving(memory, **options) as site, site.socket() as peer:
        rights["a"] = "none"
        assert peer.receive()["code"] == "forbidden"


def test_a_token_is_needed_if_there_is_one(memory):
    with serving(memory, token="sesame") as site:
        assert [site.request("GET", path).status for path in ("a", "a?token=%C3%A9", "a?token=sesame")] == [
            403,
            403,
            200,
        ]
        assert site.request("GET", "a", Authorization="Bearer sesame").status == 200
        with site.socket("a?token=sesam") as wrong, site.socket("a?token=sesame") as right:
            assert (wrong.welcome["code"], right.welcome["access"]) == ("forbidden", "write")


@pytest.mark.parametrize(("client", "status"), [(("192.0.2.1", 1), 403), (None, 403), (("::ffff:127.0.0.1", 1), 200)])
def test_an_app_without_either_answers_only_loopback(memory, client, status):
    app = create_app(memory)
    with running(pretending(app, client)) as site:
        assert site.request("GET", "a").status == status


def pretending(app, client):
    async def wrapped(scope, receive, send):
        await app({**scope, "client": client}, receive, send)

    return wrapped


def test_host_and_origin_are_checked(memory):
    with serving(memory, allowed_hosts=["Docs.test"], allowed_origins=["https://app.test/"]) as site:
        own = f"127.0.0.1:{site.port}"
        for host, origin, allowed in [
            (own, None, True),
            (own, f"http://{own}", True),
            ("localhost:1", "http://localhost:1", True),
            ("[::1]:1", None, True),
            ("docs.test", "https://docs.test", True),
            (own, "https://app.test", True),
            (own, "http://app.test", False),
            (own, "https://app.test.other.test", False),
            (own, "http://127.0.0.1:1", False),
            (own, "null", False),
            (own, "http://[", False),
            ("rebound.test", "http://rebound.test", False),
            ("localhost.rebound.test", None, False),
        ]:
            response = site.request("GET", "a", Host=host, **({"Origin": origin} if origin else {}))
            assert response.status == (200 if allowed else 403), (host, origin)
            assert handshakes(site, host, origin) is allowed, (host, origin)

        preflight = site.request("OPTIONS", "b", Origin="https://app.test", **{"Access-Control-Request-Method": "PUT"})
        assert preflight.headers["Access-Control-Allow-Origin"] == "https://app.test"


def handshakes(site, host, origin):
    """`host` is only written in the header: the connection is made beforehand, to the test's own server."""
    try:
        with connect(
            f"ws://{host}/documents/a", sock=socket.create_connection(("127.0.0.1", site.port)), origin=origin
        ):
            return True
    except InvalidStatus:
        return False


@pytest.mark.parametrize(
    "options",
    [
        {"token": ""},
        {"token": b"sesame"},
        {"authorize": "write"},
        {"allowed_hosts": "docs.test"},
        {"allowed_origins": None},
        {"limits": {}},
        {"static": "no such folder"},
    ],
)
def test_settings_that_cannot_be_meant_are_refused(memory, options):
    with pytest.raises(ProsetreeError):
        create_app(memory, **options)


@pytest.mark.parametrize("limit", [{"batch_steps": 1.5}, {"send_seconds": 0}, {"message_bytes": "1"}])
def test_a_limit_that_cannot_be_meant_is_refused(limit):
    with pytest.raises(ProsetreeError, match=next(iter(limit))):
        ServerLimits(**limit)


def test_slow_callbacks_hold_up_no_commit(memory):
    waiting, go_on = [], threading.Event()

    def authorize(connection, doc_id):
        if doc_id == "slow":
            waiting.append(doc_id)
            go_on.wait(2 * PATIENCE)
        return "write"

    with serving(memory, authorize=authorize) as site, site.socket() as peer, ThreadPoolExecutor(40) as pool:
        try:
            for _ in range(40):  # as many threads as Starlette has
                pool.submit(site.request, "GET", "slow")
            eventually(lambda: len(waiting) == 40)
            assert peer.submit(0, [typing("x")])["type"] == "accepted"
        finally:
            go_on.set()
