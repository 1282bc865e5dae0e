"""The examples of docs/deploying.md, which tests run with their own addresses in place of a real site's."""

import re

from tests.collab.harness import ROOT
from tests.manual import FENCE

BLOCKS = list(FENCE.finditer((ROOT / "docs/deploying.md").read_text(encoding="utf-8")))
[APP] = [block["source"] for block in BLOCKS if block["language"] == "python"]


def command_of(beginning, *changes):
    """Return the one shell command that begins so, with the first of each pair in `changes` replaced by the second."""
    scripts = "".join(block["source"] for block in BLOCKS if block["language"] == "sh")
    [command] = [each for each in re.findall(r"(?:.*\\\n)*.+", scripts) if each.startswith(beginning)]
    for old, new in changes:
        assert old in command
        command = command.replace(old, new)
    return command
