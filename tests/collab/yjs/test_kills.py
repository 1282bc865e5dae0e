"""What was acknowledged or passed on is stored, whenever the server is killed."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from websockets.exceptions import ConnectionClosed

from prosetree.collab import Authority, open_store
from prosetree.collab.protocol import yjs as wire
from tests.collab.harness import START, eventually, run_sql, server_process, text_of
from tests.collab.yjs.peers import provider

AHEAD = 5


def type_until_cut_off(site, doc_id, name, acknowledged, joined):
    """Keep several updates under way, and note each one that is acknowledged."""
    with suppress(ConnectionClosed, ConnectionError), provider(site, "hocuspocus", doc_id) as peer:
        joined.append(name)
        for number in range(100_000):
            peer.send(wire.Update(peer.type(f"<{name}.{number}😀>")))
            if number >= AHEAD:
                assert peer.next(wire.SyncStatus).saved
                acknowledged.append(f"<{name}.{number - AHEAD}😀>")


def listen_until_cut_off(site, doc_id, joined):
    """Return the text that had been passed on."""
    with provider(site, "y-websocket", doc_id) as peer, suppress(ConnectionClosed, ConnectionError):
        joined.append("listener")
        peer.next(wire.Pong)
    return peer.text


@pytest.mark.slow
def test_twenty_kills_under_load_lose_no_acknowledged_update(url):
    chance, acknowledged = random.Random(7), {"a": [], "b": []}
    with Authority(open_store(url)) as authority:
        for doc_id in acknowledged:
            authority.create(doc_id, START, sync="yjs")
    for kill in range(20):
        enough = {doc_id: len(words) + 80 for doc_id, words in acknowledged.items()}  # well past a snapshot in all
        joined = []
        with ThreadPoolExecutor(5) as pool, server_process(url) as site:
            listener = pool.submit(listen_until_cut_off, site, "a", joined)
            writers = [
                pool.submit(type_until_cut_off, site, doc_id, f"{kill}.{index}", acknowledged[doc_id], joined)
                for index, doc_id in enumerate("aabb")
            ]
            eventually(lambda: all(len(acknowledged[doc_id]) >= enough[doc_id] for doc_id in "ab"))  # noqa: B023
            eventually(lambda: len(joined) == 5)  # noqa: B023
            time.sleep(chance.uniform(0, 0.2))
            assert not any(writer.done() for writer in writers)
            site.process.kill()
            for writer in writers:
                writer.result()

        with Authority(open_store(url)) as authority:
            for doc_id, words in acknowledged.items():
                stored = text_of(authority, doc_id).replace(">", "> ").split()
                heard = listener.result().replace(">", "> ").split() if doc_id == "a" else []
                assert {*words, *heard} <= set(stored)
                assert len(set(stored)) == len(stored)
    assert run_sql(url, "SELECT 1 FROM prosetree_update_packs")  # so compaction was under way too
    if url.startswith("sqlite"):
        assert run_sql(url, "PRAGMA integrity_check") == [("ok",)]
