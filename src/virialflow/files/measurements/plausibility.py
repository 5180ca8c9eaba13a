"""Checks that catch a wrong unit in measurements. Their estimates are rough, and serve nothing else."""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np
from scipy import constants

from virialflow.effects.entries import DEFAULT_EFFECT, EFFECTS
from virialflow.errors import InputError, warn
from virialflow.files.text import warn_about
from virialflow.gas_data import USABLE_STATUSES, Measurement
from virialflow.molecule.properties import Molecule

_CELSIUS = "are the temperatures in Celsius? Then head the column 'T (°C)'"


def check_plausible(name: str, rows: Sequence[Measurement], molecule: Molecule | None) -> None:
    """Warn of, or refuse, values and temperatures in the file `name` that cannot be what they say."""
    usable = [row for row in rows if row.status in USABLE_STATUSES]
    for effect in dict.fromkeys(row.effect for row in usable):
        if group := [row for row in usable if row.effect == effect and row.value]:
            _check_size(name, group, molecule)
            _check_strays(name, group)
    if molecule:
        _check_temperatures(name, usable, molecule)


def compare_with_known(
    name: str, rows: Sequence[Measurement], known: Sequence[Measurement], gas: str
) -> None:
    """Warn if most of a file's B(T) lie far from the curve through a gas's other measurements."""
    (temperatures, values), (known_temperatures, known_values) = _curve(rows), _curve(known)
    if len(known_values) < 3 or not len(values):
        return

    def share_far(shift: float) -> float:
        expected = np.interp(temperatures + shift, known_temperatures, known_values, math.nan, math.nan)
        inside = np.isfinite(expected)
        far = np.abs(values - expected) > 0.25 * np.abs(expected) + 5
        return float(far[inside].mean()) if inside.any() else math.nan

    as_read, as_celsius = share_far(0), share_far(constants.zero_Celsius)
    if as_celsius < 0.5 and not as_read <= 0.5 and (as_read > 0.5 or temperatures[0] < known_temperatures[0]):
        sentence = f"B agrees with the other measurements of {gas} only 273.15 K higher; {_CELSIUS}"
        warn_about(name, sentence, "implausible", gas=gas)
    elif as_read > 0.5:
        sentence = f"B is far from the other measurements of {gas}; check the gas, the sign and the units"
        warn_about(name, sentence, "implausible", gas=gas)


def _curve(rows: Sequence[Measurement]) -> np.ndarray:
    points = sorted(
        (row.temperature_K, row.value)
        for row in rows
        if row.effect == DEFAULT_EFFECT and row.status in USABLE_STATUSES and row.temperature_K
    )
    return np.reshape(points, (-1, 2)).T


def _check_size(name: str, rows: list[Measurement], molecule: Molecule | None) -> None:
    effect, sizes = rows[0].effect, [abs(row.value) for row in rows]
    entry = EFFECTS[effect]
    typical = (molecule and entry.size(molecule)) if callable(entry.size) else entry.size
    is_volume = entry.unit == EFFECTS[DEFAULT_EFFECT].unit and not entry.electromagnetic  # of a sure size
    if typical:
        decades = abs(math.log10(median(sizes)) - math.log10(typical))
        message = (
            f"{name}: the {effect} values are about {median(sizes):.2g} {entry.unit}, "
            f"where about {typical:.1g} is usual; check the unit and its power of ten"
        )
        if is_volume and decades > 4 and len(rows) > 1:
            raise InputError(message)
        if decades > 3 or (is_volume and (max(sizes) < 1 < len(rows) or median(sizes) > 2e4)):
            warn(message, "implausible", file=name)
            return
    shares = [row.uncertainty / abs(row.value) for row in rows if row.uncertainty]
    if shares and not 3e-6 < median(shares) < 300:
        sentence = f"the {effect} uncertainties are {median(shares):.1g} times the values; check their unit"
        warn_about(name, sentence, "implausible")


def _check_strays(name: str, rows: list[Measurement]) -> None:
    """Warn of single values that differ from their neighbours in temperature by orders of magnitude."""
    rows = sorted(rows, key=lambda row: row.temperature_K or 0)
    strays = []
    for index, row in enumerate(rows):
        start = max(min(index - 2, len(rows) - 5), 0)
        if others := [other.value for other in rows[start : start + 5] if other is not row]:
            sizes = list(map(abs, others))
            steady = min(others) * max(others) > 0 and max(sizes) < 3 * min(sizes)
            if abs(math.log10(abs(row.value)) - math.log10(median(sizes))) > (2.5 if steady else 4):
                strays.append(row)
    if strays:
        listed = "; ".join(f"{row.value:g} on {row.place.rpartition(', ')[2]}" for row in strays[:5])
        sentence = f"{len(strays)} value(s) differ from their neighbours by orders of magnitude: {listed}"
        warn_about(name, sentence, "implausible")


def _check_temperatures(name: str, rows: list[Measurement], molecule: Molecule) -> None:
    """Warn where the gas would have condensed, or where B is too high for so low a temperature.

    The polarizability gives a low estimate of the critical temperature and volume. B is then compared
    with half of the corresponding-states value, (V_c/0.29)(0.083 − 0.422 (T_c/T)^1.6).
    """
    volume_A3 = 1e3 * molecule.polarizability_nm3
    critical_K = min(60 * volume_A3**0.8, 500) if volume_A3 > 1 else 22 * volume_A3
    critical_cm3_mol = 50 * volume_A3**0.8
    for row in sorted(rows, key=lambda row: row.temperature_K or 0):
        reduced = (row.temperature_K or math.inf) / critical_K
        estimate = critical_cm3_mol / 0.29 * (0.083 - 0.422 / reduced**1.6)
        is_high = reduced < 1.6 and row.value > estimate / 2 and abs(row.value) > 0.01
        if row.effect == DEFAULT_EFFECT and is_high:
            cause = f"B = {row.value:g} cm3/mol is too high for {molecule.formula} at {row.temperature_K:g} K"
        elif row.effect != DEFAULT_EFFECT and reduced < 0.7:
            cause = f"{row.temperature_K:g} K is too cold for {molecule.formula} to be measured as a gas"
        else:
            continue
        sentence = f"{name}, {row.place.rpartition(', ')[2]}: {cause}; check its sign and unit, or {_CELSIUS}"
        warn(sentence, "implausible", file=name)
        return
