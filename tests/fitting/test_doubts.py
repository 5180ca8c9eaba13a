"""Fits that would be confident and wrong, unless they said why."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from fitting.synthetic import ARGON, gas_of, lennard_jones_b, rows_of

from virialflow.cli.main import main
from virialflow.effects.system import System
from virialflow.errors import VirialflowWarning, held_warnings
from virialflow.files.gases import load_gas, load_molecule
from virialflow.fitting.cross import fit_k12
from virialflow.fitting.options import FitOptions
from virialflow.fitting.rows import select_rows
from virialflow.fitting.stages import fit, fit_set, kerr_against_scattering
from virialflow.fitting.values import converged_values
from virialflow.gas_data import Gas, Measurement
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters, ParameterSet

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.errors.VirialflowWarning")
QUICK = FitOptions(starts=4)
KRYPTON = HohlsPotential(0.365, 168.0)
SETS = ParameterSet(ARGON), ParameterSet(KRYPTON)


def table(temperatures, values, errors):
    columns = np.column_stack(np.broadcast_arrays(temperatures, values, errors)).astype(float)
    return tuple(Measurement("pressure", *row) for row in columns.tolist())


def test_a_rod_is_not_fitted_as_a_plate_unless_the_bounds_say_so():
    values = [-313.5, -242.61, -163.1, -103.3, -50.12, -15.68, 7.83]
    gas = Gas("O2", load_molecule("O2"), table([80, 90, 110, 140, 200, 300, 500], values, 0.6))
    with pytest.warns(VirialflowWarning, match=r"mirror minimum at .* d1 = -0\.2"):
        assert fit_set(gas, "pressure", QUICK).parameters.d1 > 0
    assert fit_set(gas, "pressure", replace(QUICK, bounds={"d1": (-0.5, 0.5)})).parameters.d1 < -0.2


def test_a_standard_error_that_the_profile_belies_is_never_shown_bare():
    rows = table([200, 220, 240, 270, 300], [-570, -440, -350, -255, -200], [30, 25, 20, 15, 15])
    molecule = load_molecule("C2H2")
    fitted = fit_set(Gas("C2H2", molecule, rows), "pressure", replace(QUICK, bounds={"d1": (-0.5, 0.5)}))
    for estimate, row in zip(fitted.estimates, fitted.rows(), strict=True):
        if estimate.status == "determined":
            assert (estimate.standard_error or 0) < 2 * np.ptp(estimate.interval_95)
        assert row["error"] is None
    assert "not linear" in {flag.kind for flag in fitted.flags}


def test_hydrogen_is_fitted_with_quantum_effects_and_a_classical_fit_warns():
    values = [-217.77, -146.35, -80.75, -32.83, -9.02, 2.83, 11.18, 14.58, 15.85]
    gas = Gas("H2", load_molecule("H2"), table([15, 20, 30, 50, 80, 120, 200, 300, 400], values, 1.0))
    fitted, warm = fit_set(gas, "pressure", QUICK), select_rows(gas)[7:8]
    system = System(gas.molecule, quantum=fitted.quantum)
    assert converged_values(system, fitted.parameters, warm, 1e-3) == pytest.approx([14.4], abs=1)
    with held_warnings() as said:
        result = fit(gas, replace(QUICK, quantum=False))
    assert any("quantum" in message for message in said)
    assert any("quantum" in message for message in result.notes)


def test_rows_of_the_third_coefficient_are_compared_but_change_no_fit():
    gas = gas_of()
    more = replace(gas, measurements=(*gas.measurements, Measurement("third_pressure", 300.0, 9e3, 1.0)))
    assert select_rows(more)[-1].used
    assert fit(more, QUICK).sets == fit(gas, QUICK).sets


@pytest.mark.parametrize(("factor", "said"), [(1.0, ""), (0.5, "B_K is 0.50 times what B_ρ implies")])
def test_b_k_and_b_rho_of_an_atom_must_agree_whatever_the_model(factor, said):
    gas = gas_of("Kr", HohlsPotential(0.35, 200.0), ("kerr", "scattering"), temperatures=[300.0], share=0.03)
    kerr, scattering = gas.measurements
    gas = replace(gas, measurements=(replace(kerr, value=factor * kerr.value), scattering))
    sentence = kerr_against_scattering(gas, select_rows(gas))
    assert said in sentence
    assert bool(sentence) == bool(said)


def test_k12_has_the_flags_and_the_verdict_of_any_fit():
    rows = tuple(replace(row, uncertainty=None) for row in table([290, 300, 320], [45.2, 40.8, 35.3], 1))
    gases = load_gas("Ar"), load_gas("CO2")
    with pytest.warns(VirialflowWarning, match="check the gases, the signs and the units"):
        (row,) = fit_k12(gases, (ParameterSet(ARGON), gases[1].sets["hohls-1"]), rows).rows()
    assert (row["status"], row["verdict"], row["k12_error"]) == ("not determined", "not explained", None)


def test_a_robust_k12_hardly_follows_an_outlier():
    gases = load_gas("Ar"), load_gas("Kr")
    rows = list(rows_of(System(*(gas.molecule for gas in gases)), PairParameters(ARGON, KRYPTON, 0.03)))
    rows[0] = replace(rows[0], value=rows[0].value + 40)
    plain, robust = (fit_k12(gases, SETS, rows, FitOptions(robust=r)) for r in (False, True))
    assert robust.parameters.k12 == pytest.approx(0.03, abs=2e-4)
    assert abs(robust.sensitivity[0]) < 0.02 * abs(plain.sensitivity[0])
    rows[1] = replace(rows[1], value=rows[1].value + 0.2)
    moved = fit_k12(gases, SETS, rows, FitOptions(robust=True))
    assert moved.parameters.k12 - robust.parameters.k12 == pytest.approx(
        0.2 * robust.sensitivity[1], rel=0.05
    )


def test_the_b_of_a_mixture_is_reduced_to_b12(tmp_path):
    (tmp_path / "ar.yaml").write_text("r0_nm: 0.3405\nepsilon_K: 119.8\n")
    (tmp_path / "kr.yaml").write_text("r0_nm: 0.365\nepsilon_K: 168\n")
    models = (0.3405, 119.8), (0.35275, 0.96 * np.sqrt(119.8 * 168)), (0.365, 168)
    shares = 0.25**2, 2 * 0.25 * 0.75, 0.75**2
    mixture = {t: np.dot(shares, [lennard_jones_b(t, *model) for model in models]) for t in (150, 200, 300)}
    lines = (f"{t},{value},0.1,0.25,0.75\n" for t, value in mixture.items())
    (tmp_path / "mix.csv").write_text("T (K),B (cm3/mol),u(B),xAr,xKr\n" + "".join(lines))
    files = [str(tmp_path / name) for name in ("mix.csv", "ar.yaml", "kr.yaml")]
    outcome = CliRunner().invoke(
        main, ["fit", "Ar", "--with", "Kr", "--format", "csv", "--data", files[0], "--set", *files[1:]]
    )
    (row,) = csv.DictReader(io.StringIO(outcome.stdout))
    assert float(row["k12"]) == pytest.approx(0.04, abs=2e-4)
    assert "reduced to B₁₂" in outcome.stderr
