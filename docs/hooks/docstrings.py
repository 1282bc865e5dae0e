"""A Griffe extension that finds the docstrings which a reader of the source would find, and Griffe alone does not."""

import copy

import griffe


class Docstrings(griffe.Extension):
    def on_class(self, *, cls, **_):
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


def wrapped_method(member):
    """Return `Authority.load` for `load = _in_a_thread(Authority.load)`, and None for any other kind of member."""
    value = member.value if member.is_attribute else None
    if isinstance(value, griffe.ExprCall) and str(value.function) == "_in_a_thread":
        owner, _, name = str(value.arguments[0]).partition(".")
        return member.module[owner].final_target.members[name]
    return None
