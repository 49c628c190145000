"""A Griffe extension that prepares docstrings and signatures for the reference."""

import re

import griffe

EXAMPLE = re.compile(r"(^>>> .*(?:\n.+)*)", re.MULTILINE)
# Any other type has a private name or says nothing, so the docstring describes the value.
SHOWN_TYPES = {"Derivation", "Factorization", "Field", "Matrix", "sympy", "Expr", "Figure"}
SHOWN_TYPES |= {"None", "bool", "dict", "int", "list", "str", "tuple"}


def _markdown(docstring):
    """Examples are fenced, and the star of L* is no emphasis."""
    parts = EXAMPLE.split(docstring)
    parts[::2] = [re.sub(r"(`+).*?\1|\*", lambda x: x[0] if x[1] else r"\*", p) for p in parts[::2]]
    parts[1::2] = [f"```pycon\n{p.replace('<BLANKLINE>', '')}\n```" for p in parts[1::2]]
    return "".join(parts)


def _shown(annotation):
    return annotation if set(re.findall(r"\w+", str(annotation))) <= SHOWN_TYPES else None


class Reference(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = _markdown(obj.docstring.value)

    def on_function_instance(self, *, func, **_):
        func.returns = _shown(func.returns)
        for parameter in func.parameters:
            parameter.annotation = None

    def on_attribute_instance(self, *, attr, **_):
        attr.annotation, attr.value = _shown(attr.annotation), None

    def on_package(self, *, pkg, **_):
        # As in help(QQ), the docstring is that of its class.
        pkg["domains.public.QQ"].docstring = pkg["domains.public._Rationals"].docstring
