"""The coefficients of chapter 8, by Hohls's method and by the complete, converged model.

Her method is a grid, a potential and a choice of terms, all given to the ordinary engine. The grid is
Gauss–Legendre in the angles themselves, and in R. The frame of the shape term comes with each set.
"""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.integrands import light_scattered
from virialflow.effects.system import System
from virialflow.errors import InputError
from virialflow.files.text import read_text
from virialflow.files.writing import write_csv
from virialflow.gas_data import Gas
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.quadrature import Orientations, Rule, between, unit_gauss
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule, Symmetry
from virialflow.molecule.tensors import euler_axes
from virialflow.pairs import integrate, resolve_pair
from virialflow.potentials.hohls import HohlsPotential
from virialflow.thesis.printed import ThesisPoint, ThesisValues, drawn_points, printed_values, thesis_gas

ANGLES = 16
DISTANCES = 64
FINE_DISTANCES = 128  # for B(T) and B_ε of the linear gases, as in the program of Appendix C.1
HIGHEST_ORDER = 14  # that of theta2_alpha5 in B_K, and of theta2_alpha4 in B_ε
POLAR_GRIDS = (Grid(18, 32, 7), Grid(22, 40, 9))  # for the complete model in the laboratory frame
NONPOLAR_GRIDS = (Grid(24, 32, 7), Grid(30, 40, 9))

_VALUES_FILE = "values/{gas}.{method}.csv"
_Complete = tuple[dict[str, Array], Array]  # each term at each temperature, and the total's error

RANGE_NM = (0.1, 3.0)
THERMAL_NODES = 9

SUMS = ("induction", "orientation", "S", "Bprime", "total")

# The labels that do not count the properties in their term, or that hold two of the model's terms.
_OF_POLARIZATION = {
    "beta1": ("mu1_beta1", "theta1_beta1"),
    "alpha1_beta1": ("mu1_alpha1_beta1", "theta1_alpha1_beta1"),
    "mu1_theta1_beta1": ("mu2_theta1_beta1",),
}
_MODEL_TERMS: dict[str, dict[str, tuple[str, ...]]] = {
    "dielectric": _OF_POLARIZATION,
    "refractivity": _OF_POLARIZATION,
    "kerr": {
        "mu2_beta1": ("mu1_beta1",),
        **{f"mu1_alpha{n}_A1": (f"mu2_alpha{n}_A1",) for n in (1, 2)},
        **{f"mu1_theta1_alpha{n}": (f"mu1_theta1_alpha{n + 1}",) for n in (1, 2, 3)},
        **{f"theta1_alpha{n}": (f"theta2_alpha{n}",) for n in (3, 4, 5)},
    },
}


def parameter_sets(gas: Gas) -> dict[int, HohlsPotential]:
    """Return the parameter sets by their numbers: hers first, then Couling and Graham's."""
    sets = [one.potential for one in gas.sets.values() if isinstance(one.potential, HohlsPotential)]
    return dict(enumerate(sets, start=1))


def points_of(gas: Gas, method: str) -> list[ThesisPoint]:
    """Return the points that the tables, the figures and the causes need of a gas."""
    points = [row.point for row in printed_values() if row.gas == gas.key]
    if method == "as_computed":  # B_R costs little, and a table may be computed at another wavelength
        wavelengths = [optical.wavelength_nm for optical in gas.molecule.optical_polarizabilities]
        refractivities = [point for point in points if point.effect == "refractivity"]
        points += [point._replace(wavelength_nm=w) for point in refractivities for w in wavelengths]
    return list(dict.fromkeys(points + drawn_points(gas, short_sums=method == "as_computed")))


def compute_values(folder: Path, gas_name: str, method: str) -> None:
    """Write `values/<gas>.<method>.csv`, where the method is `as_computed` (hers) or `converged`."""
    gas, compute = thesis_gas(gas_name), {"as_computed": as_computed, "converged": converged}[method]
    rows = [
        {**point._asdict(), "term": term, "value": value}
        for point, terms in compute(gas, points_of(gas, method)).items()
        for term, value in terms.items()
    ]
    write_csv(folder / _VALUES_FILE.format(gas=gas.key, method=method), rows)


def stored_values(folder: Path, gas: Gas, method: str) -> ThesisValues:
    """Read what `compute_values` wrote. It must have a number for every term and sum at every point."""
    path = folder / _VALUES_FILE.format(gas=gas.key, method=method)
    reader = csv.DictReader(read_text(path).splitlines() if path.is_file() else [])
    values: ThesisValues = {}
    try:
        for row in reader:
            where = float(row["temperature_K"]), float(row["wavelength_nm"] or 0) or None
            point = ThesisPoint(row["gas"], int(row["parameter_set"]), row["effect"], *where)
            values.setdefault(point, {})[row["term"]] = float(row["value"])
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        raise InputError(
            f"{path}, line {reader.line_num}: not a row of recomputed values; delete the file and run again"
        ) from error
    for point in points_of(gas, method):
        terms = dict.fromkeys(her_terms(point.gas, point.effect), 0.0)
        labels = {*terms, *sums(point.effect, terms, 1.0), *["error"] * (method == "converged")}
        if not all(math.isfinite(values.get(point, {}).get(label, math.nan)) for label in labels):
            raise InputError(
                f"{path}: is missing or incomplete; write it with "
                f"`virialflow thesis compute DIR --gas {gas.key} --method {method}`"
            )
    return values


def as_computed(
    gas: Gas, points: Iterable[ThesisPoint], omitted_energies: frozenset[str] = frozenset()
) -> ThesisValues:
    """Return her terms and sums on her grid, with her potential, and with correct formulas."""
    is_linear = gas.molecule.symmetry < Symmetry.NONLINEAR
    if not is_linear:
        omitted_energies |= {"induction_induction"}
    system = System(gas.molecule, max_order=HIGHEST_ORDER, omitted_energies=omitted_energies)
    by_distances = defaultdict(list)
    for point in points:
        is_fine = is_linear and point.effect in ("pressure", "dielectric")
        by_distances[FINE_DISTANCES if is_fine else DISTANCES].append(point)

    by_point: dict[ThesisPoint, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for distances, alike in by_distances.items():
        parts = (linear_grids if is_linear else nonlinear_grids)(ANGLES, distances)
        for parameters, channels in _by_set(gas, alike):
            engine = engine_for(resolve_pair(system, parameters), _requests(channels), by_term=True)
            for grid in parts:
                for channel, result in zip(channels, engine.evaluate(grid), strict=True):
                    for point, row in zip(channel, result.values.tolist(), strict=True):
                        for name, value in zip(result.names, row, strict=True):
                            by_point[point][name] += value / len(parts)

    values = {}
    for point, terms in by_point.items():
        unit = scattering_unit(gas.molecule, point)
        hers = as_labelled(point, {name: value / unit for name, value in terms.items()})
        values[point] = hers | sums(point.effect, terms if point.effect == "pressure" else hers, unit)
    return values


def converged(gas: Gas, points: Iterable[ThesisPoint]) -> ThesisValues:
    """Return her terms by the complete model, and sums that hold all its terms.

    The label `error` is the estimated integration error of the total.
    """
    values = {}
    for parameters, channels in _by_set(gas, points):
        complete = _in_laboratory_frame if parameters.shape_frame == "laboratory" else _in_molecule_frame
        results = complete(System(gas.molecule), parameters, _requests(channels))
        for channel, (by_name, errors) in zip(channels, results, strict=True):
            unit = scattering_unit(gas.molecule, channel[0])
            for index, point in enumerate(channel):
                terms = {name: float(term[index]) / unit for name, term in by_name.items()}
                values[point] = as_labelled(point, terms) | sums(point.effect, terms, unit)
                values[point]["error"] = float(errors[index])
    return values


def _in_molecule_frame(
    system: System, parameters: HohlsPotential, requests: list[Request]
) -> list[_Complete]:
    return [
        ({name: term.value for name, term in result.terms.items()}, result.error)
        for result in integrate(system, parameters, requests)
    ]


def _in_laboratory_frame(
    system: System, parameters: HohlsPotential, requests: list[Request]
) -> list[_Complete]:
    """Return the values on the finer of two grids, with their change from the coarser as the error.

    These sets add a sixth angle and let s fall to 0.11. They need more orientations than `integrate` allows.
    """
    engine = engine_for(resolve_pair(system, parameters), requests, by_term=True)
    coarse, fine = map(engine.evaluate, POLAR_GRIDS if system.molecule.is_polar else NONPOLAR_GRIDS)
    return [
        (dict(zip(new.names, new.values.T, strict=True)), abs((new.values - old.values).sum(axis=1)))
        for old, new in zip(coarse, fine, strict=True)
    ]


def _by_set(
    gas: Gas, points: Iterable[ThesisPoint]
) -> Iterator[tuple[HohlsPotential, list[list[ThesisPoint]]]]:
    """Yield each parameter set with its points, in one list for each effect and wavelength."""
    grouped: dict[int, dict[object, list[ThesisPoint]]] = defaultdict(lambda: defaultdict(list))
    for point in dict.fromkeys(points):
        grouped[point.parameter_set][point.effect, point.wavelength_nm].append(point)
    for number, channels in grouped.items():
        yield parameter_sets(gas)[number], list(channels.values())


def _requests(channels: list[list[ThesisPoint]]) -> list[Request]:
    return [
        Request(channel[0].effect, [point.temperature_K for point in channel], channel[0].wavelength_nm)
        for channel in channels
    ]


def linear_grids(angles: int, distances: int) -> list[Grid]:
    """Return her grid over θ₁, θ₂ and φ, each from 0 to π."""
    polar = _polar(angles)
    molecule = Rule(euler_axes(np.zeros(angles), polar.nodes), polar.weights)
    orientations = Orientations(molecule, molecule, _gauss(angles, math.pi), exchange=True)
    return [Grid(orientations, between(*RANGE_NM, distances))]


def nonlinear_grids(angles: int, distances: int) -> list[Grid]:
    """Return two grids whose mean is her grid over six Euler angles, at a quarter of its cost.

    Her nodes map onto each other when the molecules are exchanged, and when both are reflected in
    the xz plane. So the first molecule needs only the spins below π. The second takes the same poses
    in one grid, and their mirror images in the other.
    """
    circle, polar = _gauss(angles, 2 * math.pi), _polar(angles)
    half = Rule(circle.nodes[: angles // 2], 2 * circle.weights[: angles // 2])
    spin, tilt, azimuth = (a.ravel() for a in np.meshgrid(half.nodes, polar.nodes, circle.nodes))
    weights = np.prod(np.meshgrid(half.weights, polar.weights, circle.weights), axis=0).ravel()
    first, mirrored = (Rule(euler_axes(sign * spin, tilt, sign * azimuth), weights) for sign in (1, -1))
    no_twist, distance = Rule(np.zeros(1), np.ones(1)), between(*RANGE_NM, distances)
    return [
        Grid(Orientations(first, second, no_twist, exchange=True), distance, THERMAL_NODES)
        for second in (first, mirrored)
    ]


def _gauss(points: int, end: float) -> Rule:
    nodes, weights = unit_gauss(points)
    return Rule(nodes * end, weights)


def _polar(points: int) -> Rule:
    nodes, weights = _gauss(points, math.pi)
    return Rule(nodes, weights * np.sin(nodes) * math.pi / 2)


@cache
def her_terms(gas: str, effect: str) -> tuple[str, ...]:
    """Return the labels of the terms that she sums for a gas: those in its tables.

    >>> her_terms("N2", "refractivity")
    ('alpha2', 'alpha3', 'alpha4')
    """
    lost = ["alpha2", "alpha3"] if effect == "dielectric" else []  # from the scan of Table 8.31
    labels = [row.term for row in printed_values() if (row.gas, row.effect) == (gas, effect)]
    return tuple(label for label in dict.fromkeys(lost + labels) if label not in SUMS)


def scattering_unit(molecule: Molecule, point: ThesisPoint) -> float:
    """Return ρ₀(1 − 4ρ₀/3), by which she divides the terms of B_ρ (eq. 7.71), or 1 for another effect."""
    if point.effect != "scattering":
        return 1.0
    n0, d0 = light_scattered(((molecule, 1.0),), point.wavelength_nm)
    return n0 / d0 * (1 - 4 * n0 / d0 / 3)


def as_labelled(point: ThesisPoint, terms: Mapping[str, float]) -> dict[str, float]:
    """Return her terms, picked from the model's."""
    names = _MODEL_TERMS.get(point.effect, {})
    return {
        label: sum(terms[name] for name in names.get(label, (label,)))
        for label in her_terms(point.gas, point.effect)
    }


def sums(effect: str, terms: Mapping[str, float], unit: float) -> dict[str, float]:
    """Return her subtotals and the total. The terms of B_ρ come divided by `unit`; its total is not."""
    total = sum(terms.values())
    if effect == "dielectric":
        orientation = sum(value for name, value in terms.items() if _moments(name) > 1)
        return {"induction": total - orientation, "orientation": orientation, "total": total}
    if effect == "scattering":
        return {"S": total - terms["2B"], "Bprime": total, "total": total * unit}
    return {"total": total}


def _moments(name: str) -> int:
    """Count the permanent moments in a term's name. With two or more, it is in B_ε's orientation part."""
    return sum(map(int, re.findall(r"(?:mu|theta)(\d+)", name)))
