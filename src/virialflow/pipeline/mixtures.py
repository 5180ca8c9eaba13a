"""The steps `pair` and `mixture`: the coefficients of several gases together, from their saved fits."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from virialflow.api.unlike import Choice, UnlikePair, bundled_k12, pair_alone, with_unlike_pairs
from virialflow.arrays import Array
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.files import fits
from virialflow.files.bundled_facts import bundled_cross
from virialflow.files.measurements import read_measurements
from virialflow.files.writing import TableRow, write_csv
from virialflow.fitting.best import sets_of
from virialflow.fitting.cross import cross_measurements
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.set_table import ATOMS, BEST, EXTRA_SETS
from virialflow.gas import coefficients
from virialflow.gas.binary import BinaryInteraction, fitted_binary
from virialflow.gas.components import Component, resolve_set
from virialflow.gas.fluid import Fluid, Sample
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
    rows: list[TableRow] = []
    k12_rows: list[TableRow] = []
    shown = [row for row in data if row.mole_fraction is None]

    def k12_of(pair: UnlikePair) -> BinaryInteraction:
        """Fit k₁₂ here, and not once for all projects, since the section shows how well it fits."""
        nonlocal shown
        curve, (first, second) = pair.model.curve, pair.members
        if options.k12 is not None and options.k12 != "fitted":
            return BinaryInteraction(options.k12, is_given=True)
        if not (own or (data and pair.is_best and (options.k12 or not curve))):
            return bundled_k12(pair)
        shown = cross_measurements(gases, (first.parameter_set, second.parameter_set), data)
        binary, fitted = fitted_binary(
            pair.members, data, fitting, pure_error=True, curve=curve, shared_errors=not own
        )
        k12_rows.append({**fitted.rows()[0], "set": Fluid(pair.members).set_name})
        return binary

    with held_warnings(warn) as notes:
        for components, choices in each_set(gases, saved, options.sets, extra_sets):
            both = with_unlike_pairs(Sample(components, (0.5, 0.5)), choices, k12_of)
            if any(pair_alone(both).set_name == earlier.set_name for earlier, _ in cross):
                continue  # `best` has stood for this set in the pair
            mixture = replace(both, fractions=(1 - options.fraction, options.fraction))
            for fluid, curves in (pair_alone(both), cross), (mixture, mixed):
                results = five_effects(fluid, saved, temperatures, options.wavelength_nm)
                rows += [{**row, "k12": both.binaries[0, 1].k12} for row in results.rows()]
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
        for components, choices in each_set(gases, saved, options.sets, extra_sets):
            fluid = with_unlike_pairs(
                Sample(components, tuple(options.fractions.values()), {}, label), choices
            )
            curves.append((fluid, five_effects(fluid, saved, temperatures, options.wavelength_nm)))
    write_csv(folder / "coefficients.csv", [row for _, one in curves for row in one.rows()], COLUMNS)
    title = label or " + ".join(gas.key for gas in gases)
    save_section(folder / "section.json", mixture_section(folder, title, curves, notes))


def each_set(
    gases: Sequence[Gas], saved: Sequence[GasFit], names: Sequence[str], extra_sets: Collection[str]
) -> Iterator[tuple[tuple[Component, ...], list[Choice]]]:
    """Yield the gases with each set that all of them have, and the sets that their unlike pairs may take.

    A set that `best` stands for comes once, as `best`: results name the set, and would hold it twice.
    """
    resolved = {}
    for name in sorted(dict.fromkeys(names), key=lambda name: name == ATOMS):  # after `best`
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
    for name, each in resolved.items():
        if name == BEST or best != {name}:
            yield each, [_choice(name, *one, extra_sets) for one in zip(gases, saved, strict=True)]


def _choice(name: str, gas: Gas, fit: GasFit, extra_sets: Collection[str]) -> Choice:
    others = partial(sets_of, gas, fit, extra_sets)
    return Choice(name, others, partial(resolve_set, gas, fit=fit, extra_sets=extra_sets))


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
