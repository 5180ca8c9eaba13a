"""The catalogue's job for one gas: the five coefficients of its set `best`, and what each rests on."""

import re
from collections.abc import Iterable, Iterator, Sequence

from virialflow.api.descriptions import Species
from virialflow.api.functions import compute
from virialflow.api.resolve import load, resolve
from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.errors import Notice, TooColdError, held_warnings, warn
from virialflow.files.bundled_facts import saturation
from virialflow.files.catalogue import BETWEEN_REMARKS, CatalogueRow, PressureData, Properties, Role
from virialflow.fitting.rows import Row, select_rows, used_rows
from virialflow.fitting.set_table import BEST
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT, scatter
from virialflow.gas.coefficients import is_costly, missing_for, tolerance_of
from virialflow.gas.components import BEYOND_DATA, Component
from virialflow.gas.results import Result
from virialflow.gas_data import ESTIMATED, Gas, Measurement
from virialflow.integration.schedule import Request
from virialflow.pipeline.config import LOOSE_TOLERANCE
from virialflow.wording import rounded

WAVELENGTH_NM = 632.8
ROOM_K = 300.0
# The range in T/Tc: below it a gas is too thin for its pairs to matter, and an equation of state's B is an
# extrapolation. Above it the coefficients hardly change.
COLDEST, WARMEST = 0.7, 1.6
WARMEST_AT_LEAST_K = 500.0
_LADDER_K = (*range(50, 350, 25), *range(350, 500, 50), *range(500, 900, 100), 1000)
_FINE_RUNGS = 4  # only so many of the coldest temperatures are 25 K apart, where the curves are steep
_DOUBTS = ("at a bound", "far from its prior")  # the flags of a fit that speak against its model
_A_CALCULATION = re.compile(r"\b(PBE0|B3LYP|MP2|CCSD|CC3)\b")


def temperatures_for(gas: Gas) -> list[float]:
    """Return round temperatures from about 0.7 Tc to 1.6 Tc. They always take in 300 to 500 K."""
    critical_K = known.critical_K if (known := saturation(gas)) else ROOM_K
    low, high = min(COLDEST * critical_K, ROOM_K), max(WARMEST * critical_K, WARMEST_AT_LEAST_K)
    within = [float(T) for T in _LADDER_K if low <= T <= high]
    return [T for rank, T in enumerate(within) if rank < _FINE_RUNGS or T % 50 == 0]


def catalogue_rows(gas: Gas) -> list[CatalogueRow]:
    """Return the rows of one gas, from the lowest of its temperatures at which its model has values."""
    species, temperatures = Species(gas, BEST), temperatures_for(gas)
    while len(temperatures) > 1:
        try:
            return _rows_at(gas, species, temperatures)
        except TooColdError:
            message = f"{gas.key}: left out {temperatures.pop(0):g} K, where the coefficients overflow"
            warn(message, "left out", gas=gas.key)
    return _rows_at(gas, species, temperatures)


def _rows_at(gas: Gas, species: Species, temperatures: Sequence[float]) -> list[CatalogueRow]:
    """Return the rows at some temperatures. What `compute` would warn of becomes their remarks."""
    sample, rows = load(species), list[CatalogueRow]()
    for effects in (FIVE_EFFECTS[:1], FIVE_EFFECTS[1:]):
        lacking = {name: missing_for(sample, Request(name, ROOM_K, WAVELENGTH_NM)) for name in effects}
        for name, reason in lacking.items():
            if reason:
                warn(f"{gas.key}: left out {name}: {reason}", "left out", gas=gas.key, effect=name)
        wanted = [name for name in effects if not lacking[name]]
        with held_warnings() as notices:
            fluid = resolve(sample, is_electromagnetic := EFFECTS[effects[0]].electromagnetic)
            # The electromagnetic coefficients are costly, and never known to better than a few per cent.
            tolerance = LOOSE_TOLERANCE if is_electromagnetic else tolerance_of(fluid)
            chosen = None if is_costly(fluid.components[0]) else tolerance  # its default is loose already
            results = compute(species, temperatures, wanted, wavelength_nm=WAVELENGTH_NM, tolerance=chosen)
        for result in results.values():
            own = [one for one in notices if one.fields.get("effect", result.effect) == result.effect]
            rows += _rows_of(result, fluid.components[0], own)
    return rows


def _rows_of(result: Result, one: Component, notices: Sequence[Notice]) -> Iterator[CatalogueRow]:
    gas, effect, role = one.gas, result.effect, role_of(one, result.effect)
    remarks = BETWEEN_REMARKS.join(dict.fromkeys(_remarks(one, effect, notices)))
    pressure_data, measured = pressure_data_of(gas), [row for row in _data(gas, effect) if _is_measured(row)]
    # A prediction of an ab initio set rests on no data, and one of a fitted set rests on those of B(T).
    support = _data(gas, "pressure" if role == "predicted" else effect)
    support_K = [row.temperature_K for row in support if row.temperature_K]
    low_K, high_K = (min(support_K), max(support_K)) if support_K and one.fitted else (0.0, float("inf"))
    for index, temperature_K in enumerate(result.temperatures_K.tolist()):
        error = 0.0 if result.uncertainty is None else float(result.uncertainty[index])
        value, uncertainty = map(float, rounded(float(result.value[index]), error))
        yield CatalogueRow(
            gas=gas.key,
            effect=effect,
            temperature_K=temperature_K,
            wavelength_nm=result.wavelength_nm if EFFECTS[effect].optical else None,
            value=value,
            uncertainty=uncertainty or None,
            unit=result.unit,
            set=one.set_name,
            role=role,
            pressure_data=pressure_data,
            properties=properties_of(gas, effect),
            measurements=len(measured),
            missed=any(notice.kind == "missed effect" for notice in notices),
            extrapolated=not low_K / BEYOND_DATA <= temperature_K <= high_K * BEYOND_DATA,
            remarks="" if index else remarks,
        )


def _remarks(one: Component, effect: str, notices: Iterable[Notice]) -> Iterator[str]:
    """Yield what is known against the values of one effect. Extrapolation has a column of its own."""
    for notice in notices:
        if notice.kind != "extrapolated":
            yield notice.removeprefix(f"{one.gas.key}: ")
    if (rows := _used(one.gas, effect)) and scatter(rows) > EXPLAINED_CHI2_PER_POINT:
        yield "the measurements contradict each other, so they test the model poorly"
    if one.fitted:
        yield from (flag.message for flag in one.fitted.flags if flag.kind in _DOUBTS)
    if one.molecule.is_quantum and EFFECTS[effect].electromagnetic:
        yield "the values are classical, which is poor for so light a gas when it is cold"


def role_of(one: Component, effect: str) -> Role:
    """Return whether a set was fitted to an effect's data, had a parameter taken from some, or saw none."""
    if one.fitted and any(agreement.effect == effect for agreement in one.fitted.agreements):
        return "fitted"
    return "calibrated" if effect in one.parameter_set.calibrated_on else "predicted"


def pressure_data_of(gas: Gas) -> PressureData:
    """Return the best kind of B(T) that a gas has. An estimated row names its origin in its note."""
    if not (rows := _data(gas, "pressure")):
        return "none"
    if any(map(_is_measured, rows)):
        return "measured"
    from_equation = any("equation of state" in row.note for row in rows)
    return "equation of state" if from_equation else "corresponding states"


def properties_of(gas: Gas, effect: str) -> Properties:
    """Return whether the dipole and the mean polarizability that enter an effect are from a calculation."""
    polarizability = "optical_polarizability" if EFFECTS[effect].optical else "static_polarizability"
    entering = [text for name, text in gas.provenance.items() if name == "dipole" or polarizability in name]
    # A source such as "mean A; anisotropy B" begins with that of the mean.
    computed = [bool(_A_CALCULATION.search(text.partition(";")[0])) for text in entering]
    return "measured" if not any(computed) else "computed" if all(computed) else "partly computed"


def _used(gas: Gas, effect: str) -> Sequence[Row]:
    with held_warnings():  # of rows that are left out, which `compute` has said already
        return used_rows(select_rows(gas), [effect])


def _data(gas: Gas, effect: str) -> list[Measurement]:
    return [row.measurement for row in _used(gas, effect)]


def _is_measured(row: Measurement) -> bool:
    return row.status != ESTIMATED
