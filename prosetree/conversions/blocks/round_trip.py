"""Helpers of the formats that must come back from a document unchanged: the outline and BlockNote's JSON."""

import json
import zlib

from prosetree.conversions.report import Reporter
from prosetree.schema import NodeType, Schema
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.blocks.spec import is_users_type


def checksum(value: object) -> int:
    """Return a number for a JSON value, by which data that was kept for that value can tell that it has been edited."""
    return zlib.crc32(json.dumps(value, sort_keys=True).encode())


def claim_id(wanted: str | None, taken: set[str], report: Reporter) -> str:
    """Return `wanted`, or a new id if it is missing or in `taken`, and add the result to `taken`."""
    block_id = wanted if wanted and wanted not in taken else new_id()
    if wanted and block_id != wanted:
        report("duplicate-id", f"the id {wanted!r} is in use, so this block got another", block_id=block_id)
    taken.add(block_id)
    return block_id


def added_types(schema: Schema, group: str) -> dict[str, NodeType]:
    """Return the node types in `group` that `schema` adds to the block schema."""
    return {name: kind for name, kind in schema.nodes.items() if kind.is_in_group(group) and is_users_type(kind)}
