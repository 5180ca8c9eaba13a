"""Compiling the kernels ahead of the work: one small integral of each kind leaves them in Numba's cache."""

from collections.abc import Callable
from dataclasses import replace

from virialflow.effects.system import System
from virialflow.files.atoms import read_atoms
from virialflow.files.folders import bundled
from virialflow.fitting.set_table import PRESSURE, SET_TABLE
from virialflow.gas_data import Gas
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.integration.third.convergence import third_virials
from virialflow.molecule.properties import Molecule
from virialflow.pairs import resolve_pair, resolve_pairs
from virialflow.polarizability.atoms import AtomsPolarizability
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.potentials.atoms import AtomsPotential
from virialflow.potentials.damped_sites import ChargedSite, DampedPair, DampedSites
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import ParameterSet

_ROD = Molecule("rod", "X2", 40.0, (1.6e-40, 1.6e-40, 2.2e-40))
_RODS = System(_ROD, max_order=6)
_ENDS = ((0.0, 0.0, -0.05), (0.0, 0.0, 0.05))


def _integrate(
    one: ParameterSet, effect: str = "pressure", system: System = _RODS, at_K: float = 300
) -> None:
    engine_for(resolve_pair(system, one), [Request(effect, (at_K,))]).totals(Grid(6, 16, 5))


def _basic_set() -> ParameterSet:
    model = SET_TABLE[PRESSURE].model(Gas("rod", _ROD))
    assert model is not None
    return model.start


def _power_law() -> None:
    _integrate(_basic_set(), "dielectric")


def _general() -> None:
    sites = Sites(tuple(Site("X", end, 0.33, 36.0, quadrupole_D_angstrom=0.5) for end in _ENDS))
    _integrate(
        ParameterSet(sites, PolarizableSites(tuple(PolarizableSite(end, 0.5) for end in _ENDS))), "dielectric"
    )
    pair = DampedPair(("X", "X"), A=2e7, alpha=36.0, b=30.0, C6=0.15)
    _integrate(ParameterSet(DampedSites(tuple(ChargedSite("X", end) for end in _ENDS), (pair,))))


def _atoms() -> None:
    argon = read_atoms(bundled("molecules") / "Ar" / "atoms.yaml")
    _integrate(ParameterSet(AtomsPotential(argon), AtomsPolarizability()), "dielectric")


def _quantum() -> None:
    helium = System(Molecule("helium", "He", 4.0, (2.3e-41,) * 3), quantum=True)
    _integrate(_basic_set().with_values({"epsilon_K": 6.0}), "pressure", helium, at_K=10.0)


def _third() -> None:
    for molecule in (_ROD, replace(_ROD, static_polarizability=(1.8e-40,) * 3)):
        third_virials(resolve_pairs([molecule], [_basic_set()]), [300.0], tolerance=None)


KERNELS: dict[str, Callable[[], None]] = {
    "power-law": _power_law,
    "general": _general,
    "atoms": _atoms,
    "quantum": _quantum,
    "third": _third,
}
