"""Gases whose measurements come from known parameters."""

import math
from dataclasses import replace

import numpy as np

from virialflow.effects.system import System
from virialflow.files.gases import load_molecule
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.potentials.hohls import HohlsPotential

ARGON = HohlsPotential(0.3405, 119.8)
TEMPERATURES = np.geomspace(100, 700, 12)


def lennard_jones_b(temperature_K, r0_nm, epsilon_K):
    """The series of Hirschfelder, Curtiss and Bird, in cm³/mol."""
    reduced = temperature_K / epsilon_K
    terms = (
        2 ** (j + 0.5) / (4 * math.factorial(j)) * math.gamma((2 * j - 1) / 4) * reduced ** (-(2 * j + 1) / 4)
        for j in range(60)
    )
    return -2 * math.pi / 3 * 602.214076 * r0_nm**3 * sum(terms)


def rows_of(system, parameters, effect="pressure", temperatures=TEMPERATURES, share=2e-3, source="lab"):
    """Exact values, whose uncertainty is a share of their root mean square."""
    (exact,) = integrate(system, parameters, [Request(effect, temperatures)], 1e-5)
    uncertainty = share * float(np.sqrt(np.mean(exact.value**2)))
    return tuple(
        Measurement(effect, temperature, value, uncertainty, exact.wavelength_nm, source)
        for temperature, value in zip(exact.temperatures_K.tolist(), exact.value.tolist(), strict=True)
    )


def gas_of(name="Ar", parameters=ARGON, effects=("pressure",), quantum=False, **design):
    molecule = load_molecule(name)
    system = System(molecule, quantum=quantum)
    rows = (row for effect in effects for row in rows_of(system, parameters, effect, **design))
    return Gas(name, molecule, tuple(rows))


def noisy(rows, seed=0, scale=1.0):
    generator = np.random.default_rng(seed)
    return tuple(replace(row, value=generator.normal(row.value, scale * row.uncertainty)) for row in rows)
