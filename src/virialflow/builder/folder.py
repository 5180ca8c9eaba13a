"""Writes a built gas's folder. It appears only when it is complete, and never in the place of another."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from virialflow.builder.fluids import CITATIONS, SHARED_ERROR, VirialCurve
from virialflow.errors import InputError
from virialflow.files.folders import ATOMS_FILE, MOLECULE_FILES
from virialflow.files.writing import write_csv, write_text
from virialflow.gas_data import ESTIMATED

ESTIMATES_FILE = "measurements-estimated.csv"
SOURCES_FILE = "sources.csv"
NOT_MEASURED = " (not measured)"  # follows the source of an estimated row


def require_free(folder: Path) -> None:
    """Refuse a place that holds anything, or that cannot be written. An empty folder is free."""
    if os.path.lexists(folder) and (not folder.is_dir() or any(folder.iterdir())):
        lacks_atoms = (folder / MOLECULE_FILES[0]).is_file() and not (folder / ATOMS_FILE).exists()
        remedy = f"; --atoms-only adds its {ATOMS_FILE}" if lacks_atoms else ""
        raise InputError(f"{folder}: already exists, and is not overwritten{remedy}")
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"{folder}: cannot be written, since {nearest} is not a writable folder")


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, whose files become `folder` only if the block finishes."""
    require_free(folder)  # again, as a calculation takes long
    exists = folder.exists()
    scratch = (folder if exists else folder.parent) / f".{folder.name}.{os.getpid()}.part"
    scratch.mkdir(parents=True)
    try:
        yield scratch
        if exists:  # it may be someone's working folder. The molecule file, which makes it a gas, comes last.
            for path in sorted(scratch.iterdir(), key=lambda path: path.name in MOLECULE_FILES):
                path.rename(folder / path.name)
        else:
            scratch.rename(folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def write_molecule(folder: Path, keys: Mapping[str, Any]) -> None:
    """Write a molecule file, with each list of numbers in brackets."""
    text = yaml.safe_dump(dict(keys), sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
    write_text(folder / MOLECULE_FILES[0], text)


def write_estimates(folder: Path, curve: VirialCurve) -> None:
    """Write rows of B(T) that say, in their source, status and note, that they were not measured."""
    note = (
        f"Not a measurement: from {curve.origin}. The uncertainty is {SHARED_ERROR:g} times the typical "
        "error of such values, since the rows share it."
    )
    labels = {"unit": "cm3/mol", "source": curve.source + NOT_MEASURED, "status": ESTIMATED, "note": note}
    rows = [
        {"effect": "pressure", "temperature_K": T, "value": round(value, 2), "uncertainty": float(f"{u:.2g}")}
        | labels
        for T, value, u in curve.points()
    ]
    write_csv(folder / ESTIMATES_FILE, rows)


def write_sources(folder: Path) -> None:
    """Write the full references of the sources that the folder's files name."""
    paths = (folder / MOLECULE_FILES[0], folder / ESTIMATES_FILE)
    text = " ".join(word for path in paths if path.exists() for word in path.read_text("utf-8").split())
    rows = [
        {"source": source + suffix, "citation": citation}
        for source, citation in CITATIONS.items()
        for suffix in ("", NOT_MEASURED)
        if source + suffix in text
    ]
    if rows:
        write_csv(folder / SOURCES_FILE, rows)
