"""A Griffe extension that finds the members and docstrings that a reader of the source would, and Griffe does not."""

import ast
import copy
from itertools import pairwise

import griffe


class Docstrings(griffe.Extension):
    def on_class_members(self, *, node, cls, **_):
        """Add the attributes that are set outside the body of `__init__`."""
        for method in ast.walk(node):
            if isinstance(method, ast.FunctionDef):
                for statement, following in pairwise([*method.body, None]):
                    for name in attributes_set_by(statement):
                        if name not in cls.members:
                            cls.set_member(
                                name, griffe.Attribute(name, lineno=statement.lineno, docstring=docstring_in(following))
                            )

    def on_class(self, *, cls, **_):
        """Give a method that has no docstring that of the method which it wraps or overrides."""
        for name, member in list(cls.members.items()):
            if member.is_alias or member.docstring:
                continue
            if method := wrapped_method(member):
                method = copy.copy(method)
                method.labels = {"async"}
                cls.set_member(name, method)
            else:
                inherited = (base.members[name].docstring for base in cls.mro() if name in base.members)
                member.docstring = next(filter(None, inherited), None)

    def on_package(self, *, pkg, **_):
        """Where a public function has the name of its module, as `plugins.history` does, show the function."""
        for package in pkg.modules.values():
            exported = {name: package.members[name] for name in package.exports or ()}
            targets = {name: each.final_target if each.is_alias else each for name, each in exported.items()}
            for name, target in targets.items():
                if target.is_module:
                    package.members[f"_{name}"] = target  # so that its classes are still visited
                    package.members[name] = griffe.Alias(name, target.members[name], parent=package)


def attributes_set_by(statement):
    parts = ast.walk(statement) if isinstance(statement, ast.Assign | ast.AnnAssign) else ()
    assigned = [part for part in parts if isinstance(part, ast.Attribute) and isinstance(part.ctx, ast.Store)]
    return [part.attr for part in assigned if ast.unparse(part.value) == "self"]


def docstring_in(statement):
    is_text = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    return griffe.Docstring(statement.value.value) if is_text else None


def wrapped_method(member):
    """Return `Authority.load` for `load = _in_a_thread(Authority.load)`, and None for any other kind of member."""
    value = member.value if member.is_attribute else None
    if isinstance(value, griffe.ExprCall) and str(value.function) == "_in_a_thread":
        owner, _, name = str(value.arguments[0]).partition(".")
        return member.module[owner].final_target.members[name]
    return None
