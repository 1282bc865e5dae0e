"""The public API as lines of text. `python -m tests.compatibility.public_api` adds what is new to public_api.txt."""

import argparse
import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import prosetree
from prosetree.cli import _build_parser

RECORD = Path(__file__).with_name("public_api.txt")
NOT_CONSTRUCTED_BY_USERS = {
    *("ContentMatch", "Mark", "MarkType", "Node", "NodeType", "ResolvedPos", "EditorState", "Change", "Store"),
    *("DecodeContext", "EncodeContext", "HtmlProfile", "Page", "Bookmark", "Mappable", "MarkdownContext"),
    "InvalidDocument",
}
PUBLIC_ONLY_IN_PART = {"DocumentField": r"formfield", "Store": r"close|__enter__", "MarkdownProfile": r"with_\w+"}
PROTOCOLS = "__(call|contains|enter|getitem|iter|len|reversed)__"


def public_modules():
    names = [each.name for each in pkgutil.walk_packages(prosetree.__path__, "prosetree.") if "__" not in each.name]
    return [module for module in map(import_module, ["prosetree", *names]) if hasattr(module, "__all__")]


def parameters(function):
    """Return a signature without its types: `(a, b=, *, c=)`."""
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "")


def is_function(value):
    return inspect.isfunction(value) or type(value).__name__ in ("cython_function_or_method", "wrapper_descriptor")


def source_of(cls):
    """Return the text of a class, which `inspect` does not find for one in a compiled module."""
    file = Path(inspect.getfile(cls))
    if file.suffix == ".py":
        return inspect.getsource(cls)
    text = file.with_name(file.name.split(".")[0] + ".py").read_text(encoding="utf-8")
    return re.search(rf"^class {cls.__name__}\b.*?(?=^\S|\Z)", text, re.MULTILINE | re.DOTALL)[0]


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("prosetree")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    names |= {name for base in ours for name in re.findall(r"\bself\.(\w+)", source_of(base))}
    for name in names:
        if re.fullmatch(PUBLIC_ONLY_IN_PART.get(cls.__name__, rf"(?!_|args$)\w+|{PROTOCOLS}"), name):
            value = getattr(cls, name, None)
            yield f".{name}", parameters(value) if is_function(value) or inspect.ismethod(value) else ""
    if cls.__name__ not in NOT_CONSTRUCTED_BY_USERS and any(
        "__init__" in vars(base) or "__new__" in vars(base) for base in ours
    ):
        yield "", "()" if cls.__name__ == "MarkdownProfile" else parameters(cls)
    for base in cls.__mro__[1:]:
        if base in (ValueError, LookupError, IndexError) or any(base.__name__ in module.__all__ for module in MODULES):
            yield f" is a {base.__name__}", ""


def command_line():
    [commands] = [each for each in _build_parser()._actions if isinstance(each, argparse._SubParsersAction)]
    for name, command in commands.choices.items():
        yield f"$ prosetree {name}"
        yield from (f"$ prosetree {name} {flag}" for action in command._actions for flag in action.option_strings)


def describe():
    """Return each public name with its parameters. A class's members are listed under its longest name."""
    api, seen = dict.fromkeys(command_line(), ""), set()
    for module in sorted(MODULES, key=lambda module: (-len(module.__name__), module.__name__)):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            api[path] = parameters(value) if is_function(value) else ""
            if inspect.isclass(value) and value.__module__.startswith("prosetree") and value not in seen:
                seen.add(value)
                api |= {path + member: signature for member, signature in members(value)}
    return api


def recorded():
    lines = RECORD.read_text(encoding="utf-8").splitlines()
    return {name: bracket + rest for name, bracket, rest in (line.partition("(") for line in lines)}


def signature_of(text):
    namespace = {}
    exec(f"def function{text.replace('=', '=None')}: pass", namespace)
    return inspect.signature(namespace["function"])


def keeps_working(old, new):
    """Tell whether every call that fits the parameters `old` fits `new`, and means the same."""
    if not old or not new:
        return old == new or not old
    before, after = (list(signature_of(text).parameters.values()) for text in (old, new))
    by_name = {each.name: each for each in after}
    for index, each in enumerate(before):
        now = by_name.pop(each.name, None)
        if now is None or (each.default is None and now.default is not None):
            return False
        if now.kind != each.kind and not (now.kind == now.POSITIONAL_OR_KEYWORD and "VAR" not in each.kind.name):
            return False
        if each.kind <= each.VAR_POSITIONAL and after.index(now) != index:
            return False
    return all(each.default is None or "VAR" in each.kind.name for each in by_name.values())


MODULES = public_modules()

if __name__ == "__main__":
    old, new = recorded() if RECORD.exists() else {}, describe()
    kept = {name: text for name, text in old.items() if name not in new or not keeps_working(text, new[name])}
    RECORD.write_text("".join(f"{name}{text}\n" for name, text in sorted((new | kept).items())), encoding="utf-8")
