"""Unlike pairs with `best`: the noble gases' curves, and the set `atoms` for all others."""

import csv
import warnings
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI

import virialflow as vf
from virialflow.api import unlike
from virialflow.api.cache import cached_fit
from virialflow.api.resolve import load, resolve
from virialflow.cli.main import main
from virialflow.errors import held_warnings
from virialflow.files.bundled_facts import bundled_cross, bundled_curve, bundled_pairs
from virialflow.files.fits import write_fit
from virialflow.files.folders import bundled
from virialflow.files.measurements import read_measurements
from virialflow.gas import coefficients
from virialflow.pairs import integrate, resolve_each
from virialflow.pipeline.config import PairOptions
from virialflow.pipeline.mixtures import run_pair

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")

# B₁₂ at 150, 300 and 600 K, from the same tables by another program, with two orders of quantum correction.
NOBLE = {
    ("He", "Ne"): (10.82, 12.72, 12.54),
    ("He", "Ar"): (12.88, 18.74, 19.85),
    ("He", "Kr"): (14.08, 21.66, 23.28),
    ("He", "Xe"): (18.87, 27.75, 29.48),
    ("Ne", "Ar"): (-7.48, 11.51, 18.54),
    ("Ne", "Kr"): (-13.46, 11.15, 20.43),
    ("Ne", "Xe"): (-17.31, 13.19, 24.7),
    ("Ar", "Kr"): (-128.38, -28.53, 8.55),
    ("Ar", "Xe"): (-182.61, -44.35, 5.63),
    ("Kr", "Xe"): (-305.32, -81.82, -7.03),
}
# Water with dry air: R. Hellmann, J. Chem. Eng. Data (2020). Nothing is fitted to it.
HELLMANN = {240: -51.69, 260: -42.69, 280: -35.37, 300: -29.3, 350: -17.91, 400: -10.0}
BEST = {
    gas: vf.Species(gas, "best")
    for gas in ["He", "He3", "Ne", "Ar", "Kr", "Xe", "H2", "N2", "O2", "CO", "CO2", "CH4", "SF6", "H2O"]
}


def cross(first, second, temperatures=300, effect="pressure", **k12):
    return vf.compute(vf.Pair(BEST[first], BEST[second], **k12), temperatures, effect)[effect]


def classical_b(curve, temperatures):
    r = np.geomspace(0.02, 30, 3000)
    mayer = np.expm1(-curve.at(r) / np.array(temperatures)[:, None])
    return -2 * np.pi * 602.214 * np.trapezoid(mayer * r**3, np.log(r))


@pytest.mark.parametrize("pair", NOBLE, ids="-".join)
def test_two_noble_gases_have_their_ab_initio_curve(pair):
    with held_warnings() as said:
        b = cross(*pair, [150, 300, 600])
    assert b.value == pytest.approx(NOBLE[pair], abs=0.02)
    assert "ab initio curve" in str(*b.rests_on)
    assert not [one for one in said if one.kind != "missed effect"]


@pytest.mark.parametrize("pair", [pair for pair in NOBLE if {"Kr", "Xe"} & {*pair}], ids="-".join)
def test_a_curves_uncertainty_covers_its_authors_and_the_continuation_of_its_wall(pair):
    curve, allowance = bundled_curve(*(vf.load_gas(gas, measurements=False) for gas in pair))
    lines = (bundled("molecules") / "pairs" / f"{'-'.join(pair)}.csv").read_text("utf-8").splitlines()
    stated = [float(row["uncertainty (K)"]) for row in csv.DictReader(lines[1:])]
    first = np.argmax(np.array(curve.energies_K) < 2600)  # where the shortest of the tables begin
    raised = replace(curve, energies_K=np.add(curve.energies_K, stated))
    shortened = replace(curve, distances=curve.distances[first:], energies_K=curve.energies_K[first:])
    temperatures = np.geomspace(100, 1000, 30)
    b = classical_b(curve, temperatures)
    for other in raised, shortened:
        change = np.abs(classical_b(other, temperatures) - b)
        assert np.all(change < allowance.relative * np.abs(b) + allowance.absolute)


@pytest.mark.parametrize("pair", [("He", "Ne"), ("He", "Ar"), ("Ne", "Ar")], ids="-".join)
def test_the_curves_predict_the_measured_b12(pair):
    rows = [row for row in bundled_cross(*map(vf.load_gas, pair)) if row.uncertainty]
    temperatures, values, errors = np.transpose([(r.temperature_K, r.value, r.uncertainty) for r in rows])
    b = cross(*pair, temperatures)
    assert np.mean((b.value - values) ** 2 / (errors**2 + b.uncertainty**2)) < 2


def test_a_curve_serves_an_isotope_and_takes_a_k12_and_warns_beyond_its_wall():
    assert 0.1 < cross("He3", "Ar", 150).value - cross("He", "Ar", 150).value < 0.3  # a third of 0.71
    assert cross("Ar", "Kr", k12=0.01).value - cross("Kr", "Ar").value == pytest.approx(0.83, abs=0.01)
    with pytest.warns(vf.VirialflowWarning, match="begins at 1469 K"):
        cross("He", "Ne", 2000)


@pytest.mark.parametrize(("gas", "expected"), [("O2", -20.8), ("N2", -32.0), ("Ar", -25.7)])
def test_water_with_a_gas_of_air(gas, expected):
    with held_warnings() as said:
        b = cross(gas, "H2O")
    assert b.value == pytest.approx(expected, abs=1)
    assert 1.5 < b.uncertainty < 3  # its rows come from one calculation, and do not average out
    assert (b.set, b.rests_on[0].k12_origin) == ("atoms", "fitted to calculated B₁₂")
    assert "stand-in" not in {one.kind for one in said}


def test_water_with_air_is_within_two_cm3_of_hellmanns():
    air = vf.Mixture("air")
    each = [cross(one.gas, "H2O", list(HELLMANN)).value for one in air.species]
    assert np.dot(air.fractions, each) == pytest.approx(list(HELLMANN.values()), abs=2)


def test_a_natural_gas_is_within_two_per_mille_of_coolprop():
    shares = {"CH4": 0.9, "C2H6": 0.05, "C3H8": 0.02, "n-butane": 0.005, "isobutane": 0.005, "N2": 0.02}
    fluid = resolve(load(vf.Mixture(shares, "best")))
    requests = coefficients.requests_at(["pressure", "third_pressure"], np.array([300.0]))
    b, c = (one.value[0] for one in coefficients.converged(fluid, requests, 1e-2))
    ideal = 5 / (8.314462618 * 300)  # the density at 5 MPa, in mol/cm³
    z = np.roots([1, -1, -b * ideal, -c * ideal**2]).real.max()
    names = "Methane", "Ethane", "Propane", "n-Butane", "IsoButane", "Nitrogen"
    theirs = "&".join(f"{name}[{x}]" for name, x in zip(names, shares.values(), strict=True))
    assert z == pytest.approx(PropsSI("Z", "T", 300, "P", 5e6, theirs), rel=2e-3)


def test_the_error_of_a_rare_pairs_one_grid_covers_it():
    fluid = resolve(load(vf.Mixture({"Ar": 0.99, "N2": 0.005, "H2O": 0.005}, "best")))
    pair, requests = (
        fluid.interactions[4],
        coefficients.requests_at(["pressure", "dielectric"], np.array([300.0])),
    )
    rough = coefficients.by_pair(fluid, requests, 1e-2)
    for request, exact in zip(
        requests, integrate(pair.system(), pair.parameters, requests, 1e-2), strict=True
    ):
        one = rough[request][4]
        assert 0 < abs(one.value - exact.value) < one.error
        assert one.value == pytest.approx(sum(term.value for term in one.terms.values()))


@pytest.mark.parametrize("effect", ["pressure", "dielectric"])
def test_a_mixture_takes_each_gass_own_set_and_the_pairs(effect):
    pure = [vf.compute(BEST[gas], 300, effect)[effect] for gas in ("Ar", "N2")]
    mixture, pair = cross("Ar", "N2", effect=effect, fraction=0.25), cross("N2", "Ar", effect=effect)
    assert (mixture.set, pair.set, mixture.rests_on[0].model) == ("reference", "atoms", "the set 'atoms'")
    parts = [(9 / 16, pure[0]), (1 / 16, pure[1]), (6 / 16, pair)]
    assert mixture.value == pytest.approx(sum(w * one.value for w, one in parts), rel=1e-3)
    # The three rest on different sets, so only the molecules' properties tie their errors together.
    assert mixture.uncertainty == pytest.approx(
        np.hypot.reduce([w * one.uncertainty for w, one in parts]), 0.1
    )


def test_the_triples_have_the_same_pairs(monkeypatch):
    def watched(*arguments):
        seen.extend(resolve_each(*arguments))
        return seen

    seen = []
    monkeypatch.setattr(coefficients, "resolve_each", watched)
    fluid = resolve(load(vf.Mixture({"Ar": 0.5, "Kr": 0.3, "N2": 0.2}, "best")))
    coefficients.triples(fluid, np.array([300.0]), 0.05)
    kinds = [type(seen[i][j].potential).__name__ for i, j in ((0, 0), (0, 1), (1, 0), (0, 2), (2, 0))]
    assert kinds == ["TangToennies", "PairCurve", "PairCurve", "AtomPair", "AtomPair"]
    assert seen[0][2].k12 == seen[2][0].k12 == fluid.binaries[0, 2].k12 != 0


def test_a_gas_with_itself_keeps_its_own_set():
    pair = vf.Pair(BEST["N2"], vf.Species("nitrogen", "best"))
    b, pure = (vf.compute(gas, 300, "pressure")["pressure"] for gas in (pair, BEST["N2"]))
    assert (b.set, b.value) == ("reference", pytest.approx(pure.value, rel=1e-4))


def test_a_named_set_is_combined_as_it_is():
    def fluid(first, second):
        return resolve(load(vf.Pair(vf.Species("Ar", first), vf.Species("N2", second))))

    blind = fluid("atoms", "atoms").binaries[0, 1]
    assert (blind.k12, blind.sensitivity) == (0, ())
    assert fluid("best", "hohls-1").set_name == "reference/hohls-1"
    with pytest.warns(vf.VirialflowWarning, match="no combining rule"):
        vf.compute(vf.Pair(vf.Species("Ar", "reference"), vf.Species("Kr", "reference")), 300, "pressure")


def test_a_gas_without_atoms_shares_the_set_extended():
    bare = replace(vf.load_gas("Kr"), atoms=None, parameter_sets={})
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        b = vf.compute(vf.Pair(vf.Species(bare, "best"), BEST["Ar"]), 300, "pressure")["pressure"]
    assert b.set == "extended"
    assert abs(b.value - NOBLE["Ar", "Kr"][1]) < 2 * b.uncertainty
    assert not [one for one in said if "combining rule" in str(one.message)]


def test_every_bundled_k12_ships_and_a_refit_finds_the_same(monkeypatch):
    def fitted(pair):
        return resolve(load(vf.Pair(*(BEST[gas] for gas in pair)))).binaries[0, 1]

    with monkeypatch.context() as patch:
        patch.setattr(unlike, "_cached_k12", None)
        shipped = {pair: fitted(pair) for pair in bundled_pairs()}
    assert all(bool(one.curve) != bool(one.sensitivity) for one in shipped.values())
    monkeypatch.setattr(unlike, "_shipped_k12", lambda *_: None)
    anew = fitted(("H2O", "Ar"))
    assert (anew.k12, anew.uncertainty) == pytest.approx(
        (shipped["Ar", "H2O"].k12, shipped["Ar", "H2O"].uncertainty), rel=1e-3
    )


def test_the_workflow_gives_a_pair_the_same_model(tmp_path):
    gases = {name: vf.load_gas(name) for name in ("Ar", "Kr", "N2")}
    for name, gas in gases.items():
        write_fit(tmp_path / name / "fit.json", cached_fit(gas, "atoms", vf.FitOptions()))
    for partner, model in ("Kr", "the ab initio curve"), ("N2", "with k12 fitted to measured"):
        options = PairOptions(("Ar", partner), sets=("best",), temperature_range_K=(300, 400), points=2)
        run_pair((gases["Ar"], gases[partner]), (tmp_path / "Ar", tmp_path / partner), options, tmp_path)
        first, *_ = csv.DictReader((tmp_path / "coefficients.csv").read_text("utf-8").splitlines())
        b = cross("Ar", partner, float(first["temperature_K"]))
        assert (first["set"], float(first["value"])) == (b.set, pytest.approx(b.value[0], rel=1e-3))
        assert model in (tmp_path / "section.json").read_text("utf-8")


@pytest.mark.parametrize("partner", ["Kr", "N2"])
def test_the_fit_command_finds_the_k12_that_compute_takes(partner, tmp_path):
    lines = [f"{t},{cross('Ar', partner, t, k12=0.03).value[0]},0.1" for t in (250, 350)]
    (path := tmp_path / "b12.csv").write_text("\n".join(["T/K,B12 (cm3/mol),uncertainty", *lines]))
    words = ["fit", "Ar", "--with", partner, "--set", "best", "--data", str(path), "--format", "csv"]
    (row,) = csv.DictReader(CliRunner().invoke(main, words).stdout.splitlines())
    assert float(row["k12"]) == pytest.approx(0.03, abs=3e-4)


def test_the_bundled_rows_are_read_as_any_table_would_be():
    for pair in combinations(map(vf.load_gas, ("N2", "CH4", "H2O")), 2):
        if rows := bundled_cross(*pair):
            assert rows == list(read_measurements(bundled("molecules") / "cross.csv", pair=pair))
    assert rows == []


def test_a_pair_with_its_best_model_does_not_advise_best():
    with held_warnings() as said:
        alone = vf.compute(vf.Pair("HCN", "N2"), 350, "B")["pressure"]
    assert alone.value == vf.compute(vf.Pair("HCN", BEST["N2"]), 350, "B")["pressure"].value
    assert "default set" not in [one.kind for one in said]
