"""The programs and commands of a guide, for tests that try them on more than the guide's own example."""

from pathlib import Path

from tests.manual import FENCE, commands_in

GUIDES = Path(__file__).parents[2] / "docs/guides"


def blocks_of(guide):
    return list(FENCE.finditer((GUIDES / guide).read_text(encoding="utf-8")))


def save_files(guide, folder):
    for block in blocks_of(guide):
        if block["file"]:
            (folder / block["file"]).write_text(block["source"], encoding="utf-8")


def command_of(guide, beginning):
    consoles = [block["source"] for block in blocks_of(guide) if block["language"] == "console"]
    return next(command for source in consoles for command, _ in commands_in(source) if command.startswith(beginning))


def javascript_of(guide):
    return [block["source"] for block in blocks_of(guide) if block["language"] == "js"]
