"""What must not change a result, and derivatives against finite differences."""

import math
from dataclasses import replace

import numpy as np
import pytest
from engine.specimens import ATOM, totals, with_every_tensor
from hypothesis import given, settings
from hypothesis import strategies as st

from virialflow import compiled
from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.files.gases import load_molecule
from virialflow.integration import chunks
from virialflow.integration.chunks import using_threads
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.quadrature import (
    Orientations,
    Rule,
    midpoints,
    reduced_orientations,
)
from virialflow.integration.schedule import Request
from virialflow.molecule.properties import Molecule, Optical
from virialflow.molecule.tensors import euler_axes
from virialflow.pairs import resolve_pair
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters

SO2, CO2, CH3CL = map(load_molecule, ("SO2", "CO2", "CH3Cl"))
BENT, ROD = HohlsPotential(0.39, 210, 0.08, 0.05), HohlsPotential(0.41, 190, 0.2)
COARSE = Grid(6, 24)
shape_factors = st.floats(-0.1, 0.15)


@pytest.mark.parametrize(
    ("molecule", "parameters"), [(CH3CL, ROD), (CO2, ROD), (ATOM, HohlsPotential(0.34, 120))]
)
def test_the_non_linear_path_gives_the_same_for_a_simpler_molecule(molecule, parameters):
    general = frozenset({"C2", "σ(e1)", "σ(e2)"})
    orientations = reduced_orientations((general, general), True, 6)
    expected = totals(System(molecule, max_order=9), parameters, COARSE)
    assert totals(System(molecule, max_order=9), parameters, Grid(orientations, 24)) == pytest.approx(
        expected, rel=1e-9
    )


def relabelled(molecule, order):
    def permuted(vector):
        return tuple(vector[axis] for axis in order)

    optical = Optical(632.8, permuted(molecule.optical(632.8).polarizability))
    static, dipole, quadrupole = map(
        permuted, (molecule.static_polarizability, molecule.dipole, molecule.quadrupole)
    )
    return Molecule("turned", "turned", 64.0, static, (optical,), dipole, quadrupole)


@pytest.mark.parametrize("order", [(1, 0, 2), (2, 0, 1), (1, 2, 0)])
def test_relabelling_the_axes_changes_nothing(order):
    """The three squared direction cosines sum to 1, so a shape factor of e₂ moves to the other two."""
    by_axis = np.array([BENT.d2, 0, BENT.d1])[list(order)]
    parameters = replace(BENT, d1=by_axis[2] - by_axis[1], d2=by_axis[0] - by_axis[1])
    computed, expected = (
        totals(System(molecule, max_order=7), chosen, Grid(10, 24), temperatures=[800])
        for molecule, chosen in ((relabelled(SO2, order), parameters), (SO2, BENT))
    )
    assert computed == pytest.approx(expected, rel=1e-4)


@settings(max_examples=5)
@given(shape_factors, shape_factors, shape_factors, st.floats(-0.2, 0.2))
def test_exchanging_the_molecules_changes_nothing(d1, d2, other_d1, k12):
    bent, rod = replace(BENT, d1=d1, d2=d2), replace(ROD, d1=other_d1)
    one = totals(System(SO2, CH3CL, quantum=True), PairParameters(bent, rod, k12), COARSE)
    other = totals(System(CH3CL, SO2, quantum=True), PairParameters(rod, bent, k12), COARSE)
    assert one == pytest.approx(other, rel=1e-8)


@pytest.mark.parametrize(("molecule", "parameters"), [(SO2, BENT), (CO2, ROD), (with_every_tensor(), ROD)])
def test_a_molecule_paired_with_itself_is_the_pure_gas(molecule, parameters):
    paired = totals(System(molecule, molecule, 10), PairParameters(parameters, parameters), COARSE)
    assert paired == pytest.approx(totals(System(molecule, max_order=10), parameters, COARSE), rel=1e-10)


@pytest.mark.parametrize("frame", ["molecule", "laboratory"])
def test_the_reduced_grid_agrees_with_all_six_euler_angles(frame):
    cosines, weights = np.polynomial.legendre.leggauss(6)
    around = midpoints(9, 2 * math.pi).nodes + 0.3
    spin, polar, azimuth = (x.ravel() for x in np.meshgrid(around, np.arccos(cosines), around, indexing="ij"))
    every = Rule(
        euler_axes(spin, polar, azimuth), np.broadcast_to(weights[:, None] / (2 * 81), (9, 6, 9)).ravel()
    )
    unreduced = Orientations(every, every, Rule(np.zeros(1), np.ones(1)))
    system, parameters = System(load_molecule("C2H4"), max_order=3), replace(BENT, shape_frame=frame)
    computed, expected = (
        totals(system, parameters, Grid(angular, 24), ["pressure", "refractivity"], [500])
        for angular in (6, unreduced)
    )
    assert computed == pytest.approx(expected, rel=3e-4)


@settings(max_examples=10)
@given(st.floats(0.7, 1.5), st.floats(0.5, 2))
def test_corresponding_states(size, depth):
    plain = replace(ATOM, static_polarizability=(2e-40, 2e-40, 3e-40))
    scaled = replace(ROD, r0_nm=ROD.r0_nm * size, epsilon_K=ROD.epsilon_K * depth)
    computed = totals(System(plain), scaled, COARSE, ["pressure"], [280 * depth])
    assert computed == pytest.approx(size**3 * totals(System(plain), ROD, COARSE, ["pressure"]), rel=1e-9)


def test_neither_threads_nor_streaming_change_a_bit(monkeypatch):
    def run(threads):
        with using_threads(threads):
            return totals(System(SO2, max_order=7), BENT, Grid(8, 20), gradient=["d1"])

    first = run(1)
    others = [run(2), run(5)]
    monkeypatch.setattr(chunks, "CACHE_BYTES", 0)
    chunks.forget()
    for other in [*others, run(3)]:
        assert all(np.array_equal(x, y) for x, y in zip(first, other, strict=True))


def nudged(parameters, name, step):
    if "." not in name:
        return replace(parameters, **{name: getattr(parameters, name) + step})
    which, field = name.split(".")
    return replace(parameters, **{which: nudged(getattr(parameters, which), field, step)})


NAMES = ["r0_nm", "epsilon_K", "d1", "d2", "repulsion_exponent"]
PAIR_NAMES = ["k12", "first.r0_nm", "first.d2", "second.epsilon_K", "second.d1", "second.repulsion_exponent"]


@pytest.mark.parametrize(
    ("system", "parameters", "names"),
    [
        (System(SO2, max_order=9), BENT, NAMES),
        (
            System(SO2, max_order=6, quantum=True),
            replace(BENT, shape_frame="laboratory", repulsion_exponent=14.5),
            NAMES,
        ),
        (System(SO2, CO2, max_order=9), PairParameters(BENT, ROD, 0.05), PAIR_NAMES),
    ],
)
def test_analytic_derivatives_match_finite_differences(system, parameters, names):
    def run(chosen, gradient=()):
        return totals(system, chosen, Grid(6, 52), [*FIVE_EFFECTS, "d2B_dT2"], [260, 400], gradient)

    slopes = run(parameters, names)[1]
    for column, name in enumerate(names):
        step = 1e-3 if name.endswith(("K", "exponent")) else 1e-6
        expected = (run(nudged(parameters, name, step)) - run(nudged(parameters, name, -step))) / (2 * step)
        assert slopes[:, column] == pytest.approx(expected, rel=1e-4), name


def test_temperature_derivatives_include_the_quantum_terms():
    def run(effect, temperatures):
        return totals(System(CH3CL, quantum=True), ROD, Grid(8, 52), [effect], temperatures)

    below, at, above = run("pressure", [249.9, 250, 250.1])
    assert run("dB_dT", [250]) == pytest.approx((above - below) / 0.2, rel=1e-5)
    assert run("d2B_dT2", [250]) == pytest.approx((above - 2 * at + below) / 0.01, rel=1e-5)


def test_interpolated_temperatures_match_those_integrated_directly():
    temperatures = np.random.default_rng(1).uniform(90, 2000, 200)
    requests = [Request("pressure", temperatures), Request("kerr", temperatures[:50])]
    computed, expected = (
        engine_for(resolve_pair(System(CO2), ROD), requests).totals(Grid(6, 40, n))[0] for n in (16, None)
    )
    assert computed == pytest.approx(expected, rel=1e-6, abs=1e-6)


@given(st.floats(-200, 200) | st.floats(-1e-6, 1e-6))
def test_the_kernels_exponential(y):
    assert compiled.powers_of_two(y) == pytest.approx(
        (2**y, math.expm1(y * math.log(2))), rel=5e-11, abs=1e-300
    )
