"""The figures of docs/performance.md for pairs and humid air: `python -m benchmarks.pairs`.

Predicts each bundled B₁₂ with the set `atoms` and k₁₂ = 0, and finds the uncertainty under which the misses
are likeliest. `gas/binary.py` has the outcome. Then it tries `best` on what it was not fitted to.
"""

import warnings
from itertools import combinations
from typing import NamedTuple

import numpy as np
from CoolProp.CoolProp import AbstractState, DmolarT_INPUTS, HAProps_Aux, PropsSI
from scipy.optimize import minimize

import virialflow as vf
from virialflow.api.resolve import load, resolve
from virialflow.arrays import Array
from virialflow.files.bundled_facts import bundled_cross, bundled_pairs
from virialflow.files.writing import TableRow, table_text
from virialflow.gas.binary import ATOMS_MIXING, BinaryInteraction, MixingError
from virialflow.gas.coefficients import coefficients_of, on_grid
from virialflow.gas.fluid import Fluid
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule

NOBLE = ("He", "Ne", "Ar", "Kr", "Xe")
CURVE_K = np.array([150.0, 200.0, 300.0, 400.0, 600.0])  # where a noble pair's curve stands in for data
# Water with dry air, in cm³/mol: R. Hellmann, J. Chem. Eng. Data (2020), doi:10.1021/acs.jced.0c00465.
HELLMANN = {240: -51.69, 260: -42.69, 280: -35.37, 300: -29.3, 350: -17.91, 400: -10.0}
NATURAL_GAS = {"CH4": 0.90, "C2H6": 0.05, "C3H8": 0.02, "n-butane": 0.005, "isobutane": 0.005, "N2": 0.02}
COOLPROP = {"CH4": "Methane", "C2H6": "Ethane", "C3H8": "Propane", "n-butane": "n-Butane"}
COOLPROP |= {"isobutane": "IsoButane", "N2": "Nitrogen", "CO2": "CO2", "R32": "R32", "R125": "R125"}
COOLPROP |= {"R134a": "R134a", "H2S": "H2S"}
UNSEEN = [("CH4", other) for other in ("C2H6", "C3H8", "n-butane", "isobutane", "H2S")]
UNSEEN += [("C2H6", "C3H8"), ("C2H6", "N2"), ("C3H8", "N2"), ("C2H6", "CO2"), ("C3H8", "CO2")]
UNSEEN += [("R32", "R125"), ("R32", "R134a"), ("R125", "R134a")]


class Blind(NamedTuple):
    """One pair, predicted with k₁₂ = 0."""

    name: str
    temperatures_K: Array
    misses: Array
    known: Array  # their covariance, from the data and from the two gases' own sets
    by_k12: Array  # ∂B₁₂/∂k₁₂
    molecules: tuple[Molecule, Molecule]

    def covariance(self, error: MixingError) -> Array:
        """Return that of the misses."""
        by_k12, core = error.of_k12(*self.molecules) * self.by_k12, error.of_core(*self.molecules).absolute
        return self.known + np.outer(by_k12, by_k12) + core**2

    def at_room_temperature(self, error: MixingError) -> tuple[float, float]:
        """Return the miss of the row nearest 300 K, and its uncertainty."""
        row = np.argmin(np.abs(self.temperatures_K - 300))
        return float(self.misses[row]), float(self.covariance(error)[row, row] ** 0.5)


def pair_of(gases: tuple[str, str], name: str, **k12: float) -> vf.Pair:
    """Return two gases with one set."""
    return vf.Pair(*(vf.Species(gas, name) for gas in gases), **k12)


def known_b12(gases: tuple[str, str]) -> tuple[Array, Array, Array]:
    """Return temperatures, B₁₂ and its uncertainty: from the curve of a noble pair, or the bundled rows."""
    if {*gases} <= {*NOBLE}:
        b = vf.compute(pair_of(gases, "best"), CURVE_K, "pressure")["pressure"]
        return CURVE_K, b.value, b.uncertainty
    rows = [row for row in bundled_cross(*map(vf.load_gas, gases)) if row.uncertainty]
    return tuple(np.array([(row.temperature_K, row.value, row.uncertainty) for row in rows]).T)


def blind(gases: tuple[str, str]) -> Blind:
    """Predict a pair. Half the variance of its rows counts as shared, since most have one source."""
    temperatures, values, errors = known_b12(gases)
    members, requests = (
        resolve(load(pair_of(gases, "atoms", k12=0))).components,
        [Request("pressure", temperatures)],
    )
    bare, weaker = (Fluid(members, None, {(0, 1): BinaryInteraction(k12)}) for k12 in (0.0, 0.01))
    (b,) = coefficients_of(bare, requests, 1e-3)
    known = b.covariance() + (np.diag(errors**2) + np.outer(errors, errors)) / 2
    slope = (on_grid(weaker, requests) - on_grid(bare, requests)) / 0.01
    molecules = members[0].molecule, members[1].molecule
    return Blind("-".join(gases), temperatures, b.value - values, known, slope, molecules)


def likeliest(pairs: list[Blind]) -> MixingError:
    """Return the uncertainties under which some misses are likeliest."""

    def deviance(logarithms: Array) -> float:
        each = [(one.misses, one.covariance(MixingError(*np.exp(logarithms)))) for one in pairs]
        return sum(np.linalg.slogdet(matrix)[1] + r @ np.linalg.solve(matrix, r) for r, matrix in each)

    return MixingError(*np.exp(minimize(deviance, np.log(ATOMS_MIXING), tol=1e-3).x).round(4).tolist())


def unknown_k12() -> None:
    """Print each pair's blind miss, with the uncertainty that the other pairs give it, and its fitted k₁₂."""
    names = dict.fromkeys([*bundled_pairs(), *(tuple(sorted(pair)) for pair in combinations(NOBLE, 2))])
    pairs, rows = [blind(gases) for gases in names], []
    for gases, one in zip(names, pairs, strict=True):
        miss, uncertainty = one.at_room_temperature(likeliest([p for p in pairs if p is not one]))
        fitted = resolve(load(pair_of(gases, "best"))).binaries[0, 1]
        rows.append(
            {"pair": one.name, "miss": round(miss, 2), "uncertainty": round(uncertainty, 2)}
            | {"k12": round(fitted.k12, 3), "error": round(fitted.uncertainty, 3)}
            | {"unexplained": round(fitted.miss_cm3_mol, 2)}
        )
    print(table_text(rows))
    misses, uncertainties = np.abs([(row["miss"], row["uncertainty"]) for row in rows]).T
    within = [int(np.sum(misses <= factor * uncertainties)) for factor in (1, 2)]
    print(f"{len(rows)} pairs, mean miss {misses.mean():.2f} cm³/mol; within u and 2u: {within}")
    print(f"likeliest: {likeliest(pairs)}\nin use: {ATOMS_MIXING}\n")


def against_mixture_model(gases: tuple[str, str]) -> TableRow:
    """Return B₁₂ at 300 K of a pair without data, beside that of CoolProp's equimolar mixture."""
    b = vf.compute(pair_of(gases, "best"), 300, "pressure")["pressure"]
    mixture = AbstractState("HEOS", "&".join(COOLPROP[gas] for gas in gases))
    mixture.set_mole_fractions([0.5, 0.5])
    mixture.update(DmolarT_INPUTS, 1e-3, 300)
    pure = [PropsSI("Bvirial", "T", 300, "Dmolar", 1e-3, COOLPROP[gas]) for gas in gases]
    theirs = 1e6 * (2 * mixture.Bvirial() - sum(pure) / 2)
    row = {"pair": b.gas, "B12": round(b.value[0], 1), "uncertainty": round(b.uncertainty[0], 1)}
    return row | {"CoolProp": round(theirs, 1)}


def water_with_air() -> list[TableRow]:
    """Return B₁₂ of water with dry air, beside Hellmann's."""
    air = vf.Mixture("air")
    each = (vf.compute(pair_of((one.gas, "H2O"), "best"), list(HELLMANN), "B")["B"] for one in air.species)
    values = np.dot(air.fractions, [one.value for one in each])
    return [
        {"T": t, "B12": round(b, 2), "Hellmann": HELLMANN[t]} for t, b in zip(HELLMANN, values, strict=True)
    ]


def enhancement(temperature_K: float, pressure_Pa: float) -> TableRow:
    """Return the enhancement factor of air, beside that of CoolProp's humid air."""
    state = vf.state(vf.Species("air", "best"), temperature_K, pressure_Pa, relative_humidity=1)
    f, theirs = state["enhancement_factor"], HAProps_Aux("f", temperature_K, pressure_Pa, 0)[0]
    row = {"T": temperature_K, "p": pressure_Pa, "f": f"{f.value[0]:.5f} ± {f.uncertainty[0]:.5f}"}
    return row | {"CoolProp": f"{theirs:.5f}"}


def natural_gas() -> TableRow:
    """Return Z at 300 K and 5 MPa, beside CoolProp's."""
    z = vf.state(vf.Mixture(NATURAL_GAS, "best"), 300, 5e6)["compressibility_factor"]
    theirs = PropsSI("Z", "T", 300, "P", 5e6, "&".join(f"{COOLPROP[g]}[{x}]" for g, x in NATURAL_GAS.items()))
    row = {"Z": f"{z.value[0]:.5f} ± {z.uncertainty[0]:.5f}", "truncation": f"{z.truncation[0]:.2g}"}
    return row | {"CoolProp": f"{theirs:.5f}", "per cent": f"{100 * (z.value[0] / theirs - 1):+.3f}"}


if __name__ == "__main__":
    warnings.simplefilter("ignore", vf.VirialflowWarning)
    unknown_k12()
    print(table_text([against_mixture_model(gases) for gases in UNSEEN]))
    print(table_text(water_with_air()))
    states = (300, 101325), (253.15, 101325), (353.15, 101325), (300, 1e6), (300, 5e6)
    print(table_text([enhancement(*state) for state in states]))
    print(table_text([natural_gas()]))
