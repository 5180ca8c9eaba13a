"""The file that describes a global fit, and the files of its results."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import yaml

from virialflow.errors import InputError, located, note, unknown
from virialflow.files import folders
from virialflow.files.records import convert, load, save
from virialflow.files.sets import set_to_plain
from virialflow.files.writing import write_csv, write_text
from virialflow.files.yaml_text import Place, read_yaml
from virialflow.fitting.global_fit.results import GlobalFit
from virialflow.fitting.options import FitOptions

FIT = "global-fit.json"


@dataclass(frozen=True)
class GasEntry:
    """A gas's set, as a file or a name, and any measurements that replace the gas's own."""

    set: str
    data: tuple[str, ...] = ()

    @staticmethod
    def expanded(text: str) -> dict[str, str]:
        """Return the keys that a set alone stands for."""
        return {"set": text}


@dataclass(frozen=True)
class PairEntry:
    """Two of the gases, and the files of their B₁₂(T) unless those are bundled."""

    gases: tuple[str, str]
    data: tuple[Any, ...] = ()  # in Python, a table may be a DataFrame
    k12: float | Literal["fitted"] = 0.0


@dataclass(frozen=True)
class _Keys:
    gases: dict[str, GasEntry]
    fit: tuple[str, ...]
    pairs: tuple[Any, ...] = ()
    options: FitOptions = field(default_factory=FitOptions)
    format_version: Literal[1] = 1


@dataclass(frozen=True)
class NamedGas:
    """A gas of the file, with each of its paths counted from the file's folder."""

    word: str  # as it was written
    molecule: Path
    set: str | Path  # a name, or a file
    data: tuple[Path, ...]
    place: Place

    @property
    def key(self) -> str:
        """The gas's name in results."""
        return folders.gas_key(self.molecule)


@dataclass(frozen=True)
class GlobalFile:
    """The content of a global fit's file. None of the files that it names has been opened."""

    path: Path
    gases: tuple[NamedGas, ...]
    pairs: tuple[PairEntry, ...]
    shared: tuple[str, ...]
    options: FitOptions

    def inputs(self) -> Iterator[Path]:
        """Yield every file that the fit reads."""
        yield self.path
        for gas in self.gases:
            yield from (*folders.input_files(gas.molecule), *gas.data)
            if isinstance(gas.set, Path):
                yield from folders.named_files(gas.set.name, gas.set.parent)
        yield from (table for pair in self.pairs for table in pair.data)


def read_global_file(path: Path) -> GlobalFile:
    """Read the description of a global fit."""
    document = read_yaml(path)
    place = Place(document)
    for keys in (keys for keys in document.lines if len(keys) == 2 and keys[0] == "gases"):
        gases = document.content.get("gases") if isinstance(document.content, dict) else None
        if isinstance(gases, dict) and keys[1] not in gases and keys[1] != "<<":  # an empty entry is dropped
            raise InputError(f"{document.place(*keys)}: needs a set, as a file or a name")
    content: _Keys = convert(_Keys, document.content, place)
    if not content.gases:
        raise InputError(f"{place / 'gases'}: must name at least one gas, with its set")
    named = tuple(_gas(word, entry, place / "gases" / word) for word, entry in content.gases.items())
    pairs = []
    for index, written in enumerate(content.pairs):
        pair = pair_entry(written, here := place / "pairs" / index)
        keys_by_word = {gas.word: gas.key for gas in named}
        first, second = (keys_by_word.get(word, word) for word in pair.gases)
        data = tuple(_file(convert(str, name, here / "data"), here / "data") for name in pair.data)
        pairs.append(PairEntry((first, second), data, pair.k12))
    shared = tuple(name.strip() for names in content.fit for name in names.split(","))
    return GlobalFile(path, named, tuple(pairs), shared, content.options)


def pair_entry(written: object, place: Place) -> PairEntry:
    """Return a pair that is given as its two gases, or as a group of keys."""
    if not isinstance(written, dict | list | tuple):
        raise InputError(f"{place}: must be two gases in brackets, as in 'pairs: [[CH4, N2]]'")
    pair: PairEntry = convert(PairEntry, written if isinstance(written, dict) else {"gases": written}, place)
    return pair


def _gas(word: str, entry: GasEntry, place: Place) -> NamedGas:
    beside = place.document.path.parent / word
    is_beside = beside.is_file() or any((beside / name).is_file() for name in folders.MOLECULE_FILES)
    is_path = is_beside or len(Path(word).parts) > 1 or Path(word).suffix[1:].isalpha()
    with located(place):
        molecule = folders.molecule_file(beside) if is_path else folders.bundled_file(word)
        if molecule is None:
            raise InputError(f"{unknown('gas', word, folders.bundled_gases())} (or give a folder's path)")
    names_file = Path(entry.set).suffix[1:].isalpha() or (place.document.path.parent / entry.set).is_file()
    data = tuple(_file(name, place / "data") for name in entry.data)
    return NamedGas(word, molecule, _file(entry.set, place) if names_file else entry.set, data, place)


def _file(name: str, place: Place) -> Path:
    if not (path := place.document.path.parent / name).is_file():
        raise InputError(f"{place}: there is no file {path}")
    return path


def write_fit(folder: Path, result: GlobalFit) -> None:
    """Write the result as JSON, and each gas's fitted set as `sets/GAS.yaml`, which `--set` reads."""
    save(folder / FIT, replace(result, sets={}))
    for gas, fitted in result.sets.items():
        try:
            keys = set_to_plain(fitted)
        except InputError as error:
            note(f"{gas}: {error}")
            continue
        text = yaml.safe_dump(keys, sort_keys=False, allow_unicode=True, default_flow_style=None)
        write_text(folder / "sets" / f"{gas}.yaml", f"# The values of a global fit.\n{text}")


def read_fit(folder: Path) -> GlobalFit:
    """Read what `write_fit` saved, without the sets."""
    return load(folder / FIT, GlobalFit, "result of a global fit")


def write_tables(folder: Path, result: GlobalFit) -> None:
    """Write `parameters.csv`, `covariance.csv` and `agreements.csv`."""
    names = list(result.values)
    covariances = [
        {"parameter": name, **dict(zip(names, row, strict=True))}
        for name, row in zip(names, result.covariance_matrix, strict=True)
    ]
    write_csv(folder / "parameters.csv", result.rows())
    write_csv(folder / "covariance.csv", covariances)
    write_csv(folder / "agreements.csv", result.agreement_rows())
