"""Settings from several layers of YAML, checked against frozen dataclasses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar, cast

from virialflow.errors import InputError
from virialflow.files.records import convert
from virialflow.files.yaml_text import Document, Keys, Place, read_yaml

Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Layers:
    """Files, each of which overrides those before it, and then the entries given with `--config`."""

    documents: tuple[Document, ...]
    overrides: Mapping[str, object]
    origin: str = "--config"  # of the overrides

    @classmethod
    def read(cls, paths: Sequence[Path], overrides: Mapping[str, object]) -> "Layers":
        """Read the files. An empty one sets nothing."""
        documents = tuple(map(read_yaml, paths))
        for document in documents:
            if document.content and not isinstance(document.content, dict):
                raise InputError(f"{document.path}: must be a group of keys, such as 'gases: [N2, CO2]'")
        return cls(documents, _without_blanks(overrides))

    @classmethod
    def given(cls, content: Mapping[str, object]) -> "Layers":
        """Take a config that Snakemake has read and passed to a module."""
        return cls((), _without_blanks(content), "the module's config,")

    def content(self) -> dict[str, Any]:
        """Return all the layers as one."""
        layers = [*(document.content or {} for document in self.documents), self.overrides]
        return dict(reduce(merged, layers, {}))

    def place(self, *keys: str | int) -> str:
        """Return where an entry was given: in the last layer that holds most of its keys."""
        for size in range(len(keys), 0, -1):
            if _holds(self.overrides, keys[:size]):
                return f"{self.origin} " + ".".join(key for key in keys[:size] if isinstance(key, str))
            for document in reversed(self.documents):
                if keys[:size] in document.lines:
                    return document.place(*keys)
        return "the config"

    def validated(self, kind: type[Settings], content: Mapping[str, object]) -> Settings:
        """Return `content` as the dataclass `kind`, or raise `InputError` with the place of each fault."""
        return cast(Settings, convert(kind, content, Place(_Merged(Path(), layers=self))))


@dataclass(kw_only=True)
class _Merged(Document):
    """All the layers as one document, whose entries know the layer that gave them."""

    layers: Layers

    def place(self, *keys: str | int) -> str:
        return self.layers.place(*keys)


def merged(base: Any, update: Any) -> Any:
    """Return `base` with `update` laid over it. Groups of keys merge; lists and values are replaced.

    >>> merged({"fit": {"starts": 12, "prune_on": ["kerr"]}}, {"fit": {"prune_on": []}})
    {'fit': {'starts': 12, 'prune_on': []}}
    """
    if not (isinstance(base, Mapping) and isinstance(update, Mapping)):
        return update
    return {**base, **{key: merged(base.get(key), value) for key, value in update.items()}}


def _without_blanks(content: Any) -> Any:
    if isinstance(content, Mapping):
        return {key: _without_blanks(value) for key, value in content.items() if value is not None}
    return list(map(_without_blanks, content)) if isinstance(content, list | tuple) else content


def _holds(content: object, keys: Keys) -> bool:
    if not keys or isinstance(content, list):
        return True
    return isinstance(content, Mapping) and keys[0] in content and _holds(content[keys[0]], keys[1:])
