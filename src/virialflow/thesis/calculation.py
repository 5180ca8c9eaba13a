"""The coefficients of chapter 8, by Hohls's method and by the complete, converged model.

Her method is a grid, a potential and a choice of terms, all given to the ordinary engine. The frame
of the shape term comes with each parameter set.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from virialflow.arrays import Array
from virialflow.effects.system import System
from virialflow.gas_data import Gas
from virialflow.integration.control import integrate
from virialflow.integration.integrator import Grid, Integrator, Request
from virialflow.molecule.properties import Symmetry
from virialflow.potentials.hohls import HohlsPotential
from virialflow.thesis import grids
from virialflow.thesis.curves import drawn_points
from virialflow.thesis.printed import ThesisPoint, ThesisValues, printed_values
from virialflow.thesis.terms import as_labelled, her_terms, scattering_unit, sums

ANGLES = 16
DISTANCES = 64
FINE_DISTANCES = 128  # for B(T) and B_ε of the linear gases, as in the program of Appendix C.1
HIGHEST_ORDER = 14  # that of theta2_alpha5 in B_K, and of theta2_alpha4 in B_ε
POLAR_GRIDS = (Grid(18, 32, 7), Grid(22, 40, 9))  # for the complete model in the laboratory frame
NONPOLAR_GRIDS = (Grid(24, 32, 7), Grid(30, 40, 9))

_Complete = tuple[dict[str, Array], Array]  # each term at each temperature, and the total's error


def parameter_sets(gas: Gas) -> dict[int, HohlsPotential]:
    """Return the parameter sets by their numbers: hers first, then Couling and Graham's."""
    sets = [one for one in gas.parameter_sets.values() if isinstance(one, HohlsPotential)]
    return dict(enumerate(sets, start=1))


def points_of(gas: Gas, method: str) -> list[ThesisPoint]:
    """Return the points that the tables, the figures and the causes need of a gas."""
    points = [row.point for row in printed_values() if row.gas == gas.key]
    if method == "as_computed":  # B_R costs little, and a table may be computed at another wavelength
        wavelengths = [optical.wavelength_nm for optical in gas.molecule.optical_polarizabilities]
        refractivities = [point for point in points if point.effect == "refractivity"]
        points += [point._replace(wavelength_nm=w) for point in refractivities for w in wavelengths]
    return list(dict.fromkeys(points + drawn_points(gas, short_sums=method == "as_computed")))


def is_complete(values: ThesisValues, gas: Gas, method: str) -> bool:
    """Return whether values hold a number for every term and sum at every point of `points_of`."""
    for point in points_of(gas, method):
        terms = dict.fromkeys(her_terms(point.gas, point.effect), 0.0)
        labels = {*terms, *sums(point.effect, terms, 1.0), *["error"] * (method == "converged")}
        if not all(math.isfinite(values.get(point, {}).get(label, math.nan)) for label in labels):
            return False
    return True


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
        parts = (grids.linear_grids if is_linear else grids.nonlinear_grids)(ANGLES, distances)
        for parameters, channels in _by_set(gas, alike):
            for grid in parts:
                results = Integrator(system, _requests(channels), grid, by_term=True).evaluate(parameters)
                for channel, result in zip(channels, results, strict=True):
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
    coarse, fine = (
        Integrator(system, requests, grid, by_term=True).evaluate(parameters)
        for grid in (POLAR_GRIDS if system.molecule.is_polar else NONPOLAR_GRIDS)
    )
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
