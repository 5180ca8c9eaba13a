"""The opening of the report, from summaries whose counts are known."""

from dataclasses import replace

import numpy as np

from virialflow.files.gases import load_molecule
from virialflow.files.saved import KINDS, kind_of
from virialflow.fitting.atoms_constants import blind_predictions
from virialflow.fitting.results import Agreement, Prediction
from virialflow.fitting.verdicts import GasSummary
from virialflow.potentials.hohls import HohlsPotential
from virialflow.report.document import PageTable
from virialflow.report.verdicts import order_of, overview


def judged(effect, chi2, points=5):
    return Agreement(effect, points, 0, chi2, 0, "explained" if chi2 <= 4 else "not explained", chi2 > 4)


def summary_of(gas, best, fitted_to, **agreements):
    molecule, effects = load_molecule(gas), ("pressure", "kerr", "scattering")
    return GasSummary(
        **{"gas": gas, "name": molecule.name, "effects": effects, "unjudged": {}, "statuses": {}},
        agreements=agreements,
        best=best,
        fitted_to={"joint": effects, best: fitted_to},
        kind=kind_of(molecule),
        molar_mass_g_mol=molecule.molar_mass_g_mol,
    )


ARGON = summary_of(
    *("Ar", "reference", ("scattering",)),
    reference=(judged("pressure", 1), judged("kerr", 2, points=1), judged("scattering", 0, points=2)),
    joint=(judged("pressure", 9), judged("kerr", 9, points=1), judged("scattering", 1, points=2)),
)
SULFUR_DIOXIDE = summary_of(
    *("SO2", "extended", ("pressure", "kerr")),
    extended=(judged("pressure", 1), judged("kerr", 3, points=3)),
    joint=(judged("pressure", 1), judged("kerr", 7, points=3)),
)
LEFT_OUT = {
    "SO2": [
        Prediction(effect, HohlsPotential(0.4, 200), True, (), judged(effect, chi2), judged(effect, 1), name)
        for name, effect, chi2 in [
            ("extended", "pressure", 3),
            ("extended", "kerr", 50),
            ("joint", "kerr", 9),
        ]
    ]
}


def tables(summaries, predictions):
    return [block for block in overview(summaries, predictions, []).blocks if isinstance(block, PageTable)]


def test_fitted_coefficients_are_never_counted_as_predicted():
    best, hohls = tables([ARGON, SULFUR_DIOXIDE], LEFT_OUT)[0].rows
    assert (best[1].text, best[1].detail, best[3]) == ("5 of 5", "1 of them thinly", "0")
    assert (best[4].text, best[4].detail) == ("3 of 4", "electromagnetic: 1 of 2")
    assert (hohls[1].text, hohls[3], hohls[4].text) == ("2 of 5", "3", "0 of 1")


def test_the_blind_miss_joins_the_headline_of_a_run_with_atoms():
    with_atoms = replace(SULFUR_DIOXIDE, fitted_to={**SULFUR_DIOXIDE.fitted_to, "atoms": ("pressure",)})
    misses = [one.miss for one in blind_predictions() if one.basis == "B(T)"]
    (row,) = tables([with_atoms], {})[1].rows
    assert row[1].text == f"{100 * np.nanmedian(misses):.0f} %"
    assert row[3].text.endswith(f" of {len(misses)}")
    assert [one.headline for one in tables([SULFUR_DIOXIDE], {})] == [True, False]


def test_estimates_are_not_called_measured():
    counts, gases = tables([replace(SULFUR_DIOXIDE, estimated=("pressure",))], {})
    assert "measured" not in counts.caption
    assert ["estimates" in cell.detail for cell in gases.rows[1][2:4]] == [True, False]


def test_only_a_fit_to_one_or_two_rows_is_marked_as_thin():
    atoms, argon, polar, sulfur_dioxide = tables([ARGON, SULFUR_DIOXIDE], LEFT_OUT)[1].rows
    assert (atoms, polar, sulfur_dioxide[0].text) == (["Atoms"], ["Polar molecules"], "SO₂")
    assert [cell.tone for cell in argon[2:5]] == ["good", "good", "thin"]
    assert [cell.tone for cell in sulfur_dioxide[2:5]] == ["good", "good", "muted"]
    assert "left out: 50" in sulfur_dioxide[3].detail


def test_hohlss_model_alone_is_counted_once_and_claims_no_prediction():
    alone = replace(SULFUR_DIOXIDE, best="joint")
    (row,) = tables([alone], {})[0].rows
    assert (row[1].text, row[4].text) == ("1 of 2", "not tested")


def test_gases_are_ordered_by_kind_and_then_by_mass():
    gases = ["He", "Xe", "CH4", "SF6", "H2", "C2H4", "CO2", "H2O", "CO"]
    summaries = [summary_of(gas, "joint", ()) for gas in sorted(gases)]
    assert [one.gas for one in sorted(summaries, key=order_of)] == gases
    assert {one.kind for one in summaries} == set(KINDS)
