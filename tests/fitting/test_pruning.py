"""Early abandonment leaves exactly the front of a full evaluation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from virialflow.files.gases import load_gas
from virialflow.fitting.options import FitOptions, Scan
from virialflow.fitting.problems import problem_of
from virialflow.fitting.pruning import Pruning, evaluated, on_grid, sweep
from virialflow.fitting.rows import measured, select_rows, used_rows
from virialflow.fitting.stages import fit
from virialflow.fitting.values import OnGrid, search_grid

APPENDIX_C1 = {
    "d1": Scan(0.18, 0.23, 0.001),
    "r0_nm": Scan(0.39, 0.41, 0.005),
    "epsilon_K": Scan(186, 196, 1),
}


def brute_force_front(sums):
    return {
        index
        for index, own in enumerate(sums)
        if not any(all(other <= own) and any(other < own) for other in sums)
    }


@settings(max_examples=200)
@given(st.integers(0, 3), st.integers(1, 25), st.integers(1, 6), st.integers(0, 2**32))
def test_the_sweep_finds_the_front_even_among_ties(others, count, levels, seed):
    generator = np.random.default_rng(seed)
    first = np.sort(generator.integers(0, levels, count)).astype(float)
    parts = generator.integers(0, levels, (count, others, 2))
    dominated = sweep(first, others, lambda i: ((k, part) for k in range(others) for part in parts[i, k]))
    sums = np.column_stack([first, parts.sum(axis=2)])
    assert set(range(count)) - dominated.keys() == brute_force_front(sums)
    for loser, dominance in dominated.items():
        assert brute_force_front(sums[[dominance.by, loser]]) == {0}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("effects", [["dielectric"], ["dielectric", "kerr"]])
def test_a_scan_of_carbon_dioxide_keeps_the_brute_force_front(weighted, effects):
    gas = load_gas("CO2")
    scan = {"d1": Scan(0.1, 0.4, 0.05), "r0_nm": Scan(0.38, 0.44, 0.02), "epsilon_K": Scan(150, 210, 15)}
    rows = select_rows(gas)
    _, objective, space = problem_of(gas, "joint", rows, FitOptions())
    system, sets = objective.system, on_grid("CO2", space, scan)
    candidates = Pruning(objective, effects, weighted)(evaluated(objective, sets))

    sums = []
    for effect in ("pressure", *effects):
        own = used_rows(rows, [effect])
        model, (values, errors) = OnGrid(system, own, search_grid(system)), measured(own)
        sums.append([np.sum(((model(c.parameter_set) - values) / errors**weighted) ** 2) for c in candidates])
    assert {i for i, c in enumerate(candidates) if c.kept} == brute_force_front(np.transpose(sums))
    abandoned = [c for c in candidates if effects[-1] not in c.sse]
    assert abandoned
    assert all(c.reason.startswith("beaten by candidate") for c in abandoned)
    assert all("scattering" in c.chi2 for c in candidates if c.kept)


def test_the_scan_of_the_thesis_has_its_2805_candidates():
    space = problem_of(load_gas("CO2"), "pressure", [], FitOptions()).space
    assert len(set(on_grid("CO2", space, APPENDIX_C1))) == 2805


@pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
@pytest.mark.parametrize("name", ["Xe", "CO2"])
def test_the_front_reaches_from_the_best_fit_to_b_to_the_best_fit_to_the_pruning_effect(name):
    gas = load_gas(name)
    gas = replace(
        gas, measurements=tuple(m for m in gas.measurements if m.effect in ("pressure", "dielectric"))
    )
    result = fit(gas, FitOptions(starts=4))
    alone = fit(
        replace(gas, measurements=tuple(m for m in gas.measurements if m.effect == "dielectric"))
    ).joint
    front = np.array([[one.chi2["pressure"], one.chi2["dielectric"]] for one in result.front])
    assert front[:, 0].min() == pytest.approx(result.pressure.chi2, rel=0.05)
    assert front[:, 1].min() <= 1.1 * alone.chi2
    joint = np.array([one.chi2_per_point * one.points for one in result.joint.agreements])
    assert (front <= 1.1 * joint).all(axis=1).any()
