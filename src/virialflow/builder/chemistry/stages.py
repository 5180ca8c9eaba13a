"""Keeps each finished stage of a calculation on disk, so that an interrupted one goes on where it stopped."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from virialflow.arrays import Array
from virialflow.files.writing import atomically

Arrays = dict[str, Array]


@dataclass(frozen=True)
class Stage:
    """One stage's file. Its name holds a digest of all its inputs, so a stale one is never met."""

    path: Path
    title: str
    announce: Callable[[str], None]

    def load(self) -> Arrays | None:
        """Return what was kept, or None if the file is missing or damaged."""
        try:
            with self.path.open("rb") as file:
                return dict(np.load(file))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None

    def keep(self, arrays: dict[str, Any]) -> None:
        """Write the file, whole or not at all."""
        with atomically(self.path) as temporary, temporary.open("wb") as file:
            np.savez(file, **arrays)

    def result(self, compute: Callable[[], Arrays]) -> Arrays:
        """Return what was kept, or else compute it and keep it."""
        if (arrays := self.load()) is not None:
            self.announce(f"{self.title}: kept from an earlier run")
            return arrays
        self.announce(self.title)
        self.keep(arrays := compute())
        return arrays


@dataclass(frozen=True)
class Stages:
    """A folder of stages, which any number of molecules may share."""

    folder: Path
    announce: Callable[[str], None]

    def stage(self, name: str, title: str, *inputs: object) -> Stage:
        """Return the stage that has some inputs: numbers, text, arrays and earlier stages."""
        text = json.dumps(inputs, default=_plain)
        digest = hashlib.sha256(text.encode()).hexdigest()[:16]
        return Stage(self.folder / f"{name}-{digest}.npz", title, self.announce)


def _plain(value: Stage | Array) -> object:
    if isinstance(value, Stage):
        return value.path.name
    return (np.round(value, 6) + 0.0).tolist()  # adding zero turns −0.0 into 0.0
