"""The one sentence that says where quantum effects were neglected."""

from dataclasses import replace

import pytest

from virialflow.effects.system import System
from virialflow.errors import held_warnings
from virialflow.files.gases import load_molecule
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.potentials.hohls import HohlsPotential

SETS = {
    "He": HohlsPotential(0.264, 10.9),
    "H2": HohlsPotential(0.296, 36.7, 0.1),
    "Ar": HohlsPotential(0.34, 120),
    "N2": HohlsPotential(0.368, 91.5, 0.1),
    "HCl": HohlsPotential(0.364, 191),
}


def said(molecule, parameters, effects, temperature, quantum):
    with held_warnings() as held:
        requests = [Request(effect, [temperature, 400.0]) for effect in effects.split()]
        integrate(System(molecule, max_order=9, quantum=quantum), parameters, requests, 1e-2)
    return [sentence for sentence in held if "series" not in sentence]


@pytest.mark.parametrize(
    ("gas", "effects", "temperature", "quantum", "words"),
    [
        ("He", "pressure acoustic dielectric", 4.2, False, "at 4.2 K the classical B(T) is off"),
        ("H2", "pressure", 77, False, "--quantum"),
        ("He", "pressure dielectric refractivity", 10, True, "not fully in B_ε and B_R"),
        ("He", "third_pressure", 10, True, "not fully in C"),
        ("H2", "kerr", 300, True, "not fully in B_K"),
        ("HCl", "pressure", 100, True, "first order"),
        ("He", "pressure", 1, True, None),
        ("H2", "pressure", 14, True, None),
        ("He", "pressure dielectric third_pressure", 273, False, None),
        ("Ar", "pressure dielectric", 85, False, None),
        ("N2", "pressure kerr", 77, False, None),
    ],
)
def test_one_warning_and_only_where_it_matters(gas, effects, temperature, quantum, words):
    sentences = said(load_molecule(gas), SETS[gas], effects, temperature, quantum)
    assert [words in sentence for sentence in sentences] == ([True] if words else [])


def test_a_cold_atom_without_a_spin():
    (sentence,) = said(replace(load_molecule("He"), nuclear_spin=None), SETS["He"], "pressure", 2, True)
    assert "nuclear_spin" in sentence


def test_a_hydrogen_that_is_far_from_round():
    (sentence,) = said(load_molecule("H2"), replace(SETS["H2"], d1=0.4), "pressure", 100, True)
    assert "nearly round" in sentence
