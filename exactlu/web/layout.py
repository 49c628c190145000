"""What all pages share: the frame, messages about the input, and the texts to copy."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import AmbiguousInputWarning, ExactLUError, InputError, UndecidableError
from ..render import latex, markdown
from ..render.document import Block
from ..render.long_entries import with_long_entries_named
from ..render.text import TextRenderer
from ..version import VERSION
from .markup import MAX_LINK_LENGTH, Content, Html, element, joined

# A matrix with more rows or columns than this is shortened on a page.
MAX_SHOWN_SIZE = 40
_NAVIGATION = {"./": "Calculator", "worksheet": "Worksheet", "practice": "Practice"}


class Page(NamedTuple):
    """A response: its HTTP status, and a whole page or, for a preview, a part of one."""

    status: int
    html: str


class Notice(NamedTuple):
    """A message about the input. `kind` is "error", "warning" or "note".

    `suggestion` is the text rewritten in the other reading, if there is one.
    """

    kind: str
    message: str
    suggestion: str | None = None

    @property
    def button_label(self) -> str:
        """The words on the button that takes up the suggestion."""
        return "Use this" if self.kind == "error" else "I meant this instead"


class Notices(list[Notice]):
    """The messages of one request, and the HTTP `status` that they call for."""

    status = 200

    @contextmanager
    def collected(self) -> Iterator[None]:
        """A context whose warnings are added to this list. An error is added too, and ends it."""
        with warnings.catch_warnings(record=True, action="ignore") as caught:
            warnings.simplefilter("always", AmbiguousInputWarning)
            try:
                yield
            except MemoryError:
                raise
            except InputError as error:
                self.add_error(400, str(error), error.suggestion)
            except RecursionError:
                self.add_error(400, "An expression is nested too deeply. Simplify it.")
            except UndecidableError as error:
                self.append(Notice("warning", f"The answer is undecided. {error}"))
            except ExactLUError as error:
                self.add_error(500, str(error))
        for warning in caught:
            suggestion = getattr(warning.message, "suggestion", None)
            if any(notice.suggestion == suggestion for notice in self):
                suggestion = None  # One button is enough.
            if all(notice.message != str(warning.message) for notice in self):
                self.append(Notice("warning", str(warning.message), suggestion))

    def add_error(self, status: int, message: str, suggestion: str | None = None) -> None:
        """Add an error, unless there is one already."""
        if self.status == 200:
            self.status = status
            self.insert(0, Notice("error", message, suggestion))


def notice_box(notice: Notice, action: Content = None) -> Html:
    """Return a message in its box, with the control that takes up its suggestion."""
    title = element("strong", f"{notice.kind.capitalize()}: ")
    suggestion = None
    if notice.suggestion is not None and action:
        suggestion = element("div", action, element("pre", notice.suggestion), class_="suggestion")
    return element(
        "div",
        element("p", title, notice.message),
        suggestion,
        class_=f"notice {notice.kind}",
        role="alert" if notice.kind == "error" else None,
    )


def copy_box(blocks: list[Block], python: str | None = None) -> Html:
    """Return a document's texts to copy, folded away. A script puts buttons in their place."""
    for_typesetting = with_long_entries_named(blocks, is_typeset=True)
    texts_by_format = {
        "LaTeX": latex.fragment(for_typesetting),
        "Markdown": markdown.markdown(for_typesetting),
        "Text": TextRenderer().render(with_long_entries_named(blocks)),
    }
    if python is not None:
        texts_by_format["Python"] = python
    areas = (
        element(
            "label",
            element("span", name),
            element("textarea", text, readonly=True, rows=4, data_format=name),
        )
        for name, text in texts_by_format.items()
    )
    return element("details", element("summary", "Text to copy"), areas, class_="copy")


def whole_page(title: str, section: str, *content: Content, link: str | None = None) -> str:
    """Return a page. `section` is its address in the navigation, and `link` the one to share."""
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", name="color-scheme", content="light dark"),
        element("title", f"{title} – exactlu"),
        element("link", rel="icon", href="static/icon.svg"),
        element("link", rel="stylesheet", href=f"static/page.css?{VERSION}"),
        element("script", src=f"static/page.js?{VERSION}", defer=True),
    )
    links = (
        element("a", name, href=target, aria_current="page" if target == section else None)
        for target, name in _NAVIGATION.items()
    )
    body = element(
        "body",
        element("header", element("a", "exactlu", href="./", class_="name"), element("nav", links)),
        element("main", content),
        element("div", role="status", id="status"),
        element("footer", f"exactlu {VERSION}. Nothing is rounded, and nothing is stored."),
        data_link=link if link and len(link) <= MAX_LINK_LENGTH else None,
        data_max_link_length=MAX_LINK_LENGTH,
    )
    return joined([Html("<!DOCTYPE html>\n"), element("html", head, body, lang="en")])
