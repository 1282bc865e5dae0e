"""The editor's methods. Each finds the right command, runs it in a transaction, and dispatches that."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Concatenate, Literal, ParamSpec, TypeAlias, TypeVar, overload

from prosetree import commands, plugins
from prosetree.commands.command import ON_WARNING
from prosetree.commands.rewrite.conflicts import OnConflict
from prosetree.commands.text.clipboard import slice_to_paste
from prosetree.commands.text.nested_pasting import excerpt_schema
from prosetree.commands.text.search import Pattern, Replacement
from prosetree.commands.tree.selection import in_carrier
from prosetree.conversions import Block, Table, from_blocks, to_blocks
from prosetree.conversions.blocks.model import InlineLike
from prosetree.conversions.formats import dumps, loads
from prosetree.conversions.paste import Clipboard, normalize_slice
from prosetree.conversions.report import OnWarning
from prosetree.conversions.translation import adopted, checked_schema
from prosetree.editor.block_list import BlockList
from prosetree.editor.defaults import default_plugins, given_plugins, initial_state, names_left_out
from prosetree.editor.dispatcher import Dispatcher
from prosetree.editor.extension import Extension, Extensions
from prosetree.errors import ContentError, PluginError, SchemaError, brief
from prosetree.inspection.notebook import notebook_html
from prosetree.limits import with_stack
from prosetree.plugins.history import as_own_event
from prosetree.plugins.keymap import check_key, normalize_key
from prosetree.plugins.unique_ids import free_ids
from prosetree.schema import Fragment, Node, ResolvedPos, Schema, Slice
from prosetree.schema.blocks.ids import new_id
from prosetree.schema.blocks.positions import has_blocks
from prosetree.schema.blocks.spec import is_block_schema
from prosetree.state import Decoration, DecorationSet, EditorState, Plugin, Selection, TextSelection, Transaction

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_Ids: TypeAlias = str | Iterable[str]
_Blocks: TypeAlias = Block | Iterable[Block]


class Editor(Dispatcher):
    """A document of any schema, and all the ways to edit it. An edit that raises leaves the editor as it was.

    Without `doc` it starts empty, under `schema` or else the block schema.
    `plugins` come before the default ones, and replace those with the same key, as `history(depth=10)` does. `without`
    names default plugins to leave out. Blocks of `doc` that lack an id of their own get one from `make_id`.
    `on_warning` hears of whatever an edit or a conversion has to drop; without it, that is logged.

    `copy.copy` and pickling give an independent editor with the same state and history, and no listeners.
    """

    def __init__(
        self,
        doc: Node | None = None,
        *,
        schema: Schema | None = None,
        extensions: Iterable[Extension] = (),
        plugins: Iterable[Plugin[Any]] = (),
        without: Iterable[str] = (),
        make_id: Callable[[], str] = new_id,
        paragraph_after_heading: bool = True,
        on_warning: OnWarning | None = None,
    ) -> None:
        if on_warning is not None and not callable(on_warning):
            raise PluginError(f"on_warning must be a function that takes a warning, not {brief(on_warning)}")
        self._on_warning = on_warning
        self._clipboard: Clipboard | None = None
        self._extensions = Extensions(extensions)
        self._make_id = make_id
        doc = self._extensions.adopt(_first_document(doc, schema, self._extensions))
        given = given_plugins(plugins, self._extensions)
        defaults = default_plugins(doc.type.schema, self._extensions, make_id, paragraph_after_heading)
        left_out, replaced = names_left_out(without, defaults, doc.type.schema), {plugin.key for plugin in given}
        kept = [plugin for plugin in defaults if plugin.key not in replaced and plugin.key.name not in left_out]
        super().__init__(initial_state(doc, given + kept, None if "unique-ids" in left_out else make_id))

    @property
    def doc(self) -> Node:
        """The present document. It is immutable, and cheap to keep."""
        return self._state.doc

    @property
    def schema(self) -> Schema:
        """The document's schema."""
        return self._state.schema

    @property
    def selection(self) -> Selection:
        """What is selected, or where the caret is."""
        return self._state.selection

    @property
    def blocks(self) -> Sequence[Block]:
        """The top-level blocks as they are now. They are converted as they are asked for, so indexing is cheap.

        Under a schema without containers, such as Tiptap's, the whole document is converted each time.
        """
        return BlockList(self.doc) if has_blocks(self.schema) else to_blocks(self.doc, on_warning=self._on_warning)

    def get_block(self, id: str) -> Block:
        """Return the block with this id, at any depth, or raise an `UnknownBlockError`."""
        return commands.get_block(self.doc, id)

    @with_stack
    def decorations(self) -> list[Decoration]:
        """Return what all plugins would have a view show, for the `decorations` option of "editor-html"."""
        sets = [_returned(find(self._state), DecorationSet, "decorations") for find in self._hooks("decorations")]
        return [decoration for each in sets for decoration in each]

    def _hooks(self, name: str) -> list[Callable[..., Any]]:
        return [hook for plugin in self._state.plugins if (hook := getattr(plugin.props, name))]

    def _start(self, on_warning: OnWarning | None = None) -> Transaction:
        """Return a new transaction whose commands know where to send their warnings."""
        on_warning = on_warning or self._on_warning
        return self._state.tr.set_meta(ON_WARNING, on_warning) if on_warning else self._state.tr

    def _id_source(self) -> Callable[[], str]:
        return new_id if self._make_id is new_id else free_ids(self.doc, self._make_id).__next__

    @with_stack
    def __repr__(self) -> str:
        return f"<Editor {self.blocks if has_blocks(self.schema) else brief(self.doc)!s}>"

    def _repr_html_(self) -> str | None:
        return notebook_html(self.doc, **self._extensions.format_options("html"))

    # Commands

    @with_stack
    def run(
        self,
        command: Callable[Concatenate[Transaction, _Arguments], bool],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> bool:
        """Run a command as an undo step of its own, and return whether it did anything."""
        tr = as_own_event(self._start())
        return bool(_checked_command(command)(tr, *args, **kwargs)) and self.dispatch(tr)

    def can(
        self,
        command: Callable[Concatenate[Transaction, _Arguments], bool],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> bool:
        """Tell whether a command applies, without running it."""
        return commands.can(self._state, _checked_command(command), *args, **kwargs)

    def undo(self) -> bool:
        """Take back the last undo step, and return whether there was one."""
        return self.run(plugins.undo)

    def redo(self) -> bool:
        """Make the last undone step again, and return whether there was one."""
        return self.run(plugins.redo)

    # Blocks

    def insert_blocks(
        self, blocks: _Blocks, *, before: str | None = None, after: str | None = None, into: str | None = None
    ) -> list[Block]:
        """Insert blocks beside a block, or as its last children, and return them with their ids.

        With no place they go at the end of the document, but before an empty paragraph there.
        """
        if before is None and after is None and into is None and has_blocks(self.schema):
            last = self.doc.child(0).last_child
            if last and last.node_size == 4 and last.child(0).type.name == "paragraph":
                before = last.attrs["id"]
        return self._insert(commands.insert_blocks, blocks, before=before, after=after, into=into)

    def replace_blocks(self, ids: _Ids, blocks: _Blocks) -> list[Block]:
        """Put blocks in place of others and their children, and return them with their ids."""
        return self._insert(commands.replace_blocks, ids, blocks)

    def _insert(self, command: Callable[..., bool], *args: Any, **place: str | None) -> list[Block]:
        with self.transaction():
            tr = self._start()
            if command(tr, *args, make_id=self._id_source(), **place):
                self.dispatch(tr)
            return [self.get_block(block_id) for block_id in tr.get_meta("insertedIds") or ()]

    def update_block(
        self,
        id: str,
        *,
        type: str | None = None,
        content: InlineLike | Table | None = None,
        props: Mapping[str, Any] | None = None,
        children: Iterable[Block] | None = None,
    ) -> bool:
        """Change what is given of a block, and return whether that made a difference.

        `props` are merged into the block's own; `None` as a value resets one.
        """
        changes: dict[str, Any] = {"type": type, "content": content, "props": props, "children": children}
        return self.run(commands.update_block, id, make_id=self._id_source(), **changes)

    def remove_blocks(self, ids: _Ids | None = None) -> bool:
        """Remove blocks with their children; with no ids, the selected ones."""
        return self.run(commands.remove_blocks, ids)

    def move_blocks(
        self,
        ids: _Ids,
        *,
        before: str | None = None,
        after: str | None = None,
        into: str | None = None,
        depth: int | None = None,
    ) -> bool:
        """Move blocks with their children, and return whether that was possible. See the command of this name."""
        return self.run(commands.move_blocks, ids, before=before, after=after, into=into, depth=depth)

    def nest_blocks(self, ids: _Ids | None = None) -> bool:
        """Make blocks, or with no ids the selected ones, children of the block before them, if there is one."""
        return self.run(commands.nest_blocks, ids)

    def unnest_blocks(self, ids: _Ids | None = None) -> bool:
        """Lift blocks, or with no ids the selected ones, out of their parent, if they have one."""
        return self.run(commands.unnest_blocks, ids)

    # The whole text

    def set_content(
        self,
        doc: Node,
        *,
        base: Node | None = None,
        on_conflict: OnConflict | None = None,
        suggest: bool | Literal["text"] = False,
        author: str | None = None,
    ) -> Transaction:
        """Go to `doc` in small steps, and return the transaction that holds them. See the command of this name."""
        adopt = self._extensions.adopt
        tr = as_own_event(self._start()).set_meta("trailingBlock", False)
        base = None if base is None else adopt(base)
        if commands.set_content(tr, adopt(doc), base=base, on_conflict=on_conflict, suggest=suggest, author=author):
            with self.transaction():  # so that a refusal raises
                self.dispatch(tr)
        return tr

    @with_stack
    def insert_content(
        self,
        content: object,
        format: str | None = None,
        *,
        at: int | None = None,
        to: int | None = None,
        **options: Any,
    ) -> bool:
        """Insert content at a position, or in place of the range from `at` to `to`, or else of the selection.

        With a `format`, the content is read as `loads` reads it, with its `options`. Without one it is a document of
        any schema, a node, or blocks. "prosemirror" also takes the parsed JSON of nodes. See the command of this name.
        """
        given: Sequence[Any] = content if isinstance(content, list | tuple) else [content]
        schema = excerpt_schema(self.schema)
        if format == "prosemirror" and all(_is_node_json(each, schema) for each in given):
            content = Fragment([schema.node_from_json(each) for each in given])
        elif format is not None:
            content = loads(content, format, schema=schema, **self._format_options(format) | options)
        elif options:
            raise ContentError(f"{min(options)}= is an option for reading a format, and no format is given")
        elif all(isinstance(each, Block) for each in given):
            content = from_blocks(given, schema=schema, on_warning=self._on_warning)
        if not isinstance(content, Node | Fragment | Slice):
            raise ContentError(f'say which format {brief(content)} is in, as in insert_content(data, "markdown")')
        return self.run(commands.insert_content, content, at=at, to=to)

    def find(self, pattern: Pattern, *, from_: int = 0, to: int | None = None) -> list[commands.TextMatch]:
        """Return the matches of a literal string or a compiled expression, across marks."""
        return commands.find(self.doc, pattern, from_=from_, to=to)

    def replace_text(
        self,
        pattern: Pattern,
        replacement: Replacement,
        *,
        from_: int = 0,
        to: int | None = None,
        count: int | None = None,
    ) -> int:
        """Replace matches, keeping their formatting, and return how many. See the command of this name."""
        tr = as_own_event(self._start())
        replaced = commands.replace_text(tr, pattern, replacement, from_=from_, to=to, count=count)
        return replaced if tr.doc_changed and self.dispatch(tr) else 0

    # What a person does

    def select(self, anchor: int, head: int | None = None) -> None:
        """Place the caret, or select text. A position outside text moves to the nearest one inside.

        One between the halves of a character such as an emoji moves outwards; a caret, past the character.
        """
        start = self.doc.resolve(anchor)
        end = start if head is None else self.doc.resolve(head)
        start, end = _whole_character(start, start.pos >= end.pos), _whole_character(end, end.pos >= start.pos)
        self.dispatch(self._state.tr.set_selection(TextSelection.between(start, end, skip=in_carrier)))

    def select_blocks(self, first_id: str, last_id: str | None = None) -> None:
        """Select one block, or all from one to another."""
        self.run(commands.select_blocks, first_id, last_id)

    def type(self, text: str) -> bool:
        """Type text character by character, so that input rules apply; a line end is Enter.

        Return whether any of it had an effect.
        """
        if not isinstance(text, str):
            raise ContentError(f"expected text to type, not {brief(text)}")
        if len(text) == 1:
            return self._type_character(text)
        with self._as_one_change():
            return any([self._type_character(character) for character in text.replace("\r\n", "\n")])  # noqa: C419

    def _type_character(self, character: str) -> bool:
        if character in "\r\n":
            return self.press("Enter")
        if tr := self._handle("handle_text_input", character):
            return self.dispatch(tr)
        tr = self._start()
        return commands.insert_text(tr, character) and self.dispatch(tr.set_meta("typed", character))

    @with_stack
    def press(self, key: str) -> bool:
        """Press a key, such as "Enter" or "Mod-b", and return whether it did anything.

        If no plugin handles it, a plain character is typed, and Mod-c, Mod-x and Mod-v use the editor's own clipboard.
        A name that no keyboard has and no plugin knows, such as "Bakspace", raises a `PluginError`.
        """
        name, key = key, normalize_key(key)
        if tr := self._handle("handle_key", key):
            return self.dispatch(tr)
        if key in ("Mod-c", "Mod-x"):
            return (self.copy() if key == "Mod-c" else self.cut()) is not None
        if key == "Mod-v":
            return self._clipboard is not None and self.paste(self._clipboard)
        check_key(name, self._state.plugins)
        return len(key) == 1 and key not in "\r\n" and self._type_character(key)

    def _handle(self, hook_name: str, event: object, on_warning: OnWarning | None = None) -> Transaction | None:
        """Return the transaction of the first plugin that handles an event."""
        for handle in self._hooks(hook_name):
            if handle(tr := self._start(on_warning), event):
                return tr
        return None

    @with_stack
    def copy(self) -> Clipboard | None:
        """Return the selection as a slice, as HTML and as text, and keep it for Mod-v; `None` if there is none."""
        copied = commands.copy(self._state, on_warning=self._on_warning)
        self._clipboard = copied or self._clipboard
        return copied

    @with_stack
    def cut(self) -> Clipboard | None:
        """Delete the selection, and return what `copy` would have; `None` if nothing was deleted."""
        tr = as_own_event(self._start())
        if not (commands.cut(tr) and self.dispatch(tr)):
            return None
        copied: Clipboard = tr.get_meta("clipboard")
        self._clipboard = copied
        return copied

    @with_stack
    def paste(
        self,
        content: Clipboard | Slice | None = None,
        *,
        html: str | None = None,
        markdown: str | None = None,
        text: str | None = None,
        join_groups: bool = True,
        on_warning: OnWarning | None = None,
    ) -> bool:
        """Paste what was copied, or else the first of `html`, `markdown` and `text` that holds anything.

        With `join_groups`, a bare list or group becomes the children of a childless block before it.
        """
        options = {"html": html, "markdown": markdown, "text": text, **self._extensions.clipboard_options()}
        slice = slice_to_paste(self._start(on_warning), content, join_groups=join_groups, **options)
        if not join_groups and is_block_schema(self.schema):
            slice = normalize_slice(slice, join_groups=False)
        for transform in self._hooks("transform_pasted"):
            slice = _returned(transform(self._state, slice), Slice, "transform_pasted")
        tr = self._handle("handle_paste", slice, on_warning)
        if tr is None:
            tr = self._start(on_warning)
            if not commands.paste(tr, slice):
                return False
        return self.dispatch(as_own_event(tr).set_meta("paste", True))

    # Formats

    def loads(self, data: Any, format: str, **options: Any) -> Node:
        """Return a document as `prosetree.loads` does, with the extensions' types and syntax. It changes nothing."""
        return loads(data, format, schema=self.schema, **self._format_options(format) | options)

    @overload
    def dumps(self, format: Literal["yjs"], **options: Any) -> bytes: ...
    @overload
    def dumps(self, format: str, **options: Any) -> str: ...
    def dumps(self, format: str, **options: Any) -> str | bytes:
        """Write the document as `prosetree.dumps` does, with the extensions' syntax."""
        written: str | bytes = dumps(self.doc, format, **self._format_options(format) | options)
        return written

    def _format_options(self, format: str) -> dict[str, Any]:
        return {"on_warning": self._on_warning, **self._extensions.format_options(format)}


def _first_document(doc: Node | None, schema: Schema | None, extensions: Extensions) -> Node:
    schema = None if schema is None else checked_schema(schema)
    if doc is None:
        return EditorState.create(schema=schema or extensions.schema).doc
    doc = doc if schema is None else adopted(doc, schema)
    if schema is not None and isinstance(doc, Node) and doc.type.schema is not schema:
        raise SchemaError("the document is under another schema than the one given; give only one of the two")
    return doc


def _is_node_json(value: object, schema: Schema) -> bool:
    """Tell whether a value is the parsed JSON of a node that is not a whole document."""
    return isinstance(value, dict) and value.get("type") != schema.top_node_type.name


def _checked_command(command: Callable[..., bool]) -> Callable[..., bool]:
    if not callable(command):
        raise PluginError(f"expected a command, such as `commands.split_block`, not {brief(command)}")
    return command


def _returned(value: object, kind: type[_Value], hook_name: str) -> _Value:
    if not isinstance(value, kind):
        raise PluginError(f"a plugin's {hook_name} must return a {kind.__name__}, not {brief(value)}")
    return value


def _whole_character(at: ResolvedPos, forward: bool) -> ResolvedPos:
    """Return `at`, or the position beside it if it is between the two halves of a character."""
    if at.text_offset and len(at.parent.text_between(at.parent_offset - 1, at.parent_offset + 1)) == 1:
        return at.doc.resolve(at.pos + (1 if forward else -1))
    return at
