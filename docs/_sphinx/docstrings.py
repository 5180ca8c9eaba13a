"""Fits the docstrings to the reference, and lists a dataclass's fields with the comments on their lines."""

import ast
import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from sphinx.application import Sphinx


@cache
def _own_fields(owner: type) -> dict[str, tuple[str, str]]:
    """Return the type and the comment of each name that a class's own body annotates."""
    source = inspect.getsource(owner)
    lines, fields = source.splitlines(), {}
    for statement in ast.parse(source).body[0].body:
        if isinstance(statement, ast.AnnAssign):
            own_lines = lines[statement.lineno - 1 : statement.end_lineno]
            comments = [line.rpartition("  # ")[2] for line in own_lines if "  # " in line]
            fields[statement.target.id] = ast.unparse(statement.annotation), " ".join(comments)
    return fields


def _entries(owner: type, docstring: str) -> Iterator[str]:
    """Yield the lines that describe those fields which the docstring does not describe already."""
    known = {}
    for base in reversed(owner.__mro__):
        if base.__module__.startswith("virialflow."):
            known |= _own_fields(base)
    for field in dataclasses.fields(owner):
        is_described = re.search(rf"(\*\*(\w+, )*|attribute:: ){field.name}\b", docstring)
        if not is_described and not field.name.startswith("_"):
            annotation, comment = known[field.name]
            plain = re.sub(r"[*|\\]", r"\\\g<0>", comment)  # a comment is no markup
            yield from ("", f".. attribute:: {field.name}", f"   :type: {annotation}", "", f"   {plain}", "")


def _describe(_app: Sphinx, kind: str, _name: str, thing: Any, _options: Any, lines: list[str]) -> None:
    if kind == "class" and dataclasses.is_dataclass(thing):
        lines += list(_entries(thing, "\n".join(lines)))
    elif kind == "property":  # Napoleon takes whatever stands before a colon for a type
        lines[:] = [*(inspect.getdoc(thing) or "").splitlines(), ""]
    # An author's initial at the start of a line would begin a lettered list.
    lines[:] = [re.sub(r"^(?=[A-Z]\. )", r"\\", line) for line in lines]


def setup(app: Sphinx) -> None:
    """Act after Napoleon has turned a docstring's sections into markup."""
    app.connect("autodoc-process-docstring", _describe, priority=600)
