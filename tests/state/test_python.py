"""The library at the prompt and in a notebook: results that show themselves, slips, and the cache."""

import inspect
import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import virialflow as vf
from virialflow.api import cache
from virialflow.errors import held_warnings
from virialflow.fitting import stages

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
AR = vf.Species("argon", vf.Parameters(0.3405, 119.8))


def test_results_show_themselves():
    coefficients, state = vf.compute(AR, "200:400:2"), vf.state(AR, "25C", ["1bar", "2bar"])
    for result, shown, x, rows in (
        (coefficients, coefficients["pressure"], np.arange(200, 401, 2), 505),
        (coefficients["kerr"], coefficients["kerr"], np.arange(200, 401, 2), 101),
        (state, state["compressibility_factor"], [0.1, 0.2], 2 * len(state)),
        (state["density"], state["density"], [0.1, 0.2], 2),
    ):
        assert len(repr(result)) < 150
        assert result.to_frame().shape[0] == rows
        assert 2 < result._repr_html_().count("<tr") < 45
        (line,) = result.plot(Figure().subplots()).lines
        assert line.get_xydata() == pytest.approx(np.transpose([x, shown.value]))
        assert pickle.loads(pickle.dumps(result)).rows()[-1]["value"] == result.rows()[-1]["value"]


def test_a_name_stays_text():
    result = vf.compute(replace(AR, gas=replace(vf.load_gas("Ar"), key="<b>$x^$")), 300, "pressure")
    assert "<b>" not in result._repr_html_()
    axes = result.plot(Figure().subplots())
    axes.legend()
    axes.figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: vf.Species("Ar", (0.34, 120)), r"HohlsPotential\(r0_nm, epsilon_K\)"),
        (lambda: vf.Species(None), "gas must be"),
        (lambda: vf.Species("Ar", fit=3), "fit must be"),
        (lambda: vf.compute(300, "Ar"), "gas must be"),
        (lambda: vf.compute(AR, "pressure"), "pressure"),
        (lambda: vf.compute(AR, None), "temperatures must be"),
        (lambda: vf.compute(AR, [[1, 2], [3]]), "temperatures must be"),
        (lambda: vf.compute(AR, range(10**12)), "limit"),
        (lambda: vf.compute(AR, np.full(100_001, 300.0)), "limit"),
        (lambda: vf.compute(AR, 300, 5), "effects must be"),
        (lambda: vf.compute(AR, 300, tolerance="tight"), "tolerance must be"),
        (lambda: vf.compute(AR, 300, max_order=9.5), "whole number"),
        (lambda: vf.compute(AR, 300, "pressure").plot(effect="ker", ax=Figure().subplots()), "unknown"),
        (lambda: vf.compute(AR, 300, "pressure").plot("kerr"), "Matplotlib axis"),
        (lambda: vf.compute(vf.Pair(AR, "Kr"), 300, "third_pressure"), "mole fraction"),
        (lambda: vf.state(AR, 300, 1e5, measured={"B": "much"}), "measured B must be"),
        (lambda: vf.Pair(AR, AR, fraction="half"), "fraction must be"),
        (lambda: vf.fit(3), "gas must be"),
        (lambda: vf.fit("Kr", {"starts": 2}), "options must be"),
    ],
)
def test_a_slip_is_named(call, complaint):
    with pytest.raises(vf.InputError, match=complaint):
        call()


def test_a_warning_points_at_the_caller():
    with pytest.warns(vf.VirialflowWarning) as caught:
        vf.compute(vf.Species("Ar", vf.Parameters(3.4, 120)), 300, "pressure")
    assert {one.filename for one in caught} == {__file__}


def test_the_public_names_keep_clear_of_the_packages():
    assert not [name for name in vf.__all__ if inspect.ismodule(getattr(vf, name))]
    assert vf.__version__[0].isdigit()


@pytest.fixture
def fitted(tmp_path, monkeypatch):
    """Compute with a fresh fit of a user's gas, and return the value, the warnings and the count of fits."""
    monkeypatch.setenv("VIRIALFLOW_CACHE", str(tmp_path / "cache"))
    calls, fit_set = [], stages.fit_set
    monkeypatch.setattr(
        stages,
        "fit_set",
        lambda gas, name, options: calls.append(name) or fit_set(gas, name, replace(options, starts=1)),
    )
    krypton = replace(vf.load_gas("Kr"), bundled_data=False)

    def compute(rows=slice(None)):
        with held_warnings() as messages:
            gas = replace(krypton, measurements=krypton.measurements[rows])
            b = vf.compute(vf.Species(gas, "pressure"), 300, "pressure")["pressure"]
        return (b.value[0], b.uncertainty[0], messages), len(calls)

    return compute


def test_a_fit_is_kept_until_its_data_or_the_code_change(fitted, monkeypatch):
    first, _ = fitted()
    assert first[2]
    assert fitted() == (first, 1)
    assert fitted(slice(1, None))[1] == 2
    monkeypatch.setattr(cache, "code_digest", lambda: "another release")
    assert fitted() == (first, 3)


def test_a_faulty_cache_does_no_harm(fitted, tmp_path, monkeypatch):
    first, _ = fitted()
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:500] + b"\xff\x00")
    assert fitted() == fitted() == (first, 2)
    monkeypatch.setenv("VIRIALFLOW_CACHE", str(file / "below a file"))
    assert fitted() == (first, 3)
