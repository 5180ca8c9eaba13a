"""YAML without its traps (every scalar stays text, a key occurs once), and the places of its entries."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import yaml

from virialflow import limits
from virialflow.errors import InputError
from virialflow.files.text import read_text

Keys = tuple[str | int, ...]

_DEPTH = 20


@dataclass
class Document:
    """A YAML file as dictionaries, lists and strings, with the line on which each entry stands."""

    is_typed: ClassVar[bool] = True  # by a person, so that an unknown key or a NaN is a mistake

    path: Path
    content: object = None
    lines: dict[Keys, int] = field(default_factory=dict)

    def place(self, *keys: str | int) -> str:
        """Return the file, the line and the name of an entry, or of the group that lacks it."""
        while keys and keys not in self.lines:
            keys = keys[:-1]
        name = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
        return f"{self.path}, line {self.lines[keys]}, {name.lstrip('.')}" if keys else str(self.path)


class Saved(Document):
    """Data that this program wrote, perhaps in another release. Its entries have no lines."""

    is_typed = False

    def place(self, *keys: str | int) -> str:
        """Return the file and the keys of an entry."""
        return f"{self.path}: at {'.'.join(map(str, keys))}" if keys else str(self.path)


@dataclass(frozen=True)
class Place:
    """An entry of a document. It prints as its file, line and name, and `place / key` lies within it."""

    document: Document
    keys: Keys = ()

    def __truediv__(self, key: str | int) -> "Place":
        return Place(self.document, (*self.keys, key))

    def __str__(self) -> str:
        return self.document.place(*self.keys)


def read_yaml(path: Path) -> Document:
    """Read a YAML file. `NO` and `1e-40` stay text, for a schema to interpret; empty entries are dropped."""
    document = Document(path)
    text = read_text(path, limits.YAML_BYTES).replace("\xa0", " ")
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = ", ".join(filter(None, (error.context, error.problem)))
        hint = "indent with spaces, not tabs" if "\\t" in cause else "quote text that holds : , [ { or #"
        raise InputError(f"{path}{line}: not valid YAML: {cause} ({hint})") from error
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from error
    document.content = None if root is None else _content(root, (), document)
    return document


def _content(node: yaml.Node, keys: Keys, document: Document) -> object:
    if len(keys) > _DEPTH or len(document.lines) > limits.ROWS:  # aliases can multiply a small file
        raise InputError(f"{document.path}: is nested too deeply or has too many entries")
    if isinstance(node, yaml.SequenceNode):
        document.lines |= {(*keys, index): item.start_mark.line + 1 for index, item in enumerate(node.value)}
        return [_content(item, (*keys, index), document) for index, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return node.value.strip()
    entries: dict[str, object] = {}
    merged: dict[str, object] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{document.path}, line {line}: a key must be plain text")
        if first := document.lines.get((*keys, key.value)):
            raise InputError(
                f"{document.path}, line {line}: duplicate key {key.value!r}, first on line {first}"
            )
        document.lines[*keys, key.value] = line
        content = _content(value, (*keys, key.value), document)
        if key.value == "<<" and isinstance(content, dict):
            merged = content
        elif not value.tag.endswith(":null"):
            entries[key.value] = content
        elif key.value[:1].isdigit():  # {value: 4,14} is the value 4 and the key 14
            raise InputError(
                f"{document.path}, line {line}: stray {key.value!r}; write decimals with a point"
            )
    return merged | entries
