"""A Griffe extension that shows how to call a class that has no `__init__` in its source, such as an attrs class."""

import griffe


class Constructors(griffe.Extension):
    def on_class(self, *, cls, **_):
        if "__init__" in cls.members:
            return
        if "__new__" in cls.members:
            cls.set_member("__init__", griffe.Function("__init__", parameters=cls.members["__new__"].parameters))
        elif is_record(cls):
            records = [each for each in [*reversed(cls.mro()), cls] if is_record(each)]
            parameters = [parameter for record in records for parameter in parameters_of(record)]
            parameters.sort(key=lambda parameter: parameter.kind is griffe.ParameterKind.keyword_only)
            own = griffe.Parameter("self", kind=griffe.ParameterKind.positional_or_keyword)
            cls.set_member("__init__", griffe.Function("__init__", parameters=griffe.Parameters(own, *parameters)))


def is_record(cls):
    is_attrs = any(decorator.callable_path.startswith("attrs.") for decorator in cls.decorators)
    return is_attrs or any(str(base) == "NamedTuple" for base in cls.bases)


def keywords_of(expression):
    arguments = expression.arguments if isinstance(expression, griffe.ExprCall) else ()
    return {each.name: each.value for each in arguments if isinstance(each, griffe.ExprKeyword)}


def parameters_of(cls):
    """Yield a parameter for each field that the class itself declares."""
    of_class = {name: value for each in cls.decorators for name, value in keywords_of(each.value).items()}
    for name, field in cls.members.items():
        if not field.is_attribute or field.annotation is None or "instance-attribute" not in field.labels:
            continue
        is_call = str(field.value).startswith("attrs.field(")
        options = of_class | (keywords_of(field.value) if is_call else {"default": field.value})
        if options.get("init") != "False":
            kind = "keyword_only" if options.get("kw_only") == "True" else "positional_or_keyword"
            default = "..." if "factory" in options else options.get("default")
            yield griffe.Parameter(
                name.lstrip("_"), annotation=field.annotation, kind=griffe.ParameterKind[kind], default=default
            )
