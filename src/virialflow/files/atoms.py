"""The file `atoms.yaml`, which holds a molecule's atoms as the quantum chemistry gave them."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from virialflow.errors import InputError
from virialflow.files.records import as_plain, convert
from virialflow.files.text import read_bytes
from virialflow.files.writing import write_text
from virialflow.files.yaml_text import Place, read_yaml
from virialflow.molecule.atoms import Atoms

FORMAT_VERSION = 1
DECIMALS = 7  # enough to keep a symmetry, and more than the calculation is good for
_HEADER = (
    "# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless\n"
    "# (Buckingham). In a response, the last index is that of the field.\n"
)


def read_atoms(path: Path) -> Atoms:
    """Read a molecule's atoms."""
    return _parsed(path, read_bytes(path))


@lru_cache(maxsize=64)
def _parsed(path: Path, _content: bytes) -> Atoms:
    """Parse a file once for each content that it has, since its thousands of numbers are slow to read."""
    document = read_yaml(path)
    content, place = document.content, Place(document)
    if isinstance(content, dict):
        version = content.pop("format_version", str(FORMAT_VERSION))
        if version != str(FORMAT_VERSION):
            raise InputError(
                f"{place / 'format_version'}: this release reads version {FORMAT_VERSION}, not {version}"
            )
    atoms: Atoms = convert(Atoms, content, place)
    return atoms


def write_atoms(path: Path, atoms: Atoms) -> None:
    """Write a molecule's atoms atomically."""
    content = {"format_version": FORMAT_VERSION, **_rounded(as_plain(atoms))}
    if not atoms.note:
        del content["note"]
    text = yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
    write_text(path, _HEADER + text)


def _rounded(content: Any) -> Any:
    if isinstance(content, Mapping):
        return {key: _rounded(entry) for key, entry in content.items()}
    if isinstance(content, list):
        return [_rounded(item) for item in content]
    return (round(float(content), DECIMALS) or 0) if isinstance(content, float) else content


class _Dumper(yaml.SafeDumper):
    """Writes each tensor, and an atom's shells, in brackets rather than a number to a line."""

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        is_atoms = isinstance(data[0], dict) and "element" in data[0]
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=not is_atoms)


_Dumper.add_representer(list, _Dumper.represent_list)
