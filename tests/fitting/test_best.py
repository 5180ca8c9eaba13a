"""The rule for `best`, and that the functions, `fit` and the report all follow it."""

from dataclasses import replace

import pytest
from click.testing import CliRunner
from fitting.synthetic import ARGON
from report.report_runs import summarized

import virialflow as vf
from virialflow.cli.main import main
from virialflow.fitting.best import best_set
from virialflow.fitting.results import Agreement

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
NAMES = ["pressure", "joint", "extended", "atoms"]
GAS = replace(vf.load_gas("Ar"), parameter_sets={})


def verdicts(*explained):
    """The agreements with B, B_ε and B_K, or with the first few of them."""
    return [
        Agreement(effect, 5, 0, 1 if good else 9, 0, "explained" if good else "not explained", not good)
        for effect, good in zip(("pressure", "dielectric", "kerr"), explained, strict=False)
    ]


@pytest.mark.parametrize(
    ("sets", "best"),
    [
        ({"atoms": (1, 0, 0), "extended": (1, 1, 0)}, "extended"),
        ({"atoms": (0, 1), "extended": (1, 1)}, "extended"),
        ({"atoms": (1, 0, 1), "extended": (1, 1, 0)}, "atoms"),
        ({"atoms": (1, 1, 1)}, "atoms"),  # `extended` need not be fitted for these two
        ({"atoms": (0,)}, "atoms"),
    ],
)
def test_extended_must_explain_more_of_a_gas_with_electromagnetic_data(sets, best):
    assert best_set(GAS, NAMES, lambda name: verdicts(*sets[name])) == best


def test_the_other_ranks_need_no_verdict():
    own = replace(GAS, parameter_sets={"atoms": ARGON})
    assert best_set(GAS, [*NAMES, "reference"], None) == "reference"
    assert best_set(GAS, NAMES[:3], None) == best_set(own, NAMES, None) == "extended"
    assert best_set(own, ["atoms"], None) == "atoms"
    assert best_set(GAS, [], None) == ""


@pytest.mark.parametrize(("effects", "best"), [(["pressure"], "atoms"), (["pressure", "kerr"], "extended")])
def test_compute_fit_and_the_report_agree(effects, best, tmp_path):
    """Only `extended` has a parameter, the overlap's anisotropy, that can reach argon's measured B_K."""
    gas = replace(GAS, measurements=tuple(row for row in GAS.measurements if row.effect in effects))
    assert vf.compute(vf.Species(gas, "best"), 300, "pressure")["pressure"].set == best
    assert list(vf.fit(vf.Species(gas, "best")).sets) == [best]
    assert summarized(gas, tmp_path, extra_sets=("atoms", "extended")).best == best
    assert vf.compute(vf.Species(gas, "best", fit=tmp_path / "Ar"), 300, "pressure")["pressure"].set == best


def test_a_stored_fit_without_atoms_still_serves():
    stored = vf.fit(vf.Species(GAS, "extended"))
    assert vf.compute(vf.Species(GAS, "best", fit=stored), 300, "pressure")["pressure"].set == "extended"


def test_an_exponent_is_not_ignored_in_silence():
    gas = replace(GAS, measurements=tuple(row for row in GAS.measurements if row.effect == "pressure"))
    with pytest.warns(vf.VirialflowWarning, match="'atoms' has no exponent"):
        vf.compute(vf.Species(gas, "best", exponent=14), 300, "pressure")


@pytest.mark.parametrize(
    ("options", "explains_more", "best"),
    [
        ({"fixed": {"r0_nm": 0.34}}, "atoms", "extended"),
        ({"priors": {"overlap": (-0.2, 0.1)}, "bounds": {"O.sigma": (2, 4)}}, "atoms", "extended"),
        ({"bounds": {"repulsion_scale": (0.5, 1)}}, "extended", "atoms"),
        ({"fixed": {"r0_nm": 0.34, "repulsion_scale": 0.7}}, "extended", "extended"),
        ({"fixed": {"O.sigma": 3.0}}, "atoms", "atoms"),
    ],
)
def test_a_set_that_would_ignore_an_option_is_passed_over(options, explains_more, best):
    judged = {name: verdicts(1, name == explains_more, 0) for name in NAMES}
    assert best_set(GAS, NAMES, judged.get, vf.FitOptions(**options)) == best


def test_a_stored_fit_and_its_report_honour_a_fixed_parameter(tmp_path):
    gas = replace(GAS, measurements=tuple(row for row in GAS.measurements if row.effect == "pressure"))
    summary = summarized(gas, tmp_path, extra_sets=("atoms", "extended"), fixed={"r0_nm": 0.34})
    result = vf.compute(vf.Species(gas, "best", fit=tmp_path / "Ar"), 300, "pressure")["pressure"]
    assert summary.best == result.set == "extended"


def test_left_out_predictions_of_atoms_say_what_the_constants_saw():
    done = CliRunner().invoke(main, ["fit", "Kr", "--set", "atoms", "--predict"])
    assert "not wholly blind" in done.stderr
