"""Compare what `build` computes and estimates with measurements: `python -m recipes.accuracy`.

It writes each comparison to `comparison.csv`, and the uncertainties that follow to the package's
`accuracy.yaml`. Each is a root-mean-square deviation over gases, so it includes any bias, and the errors
of the measurements too. After a change, `python -m recipes.rebuild` brings the bundled gases up to date.
"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

import click
import numpy as np
import yaml
from chemicals.dipole import dipole_moment

from recipes.rebuild import HERE, MOLECULES, RECIPES, geometry_file
from virialflow.builder import fluids
from virialflow.builder.accuracy import (
    ACCURACY_FILE,
    COLD,
    LEAST_DIPOLE_DEBYE,
    LEAST_QUADRUPOLE_AU,
    WARM,
    Accuracy,
    VirialErrors,
)
from virialflow.builder.chemistry import calculate
from virialflow.builder.names import compound_named, coolprop_fluids
from virialflow.builder.properties import dipole_debye, fluorines, has_infrared_bands, mean
from virialflow.builder.structures import MOST_ATOMS, subject_of
from virialflow.errors import InputError, held_warnings
from virialflow.files import units
from virialflow.files.gases import load_gas
from virialflow.files.writing import write_csv, write_text
from virialflow.gas_data import Gas
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import isotropic_part, matrix
from virialflow.store import cache_folder

COMPARISON_FILE = HERE / "comparison.csv"
# The bundled quadrupoles of the other polar gases are computed, or not taken about the centre of mass.
MEASURED_QUADRUPOLES = ("H2", "N2", "O2", "CO2", "C2H2", "C2H4", "C2H6", "HCl", "H2O", "SO2", "CH3OCH3")
NO_MEASURED_STATIC = ("H2O", "C2H2")  # their bundled static polarizabilities are ab initio and electronic
ESTIMATED_ANISOTROPY = ("H2O", "C2H2")  # in their bundled files, and likewise
ESTIMATED_DISPERSION = ("CF4", "N2O", "CH3F", "HCl")
BLUE_NM = 450.0
REDUCED_TEMPERATURES = {"cold": (COLD,), "warm": (WARM, 0.8, 0.9, 1.0, 1.2)}
AU = units.POLARIZABILITY.size("au")


@dataclass(frozen=True)
class Comparison:
    """A value beside its reference. Their difference is judged as a share of `scale`."""

    quantity: str
    gas: str
    value: float
    reference: float
    scale: float

    @property
    def deviation(self) -> float:
        """The signed share."""
        return (self.value - self.reference) / self.scale


def with_tables(gas: str, atoms: Atoms, measured: dict) -> Iterator[Comparison]:
    """Compare a calculation with the measured values of its recipe, and both with CCSD(T)."""
    if entry := measured.get("dipole"):
        size = dipole_debye(atoms)
        yield Comparison("dipole", gas, size, entry["value"], max(size, LEAST_DIPOLE_DEBYE))
    computed, ab_initio = mean(atoms.static_polarizability), RECIPES["ab_initio_polarizability_au"].get(gas)
    if entry := measured.get("electronic_polarizability"):
        yield Comparison("polarizability", gas, computed, entry["value"], computed)
        if ab_initio:
            yield Comparison("tabulated_polarizability", gas, entry["value"], ab_initio, ab_initio)
    if ab_initio:
        yield Comparison("polarizability at equilibrium", gas, computed, ab_initio, computed)


def with_molecule_file(gas: Gas) -> Iterator[Comparison]:
    """Compare a calculation with a molecule file from the literature."""
    atoms, molecule = gas.atoms, gas.molecule
    if any(molecule.dipole):
        size, measured = dipole_debye(atoms), np.linalg.norm(molecule.dipole) / units.DIPOLE.size("debye")
        yield Comparison("dipole", gas.key, size, measured, max(size, LEAST_DIPOLE_DEBYE))
    if gas.key in MEASURED_QUADRUPOLES:
        frame = np.array(molecule.frame)
        computed = np.diag(frame.T @ atoms.quadrupole @ frame)
        axis = np.abs(computed).argmax()
        measured = molecule.quadrupole[axis] / units.QUADRUPOLE.size("au")
        scale = math.copysign(max(abs(computed[axis]), LEAST_QUADRUPOLE_AU), measured)
        yield Comparison("quadrupole", gas.key, computed[axis], measured, scale)
    optical, red = mean(atoms.optical_polarizability), molecule.optical(atoms.wavelength_nm).polarizability
    yield Comparison("polarizability", gas.key, optical, isotropic_part(red) / AU, optical)
    spreads = [np.ptp(np.linalg.eigvalsh(one)) for one in (atoms.optical_polarizability, matrix(red) / AU)]
    if spreads[1] and gas.key not in ESTIMATED_ANISOTROPY:
        yield Comparison("anisotropy", gas.key, *spreads, optical)
    if molecule.dispersion.oscillators and gas.key not in ESTIMATED_DISPERSION:
        share = 1 - mean(atoms.static_polarizability) / optical  # λ₀²/λ² of the one oscillator
        rise = (1 - share) / (1 - share * (atoms.wavelength_nm / BLUE_NM) ** 2) - 1
        measured = isotropic_part(molecule.optical(BLUE_NM).polarizability) / isotropic_part(red) - 1
        yield Comparison("dispersion", gas.key, rise, measured, rise)


def vibrations(gases: list[Gas]) -> tuple[float, float, list[Comparison]]:
    """Fit the vibrational polarizability, which is the static one less the optical one at long wavelengths.

    Return its share of the electronic polarizability, its part for each fluorine atom, and the misses.
    """
    gases = [gas for gas in gases if has_infrared_bands(gas.atoms) and gas.key not in NO_MEASURED_STATIC]
    electronic = np.array(
        [
            isotropic_part(gas.molecule.optical(gas.atoms.wavelength_nm).polarizability)
            * mean(gas.atoms.static_polarizability)
            / (AU * mean(gas.atoms.optical_polarizability))
            for gas in gases
        ]
    )
    measured = (
        np.array([isotropic_part(gas.molecule.static_polarizability) / AU for gas in gases]) - electronic
    )
    counts = np.array([fluorines(gas.atoms) for gas in gases])
    share = np.mean((measured / electronic)[counts == 0])
    per_fluorine = np.mean((measured - share * electronic)[counts > 0] / counts[counts > 0])
    misses = []
    for gas, whole, count, vibration in zip(gases, electronic, counts, measured, strict=True):
        quantity, scale = ("vibration with fluorine", per_fluorine * count) if count else ("vibration", whole)
        misses.append(Comparison(quantity, gas.key, share * whole + per_fluorine * count, vibration, scale))
    return share, per_fluorine, misses


def equation_of_state(gas: Gas) -> Iterator[Comparison]:
    """Compare CoolProp's B(T) with a gas's measurements, by the row with the median miss in each range."""
    compound = subject_of(geometry_file(gas.key)).compound
    if not (name := coolprop_fluids().get(compound.cas)):
        return
    curve, by_range = fluids.from_coolprop(name, compound.cas).virial, {"cold": [], "warm": []}
    for row in gas.measurements:
        T = row.temperature_K or 0
        is_in_range = max(curve.range_K[0], fluids.COLDEST * curve.critical_K) <= T <= curve.range_K[1]
        if row.effect == "pressure" and row.status in ("ok", "corrected", "excluded") and is_in_range:
            part = "cold" if WARM * curve.critical_K > T else "warm"
            scale = fluids.virial_scale(curve.value(T), curve.critical_K, curve.critical_Pa)
            by_range[part].append(
                Comparison(f"equation_of_state {part}", gas.key, curve.value(T), row.value, scale)
            )
    yield from map(_median, filter(None, by_range.values()))


def corresponding_states(cas: str, name: str) -> Iterator[Comparison]:
    """Compare the correlation with CoolProp's B(T), for a fluid that `build` would take."""
    try:
        compound = compound_named(cas)
    except InputError:  # a blend, or a spin isomer
        return
    if compound.graph.GetNumAtoms() > MOST_ATOMS or (dipole := dipole_moment(cas)) is None:
        return
    if (curve := fluids.from_corresponding_states(compound, dipole).virial) is None:
        return
    reference = fluids.from_coolprop(name, cas).virial
    kind = "hydrogen_bonded" if fluids.is_hydrogen_bonded(compound.graph) else "corresponding_states"
    for part, reduced in REDUCED_TEMPERATURES.items():
        rows = []
        for T in np.multiply(reduced, curve.critical_K):
            if reference.range_K[0] <= T <= reference.range_K[1]:
                scale = fluids.virial_scale(curve.value(T), curve.critical_K, curve.critical_Pa)
                rows.append(Comparison(f"{kind} {part}", name, curve.value(T), reference.value(T), scale))
        if rows:
            yield _median(rows)


def _median(rows: list[Comparison]) -> Comparison:
    return sorted(rows, key=lambda row: abs(row.deviation))[len(rows) // 2]


def compare(stages: Path) -> tuple[Accuracy, list[Comparison]]:
    """Make every comparison, and return the figures with them."""
    old = [load_gas(MOLECULES / gas) for gas in RECIPES["atoms_only"]]
    built = [load_gas(MOLECULES / gas) for gas in RECIPES["built"]]
    share, per_fluorine, rows = vibrations(old)
    rows += [row for gas in old for row in with_molecule_file(gas)]
    rows += [
        row for gas in built for row in with_tables(gas.key, gas.atoms, RECIPES["built"][gas.key]["build"])
    ]
    for gas, recipe in RECIPES["compared_only"].items():
        rows += with_tables(
            gas, calculate(subject_of(geometry_file(gas)).structure, stages).atoms, recipe["build"]
        )
    rows += [row for gas in old + built for row in equation_of_state(gas)]
    rows += [row for fluid in coolprop_fluids().items() for row in corresponding_states(*fluid)]

    def rms(*quantities: str) -> float:
        """Return the root-mean-square deviations of some quantities, added in quadrature."""
        squares = (np.mean([row.deviation**2 for row in rows if row.quantity == one]) for one in quantities)
        return float(f"{np.sqrt(sum(squares)):.2g}")

    def virial_errors(*methods: str) -> VirialErrors:
        return VirialErrors(*(rms(*(f"{method} {part}" for method in methods)) for part in ("warm", "cold")))

    figures = Accuracy(
        dipole=rms("dipole"),
        quadrupole=rms("quadrupole"),
        polarizability=rms("polarizability"),
        anisotropy=rms("anisotropy"),
        tabulated_polarizability=rms("tabulated_polarizability"),
        dispersion=rms("dispersion"),
        vibration_share=float(f"{share:.2g}"),
        vibration_per_fluorine_au=float(f"{per_fluorine:.3g}"),
        vibration_share_error=rms("vibration"),
        vibration_per_fluorine_error=rms("vibration with fluorine"),
        equation_of_state=virial_errors("equation_of_state"),
        # The correlation is compared with equations of state, whose own errors add to its.
        corresponding_states=virial_errors("corresponding_states", "equation_of_state"),
        hydrogen_bonded=virial_errors("hydrogen_bonded", "equation_of_state"),
    )
    return figures, sorted(rows, key=lambda row: (row.quantity, row.gas))


@click.command()
@click.option("--stages", type=click.Path(file_okay=False, path_type=Path), help="Keep finished stages here.")
def main(stages: Path | None) -> None:
    """Write recipes/comparison.csv and the package's accuracy.yaml, and print a summary."""
    with held_warnings():
        figures, rows = compare(stages or cache_folder() / "build")
    numbers = ("value", "reference", "deviation")
    write_csv(
        COMPARISON_FILE,
        [
            {"quantity": r.quantity, "gas": r.gas} | {n: float(f"{getattr(r, n):.4g}") for n in numbers}
            for r in rows
        ],
    )
    heading = "# Written by `python -m recipes.accuracy`. accuracy.py says what each figure is.\n"
    write_text(
        ACCURACY_FILE, heading + yaml.safe_dump(asdict(figures), sort_keys=False, default_flow_style=None)
    )
    for quantity in dict.fromkeys(row.quantity for row in rows):
        group = [row for row in rows if row.quantity == quantity]
        shares, worst = (
            np.array([row.deviation for row in group]),
            max(group, key=lambda row: abs(row.deviation)),
        )
        click.echo(
            f"{quantity:30}{len(group):3} gases, mean {shares.mean():+6.1%}, "
            f"rms {np.sqrt(np.mean(shares**2)):5.1%}, worst {worst.deviation:+.1%} ({worst.gas})"
        )


if __name__ == "__main__":
    main()
