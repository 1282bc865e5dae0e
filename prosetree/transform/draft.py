"""Steps that are tried out on a document before anyone takes them over."""

from prosetree.errors import TransformError
from prosetree.schema import Node
from prosetree.transform.step import Step


class Draft:
    """A change that takes several steps. If one of them fails, the draft is thrown away and nothing is half done."""

    def __init__(self, doc: Node) -> None:
        self.doc = doc
        self.applied: list[tuple[Step, Node]] = []
        """Each step so far, with the document after it."""

    def apply(self, step: Step | None) -> None:
        """Apply `step` if there is one, or raise a `TransformError` if it fails."""
        if step is None:
            return
        result = step.apply(self.doc)
        if result.doc is None:
            raise TransformError(result.failed)
        self.doc = result.doc
        self.applied.append((step, result.doc))
