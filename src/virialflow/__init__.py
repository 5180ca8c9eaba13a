"""Virial coefficients of gases from their molecular properties.

The names in `__all__` are the public interface (docs/api.md). Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from virialflow import _released

if TYPE_CHECKING:
    from virialflow.api.compute import compute
    from virialflow.api.fit import fit
    from virialflow.api.mixtures import Mixture, Pair
    from virialflow.api.species import Species
    from virialflow.api.state import state
    from virialflow.dispersion.api import fit_dispersion
    from virialflow.errors import InputError, VirialflowWarning
    from virialflow.files.gases import load_gas
    from virialflow.files.measurements import ReadOptions
    from virialflow.files.sets import read_set
    from virialflow.fitting.options import FitOptions
    from virialflow.isotherms.api import analyse_isotherms
    from virialflow.isotherms.mixture import reduce_mixture
    from virialflow.isotherms.reduction import reduce_pvt
    from virialflow.partition.api import partition_function
    from virialflow.polarizability.short_range import ShortRange
    from virialflow.polarizability.sites import PolarizableSite, PolarizableSites
    from virialflow.potentials.exp6 import Exp6
    from virialflow.potentials.function import potential_from
    from virialflow.potentials.hohls import HohlsPotential, Parameters
    from virialflow.potentials.mie import LennardJones, Mie
    from virialflow.potentials.morse import Morse
    from virialflow.potentials.sites import Site, Sites
    from virialflow.potentials.table import TabulatedPotential
    from virialflow.potentials.tang_toennies import TangToennies
    from virialflow.sets import ParameterSet

    __version__: str

__all__ = [
    "Exp6",
    "FitOptions",
    "HohlsPotential",
    "InputError",
    "LennardJones",
    "Mie",
    "Mixture",
    "Morse",
    "Pair",
    "ParameterSet",
    "Parameters",
    "PolarizableSite",
    "PolarizableSites",
    "ReadOptions",
    "ShortRange",
    "Site",
    "Sites",
    "Species",
    "TabulatedPotential",
    "TangToennies",
    "VirialflowWarning",
    "analyse_isotherms",
    "compute",
    "fit",
    "fit_dispersion",
    "load_gas",
    "partition_function",
    "potential_from",
    "read_set",
    "reduce_mixture",
    "reduce_pvt",
    "state",
]

_HOMES = {
    "api.compute": ["compute"],
    "api.fit": ["fit"],
    "api.mixtures": ["Mixture", "Pair"],
    "api.species": ["Species"],
    "api.state": ["state"],
    "dispersion.api": ["fit_dispersion"],
    "errors": ["InputError", "VirialflowWarning"],
    "files.gases": ["load_gas"],
    "files.measurements": ["ReadOptions"],
    "files.sets": ["read_set"],
    "fitting.options": ["FitOptions"],
    "isotherms.api": ["analyse_isotherms"],
    "isotherms.mixture": ["reduce_mixture"],
    "isotherms.reduction": ["reduce_pvt"],
    "partition.api": ["partition_function"],
    "polarizability.short_range": ["ShortRange"],
    "polarizability.sites": ["PolarizableSite", "PolarizableSites"],
    "potentials.exp6": ["Exp6"],
    "potentials.function": ["potential_from"],
    "potentials.hohls": ["HohlsPotential", "Parameters"],
    "potentials.mie": ["LennardJones", "Mie"],
    "potentials.morse": ["Morse"],
    "potentials.sites": ["Site", "Sites"],
    "potentials.table": ["TabulatedPotential"],
    "potentials.tang_toennies": ["TangToennies"],
    "sets": ["ParameterSet"],
}

_released.install()

if not TYPE_CHECKING:  # or else a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
