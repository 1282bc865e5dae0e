"""An editor's state, and how transactions lead from one to the next."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, TypeVar

from prosetree.arguments import explains_arguments
from prosetree.errors import ContentError, FormatError, PluginError, ProsetreeError, SchemaError, TransformError, brief
from prosetree.limits import with_stack
from prosetree.schema import Mark, Node, Schema
from prosetree.schema.values import Immutable
from prosetree.state.checks import listed
from prosetree.state.plugin import Plugin, PluginKey, StateField
from prosetree.state.selection import Selection, TextSelection
from prosetree.state.transaction import Transaction

MOST_ROUNDS = 100
"""How often plugins may append to each other's transactions before they are taken to be in a loop."""

_Value = TypeVar("_Value")


class _Configuration:
    """The plugins, sorted by the hooks that they have."""

    def __init__(self, plugins: Iterable[Plugin[Any]]) -> None:
        self.plugins = listed(plugins, Plugin)
        keys: set[PluginKey[Any]] = set()
        json_names = {"doc", "selection", "storedMarks"}
        for plugin in self.plugins:
            if plugin.key in keys:
                raise PluginError(f"the plugin {plugin.key.name!r} is there twice")
            keys.add(plugin.key)
            if plugin.state and plugin.state.to_json:
                if plugin.key.name in json_names:
                    raise PluginError(f"the name {plugin.key.name!r} is already in use in the state's JSON")
                json_names.add(plugin.key.name)
        self.fields = [(plugin.key, plugin.state) for plugin in self.plugins if plugin.state]
        self.filters = [(each, each.filter_transaction) for each in self.plugins if each.filter_transaction]
        self.appenders = [(each, each.append_transaction) for each in self.plugins if each.append_transaction]


class EditorState(Immutable):
    """A document, a selection, stored marks and the state of each plugin. Make one with `create` or `from_json`.

    Two states are equal if those four are. A state pickles if the functions of its plugins do.
    """

    __slots__ = ("_config", "_doc", "_selection", "_stored_marks", "_values")

    def __init__(
        self, config: _Configuration, doc: Node, selection: Selection, stored_marks: tuple[Mark, ...] | None
    ) -> None:
        self._config = config
        self._doc = doc
        self._selection = selection
        self._stored_marks = stored_marks
        self._values: dict[PluginKey[Any], Any] = {}

    @staticmethod
    @explains_arguments
    def create(
        doc: Node | None = None,
        *,
        schema: Schema | None = None,
        selection: Selection | None = None,
        stored_marks: Sequence[Mark] | None = None,
        plugins: Iterable[Plugin[Any]] = (),
    ) -> EditorState:
        """Return a state with `doc`, or else the least document of `schema`. The selection defaults to its start."""
        if doc is None and schema is not None:
            doc = schema.top_node_type.create_and_fill()
        if not isinstance(doc, Node):
            raise SchemaError(f"a state needs a document, or a schema that can make an empty one, not {brief(doc)}")
        if schema is not None and doc.type.schema is not schema:
            raise SchemaError("the document has another schema than the one given")
        if selection is not None and not (isinstance(selection, Selection) and selection.resolved_from.doc == doc):
            raise TransformError(f"expected a selection that was made for the document, not {brief(selection)}")
        marks = None if stored_marks is None else Mark.set_from(listed(stored_marks, Mark, ContentError))
        state = EditorState(_Configuration(plugins), doc, selection or Selection.at_start(doc), marks)
        return state._fill(lambda _key, field: field.init(state))

    def _fill(self, value_of: Callable[[PluginKey[Any], StateField[Any]], Any]) -> EditorState:
        for key, field in self._config.fields:
            self._values[key] = value_of(key, field)
        return self

    @property
    def doc(self) -> Node:
        """The document."""
        return self._doc

    @property
    def selection(self) -> Selection:
        """What is selected in the document."""
        return self._selection

    @property
    def stored_marks(self) -> tuple[Mark, ...] | None:
        """The marks for the next typed text, if they are not just those at the caret."""
        return self._stored_marks

    @property
    def schema(self) -> Schema:
        """The document's schema."""
        return self._doc.type.schema

    @property
    def plugins(self) -> tuple[Plugin[Any], ...]:
        """The plugins, in the order in which their hooks are called."""
        return self._config.plugins

    @property
    def tr(self) -> Transaction:
        """A new transaction that starts from this state."""
        return Transaction(self)

    def apply(self, tr: Transaction) -> EditorState:
        """Return the state after `tr` and whatever plugins append to it; this state if a plugin filters it out."""
        return self.apply_transaction(tr)[0]

    @with_stack
    def apply_transaction(self, tr: Transaction) -> tuple[EditorState, list[Transaction]]:
        """Return what `apply` does, and the transactions that were applied: none if `tr` was filtered out.

        Each appended one has `tr` as its metadata "appendedTransaction". Plugins that never stop appending to each
        other's transactions raise a `PluginError`.
        """
        if not isinstance(tr, Transaction):
            raise TransformError(f"expected a transaction, from a state's `tr`, not {brief(tr)}")
        if not self._admits(tr, None):
            return self, []
        applied, states = [tr], [self, self._after(tr)]
        # The appenders take turns, round and round. `states[n]` is the state before `applied[n]`, and each appender has
        # read the first `read[index]` transactions. It is over when the turn comes to one that has nothing to read,
        # because all the others have had their turn since it had its own.
        appenders = self._config.appenders
        read = [0] * len(appenders)
        authors: list[str] = []
        for turn, index in enumerate(cycle(range(len(appenders)))):
            first, state = read[index], states[-1]
            if first == len(applied):
                break
            plugin, append = appenders[index]
            extra = append(applied[first:], states[first], state)
            if extra is not None and state._admits(_as_appended(extra, tr, plugin), plugin):
                applied.append(extra)
                states.append(state._after(extra))
                authors.append(plugin.key.name)
                if turn >= MOST_ROUNDS * len(appenders):
                    names = ", ".join(sorted(set(authors[len(authors) // 2 :])))
                    raise PluginError(f"plugins still append transactions after {MOST_ROUNDS} rounds: {names}")
            read[index] = len(applied)
        return states[-1], applied

    def _admits(self, tr: Transaction, author: Plugin[Any] | None) -> bool:
        """Tell whether the plugins' filters let `tr` through. The plugin that appended it is not asked."""
        filters = self._config.filters
        return not filters or all(admits(tr, self) for plugin, admits in filters if plugin is not author)

    def _after(self, tr: Transaction) -> EditorState:
        """Return the state after this one transaction, with no filter and nothing appended."""
        if tr.before is not self._doc and tr.before != self._doc:
            raise TransformError("the transaction started from another document than this state's; use the latest .tr")
        selection, marks = tr.selection, tr.stored_marks
        if marks is not None and not (isinstance(selection, TextSelection) and selection.empty):
            marks = None
        state = EditorState(self._config, tr.doc, selection, marks)
        old_values, new_values = self._values, state._values
        for key, field in self._config.fields:
            new_values[key] = field.apply(tr, old_values[key], self, state)
        return state

    def reconfigure(self, plugins: Iterable[Plugin[Any]]) -> EditorState:
        """Return this state with other plugins. Those whose key was here before keep their state."""
        state = EditorState(_Configuration(plugins), self._doc, self._selection, self._stored_marks)
        return state._fill(lambda key, field: self._values[key] if key in self._values else field.init(state))

    def to_json(self) -> dict[str, Any]:
        """Return ProseMirror's JSON for this state, with the state of each plugin that has a `to_json`."""
        result = {"doc": self._doc.to_json(), "selection": self._selection.to_json()}
        marks = {} if self._stored_marks is None else {"storedMarks": [mark.to_json() for mark in self._stored_marks]}
        fields = {key.name: field.to_json(self._values[key]) for key, field in self._config.fields if field.to_json}
        return result | marks | fields

    @staticmethod
    def from_json(schema: Schema, json_data: Any, *, plugins: Iterable[Plugin[Any]] = ()) -> EditorState:
        """Read what `to_json` wrote. A plugin that finds nothing of its own there starts afresh."""
        if not isinstance(schema, Schema):
            raise SchemaError(f"expected a schema and then the JSON, not {brief(schema)}")
        if not isinstance(json_data, Mapping):
            raise FormatError(f"a state must be a JSON object, not {brief(json_data)}")
        doc = _read(json_data, "doc", lambda data: _read_doc(schema, data))
        selection = _read(json_data, "selection", lambda data: Selection.from_json(doc, data))
        marks = _read(json_data, "storedMarks", lambda data: _read_marks(schema, data))
        state = EditorState(_Configuration(plugins), doc, selection, marks)

        def value_of(key: PluginKey[Any], field: StateField[Any]) -> Any:
            if (from_json := field.from_json) and key.name in json_data:
                return _read(json_data, key.name, lambda data: from_json(data, state))
            return field.init(state)

        return state._fill(value_of)

    def _nesting(self) -> int:
        return self.doc._nesting()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, EditorState) and self._parts() == other._parts())

    def _parts(self) -> tuple[object, ...]:
        values = [(key.name, value) for key, value in self._values.items()]
        return self._selection, self._stored_marks, self._doc, values

    def __hash__(self) -> int:
        return hash((self._selection, self._doc.node_size))

    def __repr__(self) -> str:
        return f"<EditorState {self._doc!r}, {self._selection!r}>"


def _as_appended(extra: object, cause: Transaction, author: Plugin[Any]) -> Transaction:
    if not isinstance(extra, Transaction):
        raise PluginError(f"the plugin {author.key.name!r} appended {brief(extra)}, not a transaction")
    return extra.set_meta("appendedTransaction", cause)


def _read(data: Mapping[str, Any], name: str, read: Callable[[Any], _Value]) -> _Value:
    try:
        return read(data.get(name))
    except ProsetreeError as error:
        raise error.within(name) from None


def _read_doc(schema: Schema, data: object) -> Node:
    doc = schema.node_from_json(data)
    if doc.type is not schema.top_node_type:
        raise ContentError(f"expected a {schema.top_node_type.name} node, not {doc.type.name}")
    doc.check()
    return doc


def _read_marks(schema: Schema, data: object) -> tuple[Mark, ...] | None:
    if data is None:
        return None
    if not isinstance(data, list):
        raise FormatError(f"expected a list of marks, not {brief(data)}")
    return Mark.set_from(map(schema.mark_from_json, data))
