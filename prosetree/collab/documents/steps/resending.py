"""Recognizing steps that a client sends again because the answer was lost. The log itself is the record."""

from collections.abc import Sequence

import attrs

from prosetree.collab.documents.base import OpenDocument
from prosetree.collab.documents.steps.batches import read_batch, sets_attribute
from prosetree.collab.records import StoredStep
from prosetree.plugins.collab import ClientId
from prosetree.schema import Node
from prosetree.schema.json_text import write_json
from prosetree.transform import Step


def count_stored(
    document: OpenDocument[StoredStep, Node], version: int, steps: Sequence[object], client_id: ClientId
) -> int:
    """Return how many of a batch's first steps the log has from this client, right after `version`."""
    stored = document.changes(version, version + len(steps))
    if not stored or stored[0].client_id != client_id:
        return 0
    sent = read_batch(document.schema.schema, steps[: len(stored)])
    for count, (step, earlier) in enumerate(zip(sent, stored, strict=True)):
        if earlier.client_id != client_id:
            return count
        if write_json(step.to_json()) != earlier.json and not _was_converted(document, step, earlier):
            return count
    return len(stored)


def _was_converted(document: OpenDocument[StoredStep, Node], step: Step, stored: StoredStep) -> bool:
    """Tell whether `step` differs from `stored` only by a value that the schema converted."""
    if not (sets_attribute(step) and sets_attribute(stored.step)):
        return False
    if attrs.evolve(step, value=stored.step.value) != stored.step:
        return False
    before = document.revision(stored.version - 1).doc
    return step.apply(before).doc == stored.step.apply(before).doc
