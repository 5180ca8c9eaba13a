"""Virial coefficients of gases from their molecular properties.

The imports below are the public interface (docs/api.md). Type checkers follow them. At run time they are read
as a table instead, and each name is imported when it is first used, so that a command starts quickly.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from virialflow import _released

if TYPE_CHECKING:
    from virialflow.api.building import build as build
    from virialflow.api.descriptions import Mixture as Mixture
    from virialflow.api.descriptions import Pair as Pair
    from virialflow.api.descriptions import Species as Species
    from virialflow.api.functions import compute as compute
    from virialflow.api.functions import fit as fit
    from virialflow.api.functions import state as state
    from virialflow.api.global_fit import fit_global as fit_global
    from virialflow.dispersion.api import fit_dispersion as fit_dispersion
    from virialflow.errors import InputError as InputError
    from virialflow.errors import VirialflowWarning as VirialflowWarning
    from virialflow.files.gases import load_gas as load_gas
    from virialflow.files.measurements import ReadOptions as ReadOptions
    from virialflow.files.sets import read_set as read_set
    from virialflow.fitting.options import FitOptions as FitOptions
    from virialflow.isotherms.api import analyse_isotherms as analyse_isotherms
    from virialflow.isotherms.reduction import reduce_mixture as reduce_mixture
    from virialflow.isotherms.reduction import reduce_pvt as reduce_pvt
    from virialflow.parameters import Parameter as Parameter
    from virialflow.partition.api import partition_function as partition_function
    from virialflow.polarizability.base import Configurations as Configurations
    from virialflow.polarizability.base import PairPolarizability as PairPolarizability
    from virialflow.polarizability.induction import Response as Response
    from virialflow.polarizability.short_range import ShortRange as ShortRange
    from virialflow.polarizability.sites import PolarizableSite as PolarizableSite
    from virialflow.polarizability.sites import PolarizableSites as PolarizableSites
    from virialflow.potentials.ab_initio import TangToennies as TangToennies
    from virialflow.potentials.analytic import Exp6 as Exp6
    from virialflow.potentials.analytic import LennardJones as LennardJones
    from virialflow.potentials.analytic import Mie as Mie
    from virialflow.potentials.analytic import Morse as Morse
    from virialflow.potentials.base import OrientedPair as OrientedPair
    from virialflow.potentials.base import Potential as Potential
    from virialflow.potentials.base import SphericalPotential as SphericalPotential
    from virialflow.potentials.function import potential_from as potential_from
    from virialflow.potentials.hohls import HohlsPotential as HohlsPotential
    from virialflow.potentials.hohls import Parameters as Parameters
    from virialflow.potentials.sites import Site as Site
    from virialflow.potentials.sites import Sites as Sites
    from virialflow.potentials.table import TabulatedPotential as TabulatedPotential
    from virialflow.sets import Allowance as Allowance
    from virialflow.sets import ParameterSet as ParameterSet

    __version__: str
else:  # hidden from type checkers, which would accept any name of a module that has a __getattr__
    _HOMES = {
        alias.asname: node.module
        for node in ast.walk(ast.parse(Path(__file__).read_bytes()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.asname
    }
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


_released.install()
