"""The set `atoms` as a fitted set: what it adjusts, what it holds, and the uncertainty of each."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from fitting.synthetic import rows_of

import virialflow as vf
from virialflow.effects.system import System
from virialflow.files import fits
from virialflow.files.folders import bundled
from virialflow.fitting.atoms_constants import OVERLAP, SCALES, atoms_model, blind_allowances
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.stages import fit, fit_set
from virialflow.gas_data import ESTIMATED

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
XENON = vf.load_gas("Xe", measurements=False)
MODEL = atoms_model(XENON)
TRUTH = MODEL.start.with_values({name: p.mean + 0.5 * p.deviation for name, p in MODEL.priors.items()})
TEMPERATURES = np.geomspace(200, 900, 8)


def xenon(*effects, **design):
    """Xenon without its reference set, whose measurements are the exact values of `TRUTH`."""
    system = System(XENON.molecule)
    rows = [row for effect in effects for row in rows_of(system, TRUTH, effect, TEMPERATURES, **design)]
    return replace(XENON, key="mine", measurements=tuple(rows), parameter_sets={}, variations=())


def size(allowances, effect, value):
    (one,) = [one for one in allowances if one.effect == effect]
    return one.relative * abs(value) + one.absolute


@pytest.fixture(scope="module")
def whole():
    gas = xenon("pressure", "dielectric")
    return gas, fit(gas, FitOptions(starts=2), ["atoms"])


def test_the_scales_and_the_overlap_are_recovered(whole):
    fitted = whole[1].sets["atoms"]
    assert [one.name for one in fitted.estimates] == [*SCALES, OVERLAP]
    for one in fitted.estimates:
        assert one.value == pytest.approx(TRUTH.values[one.name], abs=0.5 * one.standard_error)
        assert one.interval_95[0] < one.interval_68[0] < one.value < one.interval_68[1] < one.interval_95[1]


def test_no_candidate_dominates_one_of_its_front(whole):
    candidates = whole[1].sets["atoms"].candidates
    sums = [(one.chi2["pressure"], one.chi2["dielectric"]) for one in candidates if len(one.chi2) == 2]
    front = [(one.chi2["pressure"], one.chi2["dielectric"]) for one in candidates if one.kept]
    assert front
    assert not any(a < x and b < y for a, b in sums for x, y in front)


def test_from_b_alone_the_overlap_is_held_and_its_prior_is_in_the_uncertainty():
    gas = xenon("pressure")
    fitted, prior = fit_set(gas, "atoms"), MODEL.priors[OVERLAP]
    assert fitted.estimate(OVERLAP) is None
    assert fitted.parameter_set.values[OVERLAP] == prior.mean

    def dielectric(parameters):
        return vf.compute(vf.Species(gas, parameters), 300, "dielectric")["dielectric"]

    result = dielectric("atoms")
    raised = dielectric(fitted.parameter_set.with_values({OVERLAP: prior.mean + prior.deviation}))
    blind = size(blind_allowances(gas, ["pressure"]), "dielectric", result.value)
    assert result.uncertainty == pytest.approx(np.hypot(blind, raised.value - result.value), rel=0.03)


def test_a_left_out_effect_is_what_a_gas_without_it_gets(whole):
    for one in predict(*whole):
        others = xenon(*{"pressure", "dielectric"} - {one.effect})
        alone = vf.compute(vf.Species(others, "atoms"), TEMPERATURES, one.effect)[one.effect]
        assert one.values == pytest.approx(alone.value, abs=0.02 * alone.uncertainty.min())
        assert one.uncertainties == pytest.approx(alone.uncertainty, rel=0.03)


def test_a_gas_without_data_gets_the_scales_of_its_elements():
    with pytest.warns(vf.VirialflowWarning, match="there is no B"):
        results = vf.compute(vf.Species(xenon(), "best"), 300, ["pressure", "dB_dT", "third_pressure"])
    b = results["pressure"]
    assert b.set == "atoms"
    assert b.value == vf.compute(vf.Species(xenon(), MODEL.start), 300, "pressure")["pressure"].value
    assert b.uncertainty == pytest.approx(size(blind_allowances(XENON, ()), "pressure", b.value), rel=0.01)
    assert abs(b.value + 128) < 2 * b.uncertainty  # as measured
    for one in results.values():
        assert one.uncertainty / abs(one.value) > 0.5 * b.uncertainty / abs(b.value)


def test_the_error_that_estimates_share_does_not_average_out():
    gas = xenon("pressure")
    rows = tuple(replace(row, uncertainty=0.05 * abs(row.value) + 2) for row in gas.measurements)

    def uncertainty(status):
        given = replace(gas, measurements=tuple(replace(row, status=status) for row in rows))
        b = vf.compute(vf.Species(given, "atoms"), rows[2].temperature_K, "pressure")["pressure"]
        return b.uncertainty.item()

    assert uncertainty("ok") < 0.7 * rows[2].uncertainty < rows[2].uncertainty < uncertainty(ESTIMATED)


def test_a_saved_fit_reads_back_whole_and_keeps_its_front_apart(whole, tmp_path):
    fits.write_results(tmp_path, whole[1])
    assert fits.read_fit(tmp_path / fits.FIT) == whole[1]
    assert OVERLAP in (tmp_path / "candidates-atoms.csv").read_text()
    assert OVERLAP not in (tmp_path / "candidates.csv").read_text()
    fits.write_results(tmp_path, replace(whole[1], further=()))
    assert not (tmp_path / "candidates-atoms.csv").exists()


def test_a_prior_goes_to_the_set_that_has_its_parameter():
    priors = {"overlap": (-0.2, 0.1), OVERLAP: (-400.0, 50.0)}
    sets = fit(xenon("pressure"), FitOptions(starts=2, priors=priors), ["atoms", "extended"]).sets
    assert sets["extended"].priors["overlap"] == (-0.2, 0.1)
    assert (sets["atoms"].priors[OVERLAP], sets["atoms"].parameter_set.values[OVERLAP]) == ((-400, 50), -400)
    with pytest.raises(vf.InputError, match="priors: unknown parameter 'overlap'"):
        fit(xenon("pressure"), FitOptions(priors=priors), ["atoms"])


def test_a_folder_without_atoms_takes_extended_and_is_told_what_it_lacks(tmp_path):
    folder = tmp_path / "Xe"
    shutil.copytree(
        bundled("molecules") / "Xe", folder, ignore=shutil.ignore_patterns("atoms*", "reference*")
    )
    assert vf.compute(vf.Species(folder, "best"), 300, "pressure")["pressure"].set == "extended"
    with pytest.raises(vf.InputError, match=r"'atoms' needs an atoms\.yaml"):
        vf.compute(vf.Species(folder, "atoms"), 300, "pressure")
