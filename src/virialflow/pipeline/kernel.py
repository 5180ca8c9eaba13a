"""Compiling the kernels ahead of the work: one small integral of each kind leaves them in Numba's cache."""

from collections.abc import Callable
from dataclasses import replace

from virialflow.effects.system import System
from virialflow.integration.integrator import Grid, Integrator
from virialflow.integration.schedule import Request
from virialflow.integration.third import third_virials
from virialflow.molecule.properties import Molecule
from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
from virialflow.potentials.damped_sites import ChargedSite, DampedPair, DampedSites
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.sites import Site, Sites
from virialflow.sets import AnySet, ParameterSet

_ROD = Molecule("rod", "X2", 40.0, (1.6e-40, 1.6e-40, 2.2e-40))
_ENDS = ((0.0, 0.0, -0.05), (0.0, 0.0, 0.05))


def _integrate(parameters: AnySet, effect: str = "pressure") -> None:
    Integrator(System(_ROD, max_order=6), [Request(effect, (300.0,))], Grid(6, 16, 5)).totals(parameters)


def _power_law() -> None:
    _integrate(HohlsPotential(0.34, 120.0), "dielectric")


def _general() -> None:
    sites = Sites(tuple(Site("X", end, 0.33, 36.0, quadrupole_D_angstrom=0.5) for end in _ENDS))
    _integrate(
        ParameterSet(sites, PolarizableSites(tuple(PolarizableSite(end, 0.5) for end in _ENDS))), "dielectric"
    )
    pair = DampedPair(("X", "X"), A=2e7, alpha=36.0, b=30.0, C6=0.15)
    _integrate(DampedSites(tuple(ChargedSite("X", end) for end in _ENDS), (pair,)))


def _quantum() -> None:
    helium = System(Molecule("helium", "He", 4.0, (2.3e-41,) * 3), quantum=True)
    Integrator(helium, [Request("pressure", (10.0,))], Grid(6, 16, 5)).totals(HohlsPotential(0.26, 10.0))


def _third() -> None:
    for molecule in (_ROD, replace(_ROD, static_polarizability=(1.8e-40,) * 3)):
        third_virials([molecule], [HohlsPotential(0.34, 120.0)], [300.0], tolerance=None)


KERNELS: dict[str, Callable[[], None]] = {
    "power-law": _power_law,
    "general": _general,
    "quantum": _quantum,
    "third": _third,
}
