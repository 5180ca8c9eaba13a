"""Which files describe a gas, and where the bundled ones are. It imports little, for a Snakefile's sake."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from os import PathLike
from pathlib import Path

from virialflow.errors import InputError, listed, unknown
from virialflow.files.force_fields import companion_files, is_force_field
from virialflow.files.text import read_bytes, read_text
from virialflow.files.yaml_text import read_yaml
from virialflow.fitting.set_table import REFERENCE as REFERENCE

_PACKAGE = Path(__file__).resolve().parents[1]
MOLECULE_FILES = ("molecule.yaml", "molecule.yml")
YAML_SUFFIXES = (".yaml", ".yml")
ATOMS_FILE = "atoms.yaml"
NAMES_FILE = "names.csv"  # lists the gases that ship with the package
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")


def bundled(name: str) -> Path:
    """Return the folder `workflow`, `config` or `molecules`: inside the wheel, or in the checkout."""
    installed = _PACKAGE / "bundled"
    return (installed if installed.is_dir() else _PACKAGE.parents[1]) / name


def gases_in(folder: Path) -> list[str]:
    """Return the names of the subfolders that hold a molecule file, sorted."""
    return sorted({path.parent.name for name in MOLECULE_FILES for path in folder.glob(f"*/{name}")})


def bundled_gases() -> list[str]:
    """Return the names of the gases that ship with the package."""
    return gases_in(bundled("molecules"))


def default_gases(folder: Path | None = None) -> list[str]:
    """Return the gases of a folder, by default the bundled one, that a run takes unless others are named.

    They are all but those that its `names.csv` marks, so a gas that is added to a clone is among them.
    """
    folder = folder or bundled("molecules")
    others = {row["gas"] for row in _listing(folder) if row["default_run"] == "no"}
    return [gas for gas in gases_in(folder) if gas not in others]


def _listing(folder: Path) -> list[dict[str, str]]:
    """Return the rows of a folder's `names.csv`. A user's own file of that name has none."""
    path = folder / NAMES_FILE
    if not path.is_file() or not read_bytes(path).startswith(b"gas,default_run,"):
        return []
    return list(csv.DictReader(read_text(path).splitlines(), restval=""))


@cache
def shipped() -> dict[str, dict[str, str]]:
    """Return the row of `names.csv` of each gas that ships with the package."""
    return {row["gas"]: row for row in _listing(bundled("molecules"))}


def is_bundled(path: Path) -> bool:
    """Whether a file is that of a gas that ships with the package, and not one that was added to a clone."""
    return any(
        folder.parent == bundled("molecules") and folder.name in shipped()
        for folder in path.resolve().parents
    )


@cache
def _bundled_files() -> dict[str, list[Path]]:
    """Return the files of the bundled gases and isotopes by each of their names. Isomers share one."""
    folder, files = bundled("molecules"), dict[str, list[Path]]()
    for path in sorted([*folder.glob(f"*/{MOLECULE_FILES[0]}"), *folder.glob("*/isotopes/*.yaml")]):
        key = gas_key(path)
        names = [key, *re.findall(r"^(?:name|formula): (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)]
        if row := shipped().get(key):
            names += [row["refrigerant"], *row["other_names"].split(";")]
        for spelling in {_spelling(name.strip("'\"")) for name in names} - {""}:
            files.setdefault(spelling, []).append(path)
    return files


def bundled_file(name: str) -> Path | None:
    """Return the molecule file of the bundled gas that has a formula, a name or a refrigerant number."""
    paths = _bundled_files().get(_spelling(name), [])
    if len(paths) > 1:
        raise InputError(f"{name!r} is ambiguous: {listed(map(gas_key, paths))} share it, so name one")
    return paths[0] if paths else None


def is_bundled_name(name: str) -> bool:
    """Whether a text is the formula or the name of a gas that ships with the package."""
    return _spelling(name) in _bundled_files()


def _spelling(name: str) -> str:
    """Return a name in the form in which names are compared: CO₂ as co2, Sulphur-dioxide as sulfurdioxide."""
    return re.sub(r"[-_ ]", "", unicodedata.normalize("NFKC", name).casefold()).replace("sulph", "sulf")


def molecule_file(gas: str | Path) -> Path:
    """Return the molecule file of a YAML file's path, a gas's folder or a bundled gas's name."""
    if not isinstance(gas, str | PathLike):
        raise InputError(f"a gas is a name such as 'Ar', a folder or a YAML file, not {type(gas).__name__}")
    path = Path(gas)
    try:
        for candidate in (path, *(path / name for name in MOLECULE_FILES)):
            if candidate.is_file():
                return candidate
        is_folder = path.is_dir()
    except OSError as error:
        raise InputError(f"{gas}: cannot be read: {error.strerror}") from error
    if named := bundled_file(str(gas)):
        return named
    if is_folder:
        raise InputError(f"{gas}: this folder has no {MOLECULE_FILES[0]}")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{gas}: no such file or folder")
    with_letter_o = str(gas).replace("0", "O")  # as in C02, which is as near to CS2 as to CO2
    choices = [with_letter_o] if with_letter_o in bundled_gases() else bundled_gases()
    advice = "or give a folder or a YAML file; `virialflow build` makes a folder from a name"
    raise InputError(f"{unknown('gas', str(gas), choices)} ({advice})")


def gas_key(gas: str | Path) -> str:
    """Return a gas's name in results: that of its folder, or of a YAML file that stands alone."""
    path = molecule_file(gas)
    if path.name not in MOLECULE_FILES:
        return path.stem
    return path.parent.name if path.parent.name not in ("", "..") else path.parent.resolve().name


def measurement_files(gas: str | Path) -> list[Path]:
    """Return the tables named `measurements*` in a gas's folder. A YAML file alone has none."""
    path = molecule_file(gas)
    if path.name not in MOLECULE_FILES:
        return []
    named = (file for file in path.parent.iterdir() if file.name.casefold().startswith("measurements"))
    tables = [file for file in named if file.suffix.casefold() in TABLE_SUFFIXES]
    return sorted(tables, key=lambda file: (file.stem, file.suffix))


def source_files(gas: str | Path) -> list[Path]:
    """Return the `sources.csv` beside a gas's folder and the one within it, where they exist."""
    path = molecule_file(gas)
    folders = [path.parent]
    if path.name in MOLECULE_FILES:
        folders.insert(0, path.parent.parent if path.parent.name not in ("", "..") else path.parent / "..")
    return [file for folder in folders if (file := folder / "sources.csv").is_file()]


def reference_file(molecule: Path) -> Path | None:
    """Return the `reference.yaml` in the folder of a gas, if it has one."""
    path = molecule.with_name(f"{REFERENCE}.yaml")
    return path if molecule.name in MOLECULE_FILES and path.is_file() else None


def atoms_file(molecule: Path) -> Path | None:
    """Return the `atoms.yaml` in the folder of a gas, if it has one. A bundled isotope has its element's."""
    if molecule.parent.name == "isotopes" and is_bundled(molecule):
        molecule = molecule.parent.with_name(MOLECULE_FILES[0])
    path = molecule.with_name(ATOMS_FILE)
    return path if molecule.name in MOLECULE_FILES and path.is_file() else None


def set_files(gas: str | Path) -> list[Path]:
    """Return every file that a gas's parameter sets read: their own, their tables and their force fields."""
    path = molecule_file(gas)
    if is_force_field(path):
        return companion_files(path)
    entries = _keys(path, "parameter_sets").get("parameter_sets")
    sets = dict(entries) if isinstance(entries, dict) else {}
    if reference := reference_file(path):
        sets.setdefault(REFERENCE, reference.name)
    files = (file for entry in sets.values() for file in named_files(entry, path.parent))
    return [file for file in dict.fromkeys(files) if file.is_file()]


def named_files(entry: object, folder: Path, follow: bool = True) -> Iterator[Path]:
    """Yield the files that one set reads. `entry` holds its keys, or the name of its file in `folder`."""
    keys = entry if isinstance(entry, dict) else {"file": entry}
    for part in (keys, keys.get("potential"), keys.get("polarizability")):
        if isinstance(part, dict) and isinstance(part.get("atoms"), str):
            yield folder / part["atoms"]
        if isinstance(part, dict) and isinstance(part.get("file"), str):
            yield (path := folder / part["file"])
            yield from companion_files(path)
            if follow and path.suffix.casefold() in YAML_SUFFIXES and path.is_file():
                yield from named_files(_keys(path, "file"), path.parent, follow=False)


def _keys(path: Path, word: str) -> dict[str, object]:
    """Return the keys of a YAML file, but spare the parsing if it lacks a word."""
    content = read_yaml(path).content if word.encode() in read_bytes(path).replace(b"\0", b"") else None
    return content if isinstance(content, dict) else {}


def input_files(gas: str | Path) -> list[Path]:
    """Return all the files of a gas: its molecule, its atoms, its measurements, its sources and its sets."""
    molecule = molecule_file(gas)
    atoms = filter(None, [atoms_file(molecule)])
    return [molecule, *atoms, *measurement_files(gas), *source_files(gas), *set_files(gas)]
