"""Calls every public function and method with each likely mistake in each parameter, and the others right.

`python -m tests.compatibility.wrong_arguments` lists the calls that end in an error that is not prosetree's.
"""

import inspect
import re
from contextlib import ExitStack
from pathlib import Path

import pycrdt

import prosetree
from prosetree import Editor, ProsetreeError, commands, conversions, loads, schema, state, transform
from prosetree.collab import Authority, open_store
from prosetree.conversions import html, markdown, outline
from prosetree.testing import Builders
from tests.compatibility.public_api import MODULES

# These open sockets, run a program, or are called only by the library itself, with values of its own making.
LEFT_OUT = re.compile(
    r"prosetree\.(cli|collab\.(client|server|stores\.base|async_authority)|testing\.strategies|django)"
)
DOC = loads("hello **world**\n\n- one\n- two\n\n|a|b|\n|-|-|\n|c|d|", "md")
SCHEMA = DOC.type.schema
BLOCKS = conversions.to_blocks(DOC)
MISTAKES = {
    "None": lambda: None,
    "str": lambda: "tiptap",
    "bytes": lambda: b"text",
    "int": lambda: 3,
    "dict": DOC.to_json,
    "spec": SCHEMA.to_json,
    "Path": lambda: Path(__file__),
    "function": lambda: prosetree.tiptap_schema,
    "blocks": lambda: list(BLOCKS),
    "JSON list": lambda: [{"type": "paragraph"}],
    "Node": lambda: DOC,
    "Schema": lambda: SCHEMA,
    "Editor": lambda: Editor(DOC),
    "EditorState": lambda: state.EditorState.create(doc=DOC),
}


def right_values(stack):
    """Return functions that make a right value, by a parameter's name or else by a word in its annotation."""
    text, bold, paragraph = SCHEMA.text("x"), SCHEMA.mark("bold"), SCHEMA.nodes["paragraph"]
    piece = DOC.slice(3, 5)
    authority = stack.enter_context(Authority(open_store("sqlite:///:memory:")))
    authority.create("doc", DOC)
    editor_state = Editor(DOC).state
    caret = state.TextSelection.create(DOC, 4, 6)
    made_once = {
        "Node": DOC,
        "Schema": SCHEMA,
        "NodeType": paragraph,
        "MarkType": bold.type,
        "Mark": bold,
        "Slice": piece,
        "Fragment": schema.Fragment.from_(text),
        "ResolvedPos": DOC.resolve(4),
        "Block": BLOCKS[0],
        "NodeRange": DOC.resolve(4).block_range(),
        "ContentMatch": paragraph.content_match,
        "Authority": authority,
        "EditorState": editor_state,
        "Selection": caret,
        "TextSelection": caret,
        "Bookmark": caret.get_bookmark(),
        "NodeSelection": state.NodeSelection.create(DOC, 1),
        "AllSelection": state.AllSelection(DOC),
        "StepMap": transform.StepMap([1, 0, 0]),
        "Mappable": transform.StepMap([1, 0, 0]),
        **dict.fromkeys(["Step", "ReplaceStep"], transform.ReplaceStep(3, 3, piece)),
        "AddMarkStep": transform.AddMarkStep(3, 5, bold),
        "RemoveMarkStep": transform.RemoveMarkStep(3, 5, bold),
        "AttrStep": transform.AttrStep(1, "id", "a"),
        "DocAttrStep": transform.DocAttrStep("frontMatter", "a"),
        "AddNodeMarkStep": transform.AddNodeMarkStep(1, bold),
        "PluginKey": state.PluginKey("key"),
        "RemoveNodeMarkStep": transform.RemoveNodeMarkStep(1, bold),
        "Plugin": state.Plugin(),
        "ReplaceAroundStep": transform.ReplaceAroundStep(2, 15, 3, 14, schema.Slice(DOC.slice(2, 15).content), 1),
        "DecorationSet": state.DecorationSet.empty,
        "PlacedNode": schema.find_block(DOC, 4),
        "HtmlProfile": html.DEFAULT_PROFILE,
        "MarkdownProfile": markdown.MarkdownProfile(),
        "Builders": Builders(SCHEMA),
        "int": 3,
        "float": 1.0,
        "bool": True,
        "str": "hello",
        "bytes": b"",
        "Any": "hello",
        "object": "hello",
        "id": BLOCKS[0].id,
        "ids": BLOCKS[0].id,
        "first_id": BLOCKS[0].id,
        "block_id": BLOCKS[0].id,
        "to": 5,
        "json_data": {"stepType": "replace", "from": 3, "to": 3, "slice": piece.to_json()},
        "PositionMapping": transform.Mapping(),
        "format": "html",
        "doc_id": "doc",
        "version": 0,
        "command": commands.split_block,
        "index": 0,
        "Sequence[OutlineBlock]": outline.to_outline(DOC),
        "Iterable[OutlineBlock]": outline.to_outline(DOC),
        "Sequence[Mark]": [bold],
        "Iterable[Mark]": [bold],
        "Iterable[Block]": BLOCKS,
        "Attrs": {},
        **dict.fromkeys(["Callable", "Visitor"], lambda *_: None),
    }
    return {name: (lambda value=value: value) for name, value in made_once.items()} | {
        "Transaction": lambda: editor_state.tr.set_selection(caret),
        "Transform": lambda: transform.Transform(DOC),
        "Mapping": lambda: transform.Mapping([transform.StepMap([1, 0, 0])]),
        "Mapping[str, Any]": dict,
        "Editor": lambda: Editor(DOC),
        "Doc": pycrdt.Doc,
        "Store": lambda: stack.enter_context(open_store("sqlite:///:memory:")),
        **dict.fromkeys(["Iterable", "Sequence", "tuple", "list"], list),
    }


def annotation_of(parameter):
    return re.sub(r"(\w+\.)+|<class '|'>", "", str(parameter.annotation))


def right_value(parameter, values):
    annotation = annotation_of(parameter)
    names = [parameter.name, annotation, annotation.split(" | ")[0], *re.findall(r"\w+", annotation)]
    return next((values[name]() for name in names if name in values), None)


def public_calls(values):
    """Yield the name of each function, class and method, with a function that gives it, bound to a new object."""
    found = {id(each): each for module in MODULES for each in [getattr(module, name) for name in module.__all__]}
    for each in found.values():
        if not callable(each) or not each.__module__.startswith("prosetree") or LEFT_OUT.match(each.__module__):
            continue
        if not inspect.isclass(each):
            yield each.__name__, lambda each=each: each
            continue
        if each.__name__ in CONSTRUCTED:
            yield each.__name__, lambda each=each: each
        for name in dir(each) if each.__name__ in values else ():
            if not name.startswith("_") and name != "close" and inspect.isroutine(getattr(each, name)):
                yield f"{each.__name__}.{name}", lambda each=each, name=name: getattr(values[each.__name__](), name)


CONSTRUCTED = {
    *("Editor", "Extension", "Schema", "Transform", "Transaction", "Authority", "Block", "Text", "Link", "Inline"),
    *("Cell", "Table", "Fragment", "Slice", "StepMap", "Mapping", "Plugin", "TextSelection", "NodeSelection"),
    *("AllSelection", "Builders", "BlockBuilders", "Document", "InputRule"),
}


def foreign_error(function, parameters, values, wrong):
    """Make one call, and return its error unless that is prosetree's own."""
    given = {each.name: right_value(each, values) for each in parameters if each.default is each.empty} | wrong
    by_position = [given.pop(each.name) for each in parameters if each.kind is each.POSITIONAL_ONLY]
    try:
        result = function(*by_position, **given)
        if inspect.isgenerator(result):
            list(result)
    except ProsetreeError:
        return None
    except Exception as error:
        return error
    return None


def is_a_mistake(name, parameter):
    """Tell whether a parameter's annotation rules out the kind of value that has this name in `MISTAKES`."""
    annotation = annotation_of(parameter)
    if name in ("str", "int", "Node") and re.match(r"\w+\[", annotation):  # a collection of them is wanted
        return True
    right = {"function": {"Callable", "Visitor", "OnWarning", "LeafText", "Skip"}, "int": {"int", "float"}}
    return right.get(name, {name}).isdisjoint(re.findall(r"\w+", annotation))


def foreign_errors():
    """Yield each call that ends in another's error, as its name, the parameter, the mistake and that error."""
    with ExitStack() as stack:
        values = right_values(stack)
        for name, bound in public_calls(values):
            parameters = [
                each for each in inspect.signature(bound()).parameters.values() if "VAR" not in each.kind.name
            ]
            if error := foreign_error(bound(), parameters, values, {}):
                yield name, "all", "right", error
                continue
            for parameter in parameters:
                for mistake, make in MISTAKES.items():
                    wrong = {parameter.name: make()} if is_a_mistake(mistake, parameter) else None
                    if wrong and (error := foreign_error(bound(), parameters, values, wrong)):
                        yield name, parameter.name, mistake, error


if __name__ == "__main__":
    for found in foreign_errors():
        print(*found[:3], repr(found[3])[:100], sep="\t")
