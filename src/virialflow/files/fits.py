"""The results of a fit: JSON that reads back whole, and the tables that people open."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from virialflow import limits
from virialflow.errors import InputError, held_warnings
from virialflow.files.records import convert
from virialflow.files.sets import set_from_plain, set_to_plain
from virialflow.files.text import read_text
from virialflow.files.writing import TableRow, write_csv, write_json
from virialflow.files.yaml_text import Place, Saved
from virialflow.fitting.options import HOHLS
from virialflow.fitting.results import Candidate, FittedSet, GasFit, Prediction
from virialflow.fitting.rows import effects_of, fitted_rows
from virialflow.fitting.set_table import JOINT, SET_TABLE
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import Allowance, ParameterSet

FORMAT_VERSION = 2
FIRST_STAGE = "pressure-fit.json"
FIT = "fit.json"
PARAMETERS = "parameters.csv"
CANDIDATES = "candidates.csv"
PREDICTIONS = "predictions.json"

PARAMETER_COLUMNS = ("gas", "set", *vars(HOHLS))
_ERROR_COLUMNS = ("error", "property_error", "low_68", "high_68", "low_95", "high_95")
_STORED_AS = {"parameter_set": "parameters", "valley_sets": "valley", "refits": "readjusted"}  # by field

Content = TypeVar("Content")


@dataclass(frozen=True)
class _Predictions:
    gas: str
    predictions: tuple[Prediction, ...]


def write_fit(path: Path, result: GasFit) -> None:
    """Save the result of either stage as JSON."""
    _write(path, result)


def read_fit(path: Path) -> GasFit:
    """Read what `write_fit` saved, in this or any earlier release."""
    return _read(path, GasFit)


def write_predictions(path: Path, gas: str, predictions: Sequence[Prediction]) -> None:
    """Save the leave-one-effect-out predictions of a gas as JSON."""
    _write(path, _Predictions(gas, tuple(predictions)))


def read_predictions(path: Path) -> tuple[Prediction, ...]:
    """Read what `write_predictions` saved."""
    return _read(path, _Predictions).predictions


def fitted_to_plain(fitted: FittedSet) -> dict[str, Any]:
    """Return a fitted set as JSON data, without its model: for a reader that has that already."""
    whole = fitted.parameter_set
    own = {"parameters": {"values": whole.values}, "allowances": _to_plain(whole.allowances)}
    return cast(dict[str, Any], _to_plain(fitted)) | own


def fitted_from_plain(plain: dict[str, Any], model: ParameterSet, path: Path) -> FittedSet:
    """Undo `fitted_to_plain`."""
    allowances = tuple(Allowance(**one) for one in plain.pop("allowances"))
    fitted_to = tuple(one["effect"] for one in plain["agreements"])
    content = _with_sets(plain, replace(model, allowances=allowances, calibrated_on=fitted_to))
    return cast(FittedSet, convert(FittedSet, content, Place(Saved(path))))


def write_results(folder: Path, result: GasFit) -> None:
    """Write `fit.json`, `parameters.csv`, `candidates.csv`, and `candidates-atoms.csv` if it has rows."""
    write_csv(folder / PARAMETERS, parameter_rows(result), PARAMETER_COLUMNS)
    write_csv(folder / CANDIDATES, candidate_rows(result), ("gas", "candidate", *PARAMETER_COLUMNS[2:]))
    for name in (name for name, entry in SET_TABLE.items() if entry.has_front):
        path, one = folder / f"candidates-{name}.csv", result.sets.get(name)
        if one and one.priors and one.candidates:
            write_csv(path, _candidate_rows(result, one.candidates, one.pruned_on))
        else:
            path.unlink(missing_ok=True)  # that of an earlier fit
    write_fit(folder / FIT, result)


def parameter_rows(result: GasFit) -> list[TableRow]:
    """Return a row for each fitted set. A parameter that is not determined has intervals, but no error."""
    return [_parameter_row(result.gas, fitted) for fitted in result.sets.values()]


def candidate_rows(result: GasFit) -> list[TableRow]:
    """Return a row for each candidate. An effect that was abandoned has only its running sum.

    If a set of the gas's own has candidates too, the column `set` tells them apart.
    """
    own = [one for one in result.further if one.candidates and not one.priors]
    searches = [
        (JOINT, result.candidates, result.pruned_on),
        *((s.name, s.candidates, s.pruned_on) for s in own),
    ]
    return [
        row | ({"set": name} if own else {})
        for name, candidates, pruned_on in searches
        for row in _candidate_rows(result, candidates, pruned_on)
    ]


def _candidate_rows(
    result: GasFit, candidates: Sequence[Candidate], pruned_on: Sequence[str]
) -> list[dict[str, Any]]:
    effects = effects_of(fitted_rows(result.rows))
    return [
        {"gas": result.gas, "candidate": number, **_cells(candidate.parameter_set)}
        | {f"{kind}_{e}": getattr(candidate, kind).get(e) for e in effects for kind in ("sse", "chi2")}
        | {"kept": candidate.kept, "reason": candidate.reason}
        | {f"running_{effect}": candidate.running.get(effect) for effect in pruned_on}
        for number, candidate in enumerate(candidates, start=1)
    ]


def _cells(whole: ParameterSet) -> dict[str, Any]:
    """Return the first release's columns for Hohls's potential, and whatever else a fit may have adjusted."""
    cells = vars(whole.potential) if isinstance(whole.potential, HohlsPotential) else {}
    return cells | {name: whole.values[name] for name in whole.fit or whole.values}


def _parameter_row(gas: str, fitted: FittedSet) -> TableRow:
    cells, estimates = _cells(fitted.parameter_set), {one.name: one for one in fitted.estimates}
    row = {"gas": gas, "set": fitted.name, **cells, "status": fitted.status, "points": fitted.points}
    row |= {"chi2": fitted.chi2, "score": fitted.score if fitted.name == JOINT else None}
    for name in filter(fitted.parameter_set.values.__contains__, cells):
        errors: tuple[float | None, ...] = (None,) * len(_ERROR_COLUMNS)
        if estimate := estimates.get(name):
            error = None if estimate.status == "not determined" else estimate.standard_error
            errors = (error, estimate.property_error, *estimate.interval_68, *estimate.interval_95)
        row |= {f"{name}_{end}": cell for end, cell in zip(_ERROR_COLUMNS, errors, strict=True)}
    flags = " | ".join(flag.message for flag in fitted.flags)
    return row | {"flags": flags, "fitted_to": " ".join(fitted.fitted_to)}


def _to_plain(content: object, within: ParameterSet | None = None) -> Any:
    """Return JSON data. Inside a fitted set, any other set is only the values in which it differs."""
    if isinstance(content, ParameterSet):
        if isinstance(content.plain, HohlsPotential):  # as version 1 stored every set
            return vars(content.plain)
        if within is None:
            return {"set": set_to_plain(content)}
        return {"values": {name: v for name, v in content.values.items() if v != within.values[name]}}
    if is_dataclass(content):
        entries = {_STORED_AS.get(one.name, one.name): getattr(content, one.name) for one in fields(content)}
        if isinstance(content, FittedSet):
            own = content.parameter_set
            return {key: _to_plain(v, None if key == "parameters" else own) for key, v in entries.items()}
        return _to_plain(entries, within)
    if isinstance(content, Mapping):
        return {key: _to_plain(value, within) for key, value in content.items()}
    return [_to_plain(item, within) for item in content] if isinstance(content, tuple | list) else content


def _with_sets(content: Any, within: Any = None) -> Any:
    """Return JSON data with its sets built again."""

    def built(plain: dict[str, Any]) -> Any:
        if "values" in plain:
            return within.with_values(plain["values"])
        return set_from_plain(plain["set"]) if "set" in plain else ParameterSet.of(HohlsPotential(**plain))

    if isinstance(content, list):
        return [_with_sets(item, within) for item in content]
    if not isinstance(content, dict):
        return content
    if "readjusted" in content:
        refits = {name: built(plain) for name, plain in content["readjusted"].items()}
        return content | {"valley_sets": list(map(built, content["valley"])), "refits": refits}
    own = {"parameter_set": built(content["parameters"])} if "parameters" in content else {}
    within = own["parameter_set"] if "estimates" in content else within
    return {key: _with_sets(value, within) for key, value in content.items() if key != "parameters"} | own


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """Rename the error budget of each set. All else that version 2 adds has a default."""
    for fitted in filter(None, map(content.get, ("pressure", "joint"))):
        fitted["budget"] = fitted.pop("spread")
    return content


def _write(path: Path, content: object) -> None:
    write_json(path, {"format_version": FORMAT_VERSION, **_to_plain(content)})


def _read(path: Path, kind: type[Content]) -> Content:
    text, remedy = read_text(path, limits.RESULT_BYTES), "delete it and fit again"
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON ({error}); {remedy}") from None
    version = content.get("format_version") if isinstance(content, dict) else None
    if version not in (1, FORMAT_VERSION):
        raise InputError(f"{path}: has the format_version {version!r}, not 1 or {FORMAT_VERSION}; {remedy}")
    try:
        with held_warnings():  # those of the sets were given when they were first read
            content = _with_sets(_from_version_1(content) if version == 1 else content)
    except (InputError, TypeError, KeyError, AttributeError, RecursionError) as error:
        remedy = f"if its form is another package's, install that, or else {remedy}"
        raise InputError(f"{path}: a parameter set in it cannot be read ({error}); {remedy}") from None
    try:
        return cast(Content, convert(kind, content, Place(Saved(path))))
    except InputError as error:
        raise InputError(f"{str(error).splitlines()[0]}; {remedy}") from None
