"""The steps `pair` and `mixture`: the coefficients of several gases together, from their saved fits."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from virialflow.api.resolve import binary_for
from virialflow.arrays import Array
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.files import fits
from virialflow.files.bundled_facts import bundled_cross
from virialflow.files.measurements import read_measurements
from virialflow.files.writing import write_csv
from virialflow.fitting.cross import cross_measurements
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.set_table import BEST, EXTRA_SETS
from virialflow.gas import coefficients
from virialflow.gas.binary import BinaryInteraction, fitted_binary, unfitted_binary
from virialflow.gas.components import Component, resolve_set
from virialflow.gas.fluid import Fluid
from virialflow.gas.misses import with_misses
from virialflow.gas.results import COLUMNS, Results
from virialflow.gas_data import Gas
from virialflow.pipeline.config import MixtureOptions, PairOptions
from virialflow.report.document import save_section
from virialflow.report.pairs import mixture_section, pair_section


def run_pair(
    gases: tuple[Gas, Gas],
    fit_folders: tuple[Path, Path],
    options: PairOptions,
    folder: Path,
    extra_sets: Collection[str] = EXTRA_SETS,
) -> None:
    """Read both `fit.json`; write `coefficients.csv`, `k12.csv`, `figures/` and `section.json`."""

    saved = [fits.read_fit(path / fits.FIT) for path in fit_folders]
    fitting = FitOptions(
        tolerance=min(fit.options.tolerance for fit in saved), robust=any(fit.options.robust for fit in saved)
    )
    own = [row for path in options.data for row in read_measurements(path, pair=gases)]
    data = own or (bundled_cross(*gases) if BEST in options.sets else [])
    span = [*options.temperature_range_K, *(row.temperature_K for row in data if row.temperature_K)]
    temperatures = np.linspace(min(span), max(span), options.points)

    cross: list[tuple[Fluid, Results]] = []
    mixed: list[tuple[Fluid, Results]] = []
    rows, k12_rows = [], []
    shown = [row for row in data if row.mole_fraction is None]
    with held_warnings(warn) as notes:
        for name, (first, second) in each_set(gases, saved, options.sets, extra_sets):
            if options.k12 is not None and options.k12 != "fitted":
                binary = BinaryInteraction(options.k12)
            elif own or (data and name == BEST):
                shown = cross_measurements(gases, (first.parameter_set, second.parameter_set), data)
                binary, fitted = fitted_binary((first, second), data, fitting, pure_error=True)
                k12_rows.append({**fitted.rows()[0], "set": Fluid((first, second)).set_name})
            else:
                binary = unfitted_binary(first, second)
            pair = Fluid((first, second), None, {(0, 1): binary})
            mixture = replace(pair, fractions=(1 - options.fraction, options.fraction))
            for fluid, curves in (pair, cross), (mixture, mixed):
                results = five_effects(fluid, saved, temperatures, options.wavelength_nm)
                rows += [{**row, "k12": binary.k12} for row in results.rows()]
                curves.append((fluid, results))

    write_csv(folder / "coefficients.csv", rows, COLUMNS)
    write_csv(folder / "k12.csv", k12_rows, ("gas", "partner", "set", "k12"))
    title = f"{gases[0].key} with {gases[1].key}"
    save_section(folder / "section.json", pair_section(folder, title, (cross, mixed), shown, k12_rows, notes))


def run_mixture(
    gases: Sequence[Gas],
    fit_folders: Sequence[Path],
    options: MixtureOptions,
    folder: Path,
    extra_sets: Collection[str] = EXTRA_SETS,
) -> None:
    """Read each gas's `fit.json`; write `coefficients.csv`, `figures/` and `section.json`."""

    saved = [fits.read_fit(path / fits.FIT) for path in fit_folders]
    temperatures = np.linspace(*options.temperature_range_K, options.points)
    label = options.name or ("air" if options.gases == "air" else "")
    curves = []
    with held_warnings(warn) as notes:
        for name, components in each_set(gases, saved, options.sets, extra_sets):
            binaries = {
                (i, j): binary_for(first, second, fit_to_bundled=name == BEST)
                for (i, first), (j, second) in combinations(enumerate(components), 2)
            }
            fluid = Fluid(components, tuple(options.fractions.values()), binaries, label)
            curves.append((fluid, five_effects(fluid, saved, temperatures, options.wavelength_nm)))
    write_csv(folder / "coefficients.csv", [row for _, one in curves for row in one.rows()], COLUMNS)
    title = label or " + ".join(gas.key for gas in gases)
    save_section(folder / "section.json", mixture_section(folder, title, curves, notes))


def each_set(
    gases: Sequence[Gas], saved: Sequence[GasFit], names: Sequence[str], extra_sets: Collection[str]
) -> Iterator[tuple[str, tuple[Component, ...]]]:
    """Yield the name of each set that all the gases have, and the gases with it.

    A set that `best` stands for comes once, as `best`: results name the set, and would hold it twice.
    """
    resolved = {}
    for name in dict.fromkeys(names):
        components = []
        for gas, fit in zip(gases, saved, strict=True):
            try:
                components.append(resolve_set(gas, name, fit, extra_sets))
            except InputError:
                warn(
                    f"{gas.key} has no set {name!r}, so that set is left out",
                    "left out",
                    gas=gas.key,
                    set=name,
                )
        if len(components) == len(gases):
            resolved[name] = tuple(components)
    best = {one.set_name for one in resolved.get(BEST, ())}
    yield from ((name, each) for name, each in resolved.items() if name == BEST or best != {name})


def five_effects(
    fluid: Fluid, saved: Sequence[GasFit], temperatures_K: Array, wavelength_nm: float | None
) -> Results:
    """Return those of the five coefficients that a fluid allows, to the finest tolerance of its fits."""
    nm = coefficients.wavelength_for(fluid, wavelength_nm)
    requests = coefficients.computable(fluid, coefficients.requests_at(FIVE_EFFECTS, temperatures_K, nm))
    tolerance = coefficients.tolerance_of(fluid, min(fit.options.tolerance for fit in saved))
    with held_warnings(note):  # the report gives each gas's verdicts
        fluid = with_misses(fluid, [request.effect for request in requests])
    return Results({one.effect: one for one in coefficients.coefficients_of(fluid, requests, tolerance)})
