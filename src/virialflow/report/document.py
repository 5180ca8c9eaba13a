"""The parts of a report, as plain data.

A job describes its results as a `Section` and saves it beside them. A page gathers sections.
All text is plain: nothing in it is read as markup.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import yaml

from virialflow.files.records import convert, load, save
from virialflow.files.writing import TableRow, cell_text
from virialflow.files.yaml_text import Document, Place

Tone = Literal["", "good", "fair", "bad", "muted", "strong", "thin", "prose", "warning"]


@dataclass(kw_only=True)
class Paragraph:
    """Running text. A tone sets it apart as a finding or a warning."""

    kind: Literal["paragraph"] = "paragraph"
    text: str
    tone: Tone = ""


@dataclass(kw_only=True)
class Bullets:
    """A list of short statements."""

    kind: Literal["bullets"] = "bullets"
    items: list[str]


@dataclass(kw_only=True)
class Cell:
    """A table cell with a colour, a smaller second line or a link to a section's anchor."""

    text: str
    tone: Tone = ""
    detail: str = ""
    anchor: str = ""


@dataclass(kw_only=True)
class PageTable:
    """A table of finished text. A row of one cell heads the rows below it, and a `headline` is set large."""

    kind: Literal["table"] = "table"
    caption: str
    header: list[str]
    rows: list[list[str | Cell]]
    headline: bool = False


@dataclass(kw_only=True)
class Key:
    """What the tones of some cells mean."""

    kind: Literal["key"] = "key"
    cells: list[Cell]


@dataclass(kw_only=True)
class Picture:
    """A figure's PNG file, by its path from the folder in which the section is saved."""

    kind: Literal["picture"] = "picture"
    path: str
    caption: str


@dataclass(kw_only=True)
class Link:
    """A link to a file, by its path from the page, or to a section's anchor."""

    kind: Literal["link"] = "link"
    text: str
    path: str = ""
    anchor: str = ""


@dataclass(kw_only=True)
class Section:
    """A heading and what follows it. A folded section opens on a click."""

    kind: Literal["section"] = "section"
    title: str
    blocks: "list[Block]"
    anchor: str = ""
    folded: bool = False


Block = Paragraph | Bullets | PageTable | Key | Picture | Link | Section


def table_of(
    caption: str, rows: Sequence[TableRow], headings: Mapping[str, str], digits: int = 5
) -> PageTable:
    """Return a table of the columns that `headings` names, with numbers rounded to `digits`."""
    cells = [
        [value if isinstance(value := row.get(key), Cell) else cell_text(value, digits) for key in headings]
        for row in rows
    ]
    return PageTable(caption=caption, header=list(headings.values()), rows=cells)


def save_section(path: Path, section: Section) -> None:
    """Write a section as JSON."""
    save(path, section)


def load_section(path: Path) -> Section:
    """Read a saved section, with the paths of its pictures made absolute."""
    section = load(path, Section, "report section")
    _anchor_pictures(section, path.resolve().parent)
    return section


def _anchor_pictures(section: Section, folder: Path) -> None:
    for block in section.blocks:
        if isinstance(block, Picture):
            block.path = str(folder / block.path)
        elif isinstance(block, Section):
            _anchor_pictures(block, folder)


def outlined(path: Path, **facts: Any) -> Section:
    """Return a section whose prose and order are in a bundled YAML file, with the `facts` filled in.

    Text takes them as `str.format` does. In a list, "{name}" is the fact itself, and "{*name}" its items.
    An entry with `if: name` is left out unless that fact is true.
    """

    def items(node: Any) -> Any:
        if named := isinstance(node, str) and re.fullmatch(r"{(\*?)(\w+)}", node):
            return facts[named[2]] if named[1] else [facts[named[2]]]
        is_left_out = isinstance(node, dict) and "if" in node and not facts[node.pop("if")]
        return [] if is_left_out else [filled(node)]

    def filled(node: Any) -> Any:
        if isinstance(node, dict):
            return {name: filled(value) for name, value in node.items()}
        if isinstance(node, list):
            return [item for one in node for item in items(one)]
        return node.format(**facts) if isinstance(node, str) else node

    content = filled(yaml.safe_load(path.read_text(encoding="utf-8")))
    section: Section = convert(Section, content, Place(Document(path)))
    return section
