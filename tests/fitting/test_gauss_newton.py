"""Our own Gauss–Newton solver, on problems with certified answers and against lmfit.

The problems, with their data, starts and certified values, are from NIST's Statistical Reference Datasets for
nonlinear regression, https://www.itl.nist.gov/div898/strd/nls/nls_main.shtml, by way of public copies. The
solver works in a box, so the bounds are ours.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

import lmfit
import numpy as np
import pytest

from virialflow.errors import InputError
from virialflow.fitting.descent import descend
from virialflow.fitting.objective import CAUCHY_WIDTH, Objective


class Problem(NamedTuple):
    model: Callable
    x: list
    y: list
    starts: list
    certified: list
    sum_of_squares: float
    low: list
    high: list


def saturation(b, x):
    return b[0] * (1 - np.exp(-b[1] * x))


# fmt: off
NIST = {
    "Misra1a": Problem(
        saturation,
        [77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760.0],
        [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.40, 75.47, 81.78],
        [[500, 1e-4], [250, 5e-4]],
        [2.3894212918e02, 5.5015643181e-04], 1.2455138894e-01,
        [10, 1e-5], [1e4, 1e-2],
    ),
    "BoxBOD": Problem(
        saturation,
        [1, 2, 3, 5, 7, 10],
        [109, 149, 149, 191, 213, 224],
        [[1, 1], [100, 0.75]],
        [2.1380940889e02, 5.4723748542e-01], 1.1680088766e03,
        [0.1, 0.01], [1e4, 10],
    ),
    "Rat43": Problem(
        lambda b, x: b[0] / (1 + np.exp(b[1] - b[2] * x)) ** (1 / b[3]),
        list(range(1, 16)),
        [16.08, 33.83, 65.80, 97.20, 191.55, 326.20, 386.87, 520.53, 590.03, 651.92, 724.93, 699.56, 689.96,
         637.56, 717.41],
        [[100, 10, 1, 1], [700, 5, 0.75, 1.3]],
        [6.9964151270e02, 5.2771253025e00, 7.5962938329e-01, 1.2792483859e00], 8.7864049080e03,
        [10, 0.1, 0.1, 0.1], [1e4, 100, 10, 10],
    ),
    "MGH09": Problem(
        lambda b, x: b[0] * (x**2 + x * b[1]) / (x**2 + x * b[2] + b[3]),
        [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625],
        [0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246],
        [[25, 39, 41.5, 39], [0.25, 0.39, 0.415, 0.39]],
        [1.9280693458e-01, 1.9128232873e-01, 1.2305650693e-01, 1.3606233068e-01], 3.0750560385e-04,
        [0.01] * 4, [100] * 4,
    ),
    "MGH10": Problem(
        lambda b, x: b[0] * np.exp(b[1] / (x + b[2])),
        list(range(50, 126, 5)),
        [34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820, 3307,
         2872],
        [[2, 400000, 25000], [0.02, 4000, 250]],
        [5.6096364710e-03, 6.1813463463e03, 3.4522363462e02], 8.7945855171e01,
        [1e-4, 1e3, 100], [10, 1e6, 1e5],
    ),
}
# fmt: on
STARTS = [(name, index) for name in NIST for index in (0, 1)]


class Box:
    """Stands for a fit's space: positive parameters between bounds, each on a logarithmic scale."""

    def __init__(self, low, high):
        self.low, self.width = np.log(low), np.log(np.divide(high, low))
        self.names = [f"b{index}" for index in range(len(low))]
        self.start = self.decode(np.zeros(len(low)))

    def decode(self, coordinates):
        assert np.all((coordinates > -1e-12) & (coordinates < 1 + 1e-12)), "a trial left the box"
        return SimpleNamespace(values=np.exp(self.low + self.width * coordinates))

    def encode(self, values):
        return (np.log(values) - self.low) / self.width

    def slopes(self, coordinates, values):
        return np.diag(self.width * values)


class Curve(Objective):
    """A fit's own costs, with a problem's model in place of the integrals. `groups` stand for effects."""

    def __init__(self, problem, groups=0, robust=False, by_score=False):
        y = np.array(problem.y, dtype=float)
        groups = np.broadcast_to(groups, y.shape)
        vars(self).update(
            problem=problem,
            rows=y,
            targets=(y, np.ones(len(y))),
            groups=groups,
            effects=np.unique(groups),
            priors={},
            robust=robust,
            by_score=by_score,
            coarse=self,
            trials=[],
        )

    def with_gradient(self, parameters, names):
        """Differentiate by a complex step, which is exact to rounding."""
        b, x, model = parameters.values, np.array(self.problem.x), self.problem.model
        self.trials.append(b)
        return model(b, x), np.transpose([model(b + 1e-40j * step, x).imag * 1e40 for step in np.eye(len(b))])


def ours(curve, start, gain=1e-15, **options):
    box = Box(curve.problem.low, curve.problem.high)
    with np.errstate(over="ignore"):
        trial = descend(curve, box, box.encode(start), gain=gain, **options)
    return trial.parameters.values, trial.cost


def lmfits(problem, start, cost=None):
    """Return lmfit's least squares, or its simplex's minimum of another `cost` of the residuals."""
    logarithms = lmfit.Parameters()
    for index, (value, low, high) in enumerate(np.log([start, problem.low, problem.high]).T):
        logarithms.add(f"b{index}", value, min=low, max=high)

    def values(trial):
        return np.exp([one.value for one in trial.values()])

    def residuals(trial):
        return problem.model(values(trial), np.array(problem.x)) - problem.y

    if cost:
        options = {"xatol": 1e-11, "fatol": 1e-14}
        result = lmfit.minimize(residuals, logarithms, "nelder", reduce_fcn=cost, options=options)
        return values(result.params), cost(residuals(result.params))
    with np.errstate(over="ignore"):
        result = lmfit.minimize(residuals, logarithms, "least_squares", ftol=1e-15, xtol=1e-15, gtol=1e-15)
    return values(result.params), result.chisqr


def assert_same_minimum(found, expected):
    assert found[0] == pytest.approx(expected[0], rel=1e-5, abs=0)
    assert found[1] == pytest.approx(expected[1], rel=1e-9, abs=0)


@pytest.mark.parametrize(("name", "start"), STARTS)
def test_certified_minimum(name, start):
    problem = NIST[name]
    found = ours(Curve(problem), problem.starts[start])
    assert_same_minimum(found, (problem.certified, problem.sum_of_squares))


@pytest.mark.parametrize("name", NIST)
@pytest.mark.parametrize(("side", "factor"), [("low", 1.1), ("high", 0.9)])
def test_a_minimum_on_a_bound_is_lmfits(name, side, factor):
    problem = NIST[name]
    for index, certified in enumerate(problem.certified):
        bounds = list(getattr(problem, side))
        bounds[index] = factor * certified
        bounded = problem._replace(**{side: bounds})
        start = np.clip(problem.starts[1], 1.02 * np.array(bounded.low), 0.98 * np.array(bounded.high))
        found = ours(Curve(bounded), start)
        assert found[0][index] == pytest.approx(bounds[index], rel=1e-12)
        assert_same_minimum(found, lmfits(bounded, start))


def test_a_start_in_a_corner_leaves_its_bounds():
    problem = NIST["Misra1a"]._replace(low=[100, 1e-4], high=[1000, 1e-3])
    for corner in (problem.low, problem.high, [100, 1e-3], [1000, 1e-4]):
        assert_same_minimum(ours(Curve(problem), corner), (problem.certified, problem.sum_of_squares))


def test_the_cauchy_loss_has_lmfits_minimum():
    def cost(residuals):
        return CAUCHY_WIDTH**2 * np.log1p((residuals / CAUCHY_WIDTH) ** 2).sum()

    problem = NIST["Misra1a"]._replace(y=NIST["Misra1a"].y + 30 * np.eye(14)[9])
    start = problem.starts[1]
    assert_same_minimum(ours(Curve(problem, robust=True), start), lmfits(problem, start, cost))


def test_the_score_has_lmfits_minimum():
    def cost(residuals):
        return np.log1p(np.mean(residuals[:5] ** 2)) + np.log1p(np.mean(residuals[5:] ** 2))

    groups = (np.arange(14) >= 5).astype(int)
    problem = NIST["Misra1a"]._replace(y=NIST["Misra1a"].y + 3 * groups * (-1) ** np.arange(14) + 2 * groups)
    start = problem.starts[1]
    assert_same_minimum(ours(Curve(problem, groups, by_score=True), start), lmfits(problem, start, cost))


def test_a_parameter_without_any_effect_stays_where_it_starts():
    misra = NIST["Misra1a"]
    problem = misra._replace(low=[*misra.low, 1], high=[*misra.high, 10])
    found = ours(Curve(problem), [*misra.starts[0], 3])
    assert_same_minimum(found, ([*misra.certified, 3], misra.sum_of_squares))


def test_a_step_to_where_the_model_has_no_meaning_is_taken_back():
    box_bod, refused = NIST["BoxBOD"], []

    def model(b, x):
        if b[1].real > 0.6:
            refused.append(b)
            raise InputError("no meaning")
        return saturation(b, x)

    found = ours(Curve(box_bod._replace(model=model)), [20, 0.5])
    assert refused
    assert_same_minimum(found, (box_bod.certified, box_bod.sum_of_squares))


@pytest.mark.parametrize("name", NIST)
def test_a_rough_descent_is_shorter_and_ends_within_its_margin(name):
    problem = NIST[name]
    full, rough, margin = Curve(problem), Curve(problem), 0.01 * problem.sum_of_squares
    ours(full, problem.starts[1])
    values, cost = ours(rough, problem.starts[1], enough=margin / 10)
    actual = np.sum((problem.model(values, np.array(problem.x)) - problem.y) ** 2)
    assert len(rough.trials) < len(full.trials)
    assert (cost, actual) == pytest.approx([problem.sum_of_squares] * 2, abs=margin)


def test_an_offset_is_added_to_the_model():
    misra, offset = NIST["Misra1a"], np.linspace(-2, 3, 14)
    found = ours(Curve(misra._replace(y=misra.y + offset)), misra.starts[0], offset=offset)
    assert_same_minimum(found, (misra.certified, misra.sum_of_squares))
