"""Molecules and shortcuts that the engine's tests share."""

from dataclasses import replace

import numpy as np

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.files.gases import load_molecule
from virialflow.integration.control import engine_for
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import (
    GradientHyperpolarizability,
    Molecule,
    Optical,
    SecondHyperpolarizability,
)
from virialflow.pairs import integrate, resolve_pair

ATOM = Molecule("atom", "X", 40.0, (2.0e-40,) * 3, (Optical(632.8, (2.2e-40,) * 3),))


def with_every_tensor():
    return replace(
        load_molecule("CH3F"),
        second_hyperpolarizability=SecondHyperpolarizability(0.9e-61, 0.4e-61, 1.5e-61),
        gradient_hyperpolarizability=GradientHyperpolarizability(-1e-60, 0.6e-60, -0.9e-60, -1.7e-60),
    )


def coefficient(molecule, parameters, effect, temperatures, tolerance=1e-7, **options):
    return integrate(System(molecule, **options), parameters, [Request(effect, temperatures)], tolerance)[0]


def totals(system, parameters, grid, effects=FIVE_EFFECTS, temperatures=(280.0,), gradient=()):
    requests = [Request(effect, np.array(temperatures), 632.8) for effect in effects]
    values, slopes = engine_for(resolve_pair(system, parameters), requests).totals(grid, gradient)
    return (values, slopes) if gradient else values
