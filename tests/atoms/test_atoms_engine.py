"""The engine of the atoms, against the general engine and against rules that know no symmetry."""

from dataclasses import replace

import numpy as np
import pytest
from atoms.atom_specimens import FIVE, gas, turned, typical
from hypothesis import given, settings
from hypothesis import strategies as st

from virialflow.effects.system import System
from virialflow.integration import chunks
from virialflow.integration.atoms import tables
from virialflow.integration.atoms.engine import AtomsEngine
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.general import GeneralEngine
from virialflow.integration.schedule import Request
from virialflow.molecule.atoms import nested
from virialflow.molecule.tensors import random_axes
from virialflow.pairs import integrate, resolve_pair
from virialflow.sets import PairParameters


def pure(name, requests=FIVE, **options):
    return engine_for(resolve_pair(System(gas(name).molecule), typical(gas(name).atoms, **options)), requests)


def unlike(first, second, k12=0.05):
    system = System(gas(first).molecule, gas(second).molecule)
    sets = (typical(gas(name).atoms, 0.5 + 0.1 * len(name)) for name in (first, second))
    return resolve_pair(system, PairParameters(*sets, k12))


def test_values_and_derivatives_are_those_of_the_general_engine():
    pair, requests = unlike("CO2", "CH3F"), [*FIVE, Request("d2B_dT2", [300.0])]
    names = ["k12", "first.overlap_constant", "second.dispersion_constant", "second.F.repulsion_scale"]
    engine = engine_for(pair, requests)
    assert isinstance(engine, AtomsEngine)
    ours, general = (one.totals(Grid(6, 32), names) for one in (engine, GeneralEngine(pair, requests)))
    assert ours[0] == pytest.approx(general[0], rel=2e-5)
    assert ours[1] == pytest.approx(general[1], rel=2e-4)


def test_the_order_of_two_gases_does_not_matter():
    one, other = (
        engine_for(unlike(*names), FIVE).totals(Grid(8, 20))[0] for names in (("N2", "CH3F"), ("CH3F", "N2"))
    )
    assert one == pytest.approx(other, rel=1e-5)


@pytest.mark.parametrize("engine", [AtomsEngine, GeneralEngine])
def test_fine_radial_rules_lose_nothing_of_the_tail(engine):
    refractivity = engine(pure("CO2").pair, [Request("refractivity", [300.0])])
    values = [refractivity.totals(Grid(8, points))[0].item() for points in (40, 68, 260)]
    assert values == pytest.approx([values[0]] * 3, rel=1e-5)


@pytest.mark.parametrize(("name", "points"), [("CH4", 12), ("SF6", 14)])
def test_cubic_symmetry_spares_orientations_and_changes_no_value(name, points):
    """The other rule has Gauss's points, and knows only the rotations about the molecule's axes."""
    engine, grid = pure(name), Grid(8, 16)
    plain = engine.pair.orientations(points, with_tensors=True)
    assert engine.totals(grid)[0] == pytest.approx(engine.totals(Grid(plain, 16))[0], rel=2e-3)
    assert 2 * engine.orientations(grid).size < plain.size


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.sampled_from(["CO", "CH4", "CH3F", "SO2", "C2H6", "SF6"]), st.integers(0, 1000))
def test_the_frame_of_the_files_does_not_matter(name, seed):
    atoms, molecule = turned(random_axes(1, seed)[..., 0], gas(name).atoms, gas(name).molecule)
    requests, grid = FIVE[::2], Grid(8, 16)
    engine, before = (
        engine_for(resolve_pair(System(molecule), typical(atoms)), requests),
        pure(name, requests),
    )
    assert engine.orientations(grid).size == before.orientations(grid).size
    assert engine.totals(grid)[0] == pytest.approx(before.totals(grid)[0], rel=5e-3)


def test_tensors_with_less_symmetry_than_the_atoms_get_more_orientations():
    methane = gas("CH4")
    stretched = nested(np.array(methane.molecule.static_polarizability) * [0.9, 0.9, 1.2])
    pair = resolve_pair(
        System(replace(methane.molecule, static_polarizability=stretched)), typical(methane.atoms)
    )
    requests = [Request("kerr", [300.0])]
    ours, general = (engine(pair, requests).totals(Grid(6, 24))[0] for engine in (AtomsEngine, GeneralEngine))
    assert ours == pytest.approx(general, rel=1e-3)


def test_other_parameters_and_other_molecules_compute_no_atoms_anew(monkeypatch):
    engine, grid = pure("CO2"), Grid(6, 16)
    before = engine.totals(grid)[0]
    for kernel in ("energy_parts", "couplings_of"):
        monkeypatch.setattr(tables, kernel, None)
    molecule = gas("CO2").molecule
    molecule = replace(
        molecule, static_polarizability=nested(1.01 * np.array(molecule.static_polarizability))
    )
    other = typical(gas("CO2").atoms, 0.8, 1.3).with_values({"O.dispersion_scale": 1.1})
    assert (engine_for(resolve_pair(System(molecule), other), FIVE).totals(grid)[0] != before).all()


def test_tables_that_are_not_kept_give_the_same_on_any_number_of_threads(monkeypatch):
    with chunks.using_threads(1):
        kept = pure("CH3F").totals(Grid(6, 16))[0]
    chunks.forget()
    monkeypatch.setattr(chunks, "CACHE_BYTES", 0)
    with chunks.using_threads(2):
        assert (pure("CH3F").totals(Grid(6, 16))[0] == kept).all()


@pytest.mark.parametrize(("repulsion", "temperature"), [(0.2, 500.0), (0.7, 20_000.0)])
def test_soft_walls_and_hot_gases_get_deeper_nodes(repulsion, temperature):
    requests = [Request("pressure", [temperature])]
    pair = pure("N2", repulsion=repulsion).pair
    ours, general = (engine(pair, requests).totals(Grid(8, 52))[0] for engine in (AtomsEngine, GeneralEngine))
    assert ours == pytest.approx(general, rel=1e-5)


def test_the_stated_error_covers_the_true_one():
    engine = pure("CO2")
    exact = engine.totals(Grid(22, 52))[0]
    for found, value in zip(
        integrate(engine.pair.system, engine.pair.parameters, FIVE, 1e-3), exact, strict=True
    ):
        assert found.converged.all()
        assert abs(found.value - value) <= found.error


def test_quantum_effects_and_the_third_coefficient_work_beside_the_others():
    """Helium at 300 K has B = 11.8 cm³/mol, of which 0.5 is quantum, C = 106 and B_ε = −0.09 cm⁶/mol²."""
    helium, requests = gas("He"), [Request(e, [300.0]) for e in ("pressure", "dielectric", "third_pressure")]
    b, dielectric, c = integrate(
        System(helium.molecule, quantum=True), typical(helium.atoms, 1.35, 0.82), requests, 1e-3
    )
    assert b.value == pytest.approx(11.8, rel=0.02)
    assert b.value - b.terms["classical"].value == pytest.approx(0.5, abs=0.2)
    assert dielectric.value == pytest.approx(-0.09, abs=0.03)
    assert c.value == pytest.approx(106, rel=0.1)
