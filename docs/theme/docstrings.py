"""A Griffe extension that prepares docstrings and signatures for the reference."""

import re

import griffe

EXAMPLE = re.compile(r"(^>>> .*(?:\n.+)*)", re.MULTILINE)
# Any other type has a private name or says nothing, so the docstring describes the value.
SHOWN_TYPES = {"Derivation", "Factorization", "Field", "Matrix", "sympy", "Expr", "Figure"}
SHOWN_TYPES |= {"None", "bool", "dict", "int", "list", "str", "tuple"}


def _escape_stars(text):
    """Return `text` with each star outside code escaped."""
    return re.sub(r"(`+).*?\1|\*", lambda match: match[0] if match[1] else r"\*", text)


def _to_markdown(docstring):
    """Return a docstring as Markdown: examples are fenced, and the star of L* is escaped."""
    parts = EXAMPLE.split(docstring)
    parts[::2] = map(_escape_stars, parts[::2])
    parts[1::2] = [f"```pycon\n{p.replace('<BLANKLINE>', '')}\n```" for p in parts[1::2]]
    return "".join(parts)


def _annotation_if_public(annotation):
    """Return the annotation if it names only types that the reference shows, or else None."""
    return annotation if set(re.findall(r"\w+", str(annotation))) <= SHOWN_TYPES else None


class Reference(griffe.Extension):
    """The extension that turns docstrings into Markdown and hides private types."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = _to_markdown(obj.docstring.value)

    def on_function_instance(self, *, func, **_):
        func.returns = _annotation_if_public(func.returns)
        for parameter in func.parameters:
            parameter.annotation = None

    def on_attribute_instance(self, *, attr, **_):
        attr.annotation = _annotation_if_public(attr.annotation)
        attr.value = None

    def on_package(self, *, pkg, **_):
        # As in help(QQ), the docstring is that of its class.
        pkg["domains.public.QQ"].docstring = pkg["domains.public._Rationals"].docstring
