import asyncio
import contextlib
import inspect
import threading

import pytest

from prosetree.collab import AsyncAuthority, Authority, UnknownDocumentError
from tests.collab.harness import PATIENCE, START, is_watched, says


def test_it_has_every_method():
    methods = {name for name, _ in inspect.getmembers(Authority, inspect.isfunction) if not name.startswith("_")}
    assert {name for name in methods if not inspect.iscoroutinefunction(getattr(AsyncAuthority, name))} == {"watch"}


@pytest.mark.parametrize("sync", ["steps", "yjs"])
def test_a_slow_write_leaves_the_loop_free_and_is_watched(url, sync):
    go_on = threading.Event()

    async def main():
        async with await AsyncAuthority.open(
            url, veto=lambda batch: None if go_on.wait(PATIENCE) else "late"
        ) as shared:
            await shared.create("a", START, sync=sync)
            writing = asyncio.create_task(shared.rewrite("a", says("hello you"), user="Ann"))
            async with contextlib.aclosing(shared.watch("a", 0)) as changes:
                first = asyncio.ensure_future(anext(changes))
                await asyncio.sleep(0.05)
                go_on.set()
                assert [(each.version, each.user) for each in await first] == [((await writing).version, "Ann")]
                await shared.delete("a")
                with pytest.raises(UnknownDocumentError):
                    await anext(changes)
            assert not is_watched(shared.authority)

    asyncio.run(main())
