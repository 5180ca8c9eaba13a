"""The fits that ship with the bundled gases, so that their first calculation needs none.

A gas's `fitted.json` holds what a calculation needs of each set: its values, its error budget and its
verdicts. It serves only a gas, a model and options that have the fingerprint which it was made from.
`verdicts.csv` holds what the default run's report counts. `python -m recipes.fits` makes the files anew.
"""

import csv
import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from pathlib import Path
from typing import Any

from virialflow.errors import InputError
from virialflow.files.fits import fitted_from_plain, fitted_to_plain
from virialflow.files.folders import bundled, shipped
from virialflow.files.records import build
from virialflow.files.writing import write_csv, write_text
from virialflow.files.yaml_text import Place, Saved
from virialflow.fitting.counts import Judgement
from virialflow.fitting.options import FitOptions
from virialflow.fitting.priors import Model
from virialflow.fitting.results import FittedSet
from virialflow.fitting.rows import effects_of, fitted_rows, select_rows
from virialflow.fitting.set_table import PRIOR_SETS, SET_TABLE
from virialflow.gas_data import Gas

SHIPPED_FILE, VERDICTS_FILE = "fitted.json", "verdicts.csv"
_BITS = 26  # of each number that count in a fingerprint, which is about eight digits
_PROSE = ("note", "place")  # fields on which no result depends


def fingerprint(content: object) -> str:
    """Return a digest of nested data that is the same on every platform, whatever their last digits."""
    return hashlib.sha256(json.dumps(_rounded(content)).encode()).hexdigest()[:20]


def _rounded(value: Any) -> Any:
    """Return JSON data. A tensor is rounded as its largest component is, so that noise stays zero."""
    if is_dataclass(value):
        return [_rounded(getattr(value, one.name)) for one in fields(value) if one.name not in _PROSE]
    if isinstance(value, Mapping):
        return _rounded(sorted(value.items()))
    if isinstance(value, float):
        return _in_units([value])
    if isinstance(value, tuple | list):
        is_tensor = value and all(isinstance(one, float) for one in value)
        return _in_units(value) if is_tensor else [_rounded(one) for one in value]
    return value.name if isinstance(value, Enum) else value


def _in_units(numbers: Sequence[float]) -> list[int] | str:
    """Return a power of two, and the numbers as whole multiples of it."""
    if not all(map(math.isfinite, numbers)):
        return str([float(one) for one in numbers])
    power = math.frexp(1.1 * max(map(abs, numbers)))[1] - _BITS  # 1.1 keeps 1 ± ε on one side of a step
    return [power, *(round(math.ldexp(one, -power)) for one in numbers)]


def shipped_set(gas: Gas, name: str, options: FitOptions) -> FittedSet | None:
    """Return the shipped fit of a set, if there is one of this very gas, model and options."""
    if gas.key not in shipped() or name not in PRIOR_SETS or name in gas.parameter_sets:
        return None
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, InputError):  # so fit anew
        entry = json.loads(_path(gas).read_text("utf-8"))[name]
        if (model := SET_TABLE[name].model(gas)) and entry.pop("inputs") == _inputs(
            gas, name, model, options
        ):
            return fitted_from_plain(entry, model.start, _path(gas))
    return None


def write_shipped(gas: Gas, sets: Sequence[FittedSet]) -> None:
    """Save a bundled gas's sets, fitted with the default options, less what only figures and tables need."""
    lines = []
    for fitted in sets:
        model = SET_TABLE[fitted.name].model(gas)
        assert model is not None
        estimates = tuple(replace(one, profile=()) for one in fitted.estimates)
        small = replace(fitted, estimates=estimates, outliers=(), candidates=(), pruned_on=(), curves=())
        entry = {"inputs": _inputs(gas, fitted.name, model, FitOptions()), **fitted_to_plain(small)}
        keys = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in entry.items())
        lines.append(f' "{fitted.name}": {{\n' + ",\n".join(keys) + "\n }")
    write_text(_path(gas), "{\n" + ",\n".join(lines) + "\n}\n")


def shipped_judgements() -> list[Judgement]:
    """Return the verdicts on the best sets of the default run's gases. `Counts.of` gives the headline."""
    path = bundled("molecules") / VERDICTS_FILE
    rows = csv.DictReader(path.read_text("utf-8").splitlines() if path.exists() else [])
    return [
        build(Judgement, {key: cell for key, cell in row.items() if cell}, Place(Saved(path))) for row in rows
    ]


def write_judgements(judged: Sequence[Judgement]) -> None:
    """Save what `shipped_judgements` returns, with three digits of each χ²/N."""
    rows = [
        {key: float(f"{cell:.3g}") if isinstance(cell, float) else cell for key, cell in vars(one).items()}
        for one in sorted(judged, key=lambda one: one.gas)
    ]
    write_csv(bundled("molecules") / VERDICTS_FILE, rows)


def _path(gas: Gas) -> Path:
    return bundled("molecules") / gas.key / SHIPPED_FILE


def _inputs(gas: Gas, name: str, model: Model, options: FitOptions) -> str:
    """Return the fingerprint of all that a fit rests on. The model holds the atoms and the constants."""
    rows = fitted_rows(select_rows(gas, options))
    if adapted := SET_TABLE[name].adapted:
        model = adapted(gas, model, effects_of(rows))
    return fingerprint(
        (gas.molecule, gas.variations, gas.fit_bounds, rows, model, replace(options, extra_sets=()))
    )
