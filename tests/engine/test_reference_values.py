"""Against reference_values.csv, which a second program computed: a plain implementation of the same model.

That program was written by a model from the equations of Hohls (1997), and shares no code with this package.
Its values are no measurements, and are not those that the thesis prints. Its series run to R⁻¹⁵ in the
molecule frame, are converged to 1e-4, leave β out of the totals, and have no γ.
"""

from pathlib import Path

import pandas as pd
import pytest
from engine.force_fields import without_gamma

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.effects.system import System
from virialflow.integration.schedule import Request
from virialflow.pairs import integrate
from virialflow.potentials.hohls import HohlsPotential

REFERENCE = pd.read_csv(Path(__file__).with_name("reference_values.csv"))
TEMPERATURES = [250, 350]


@pytest.mark.parametrize("gas", REFERENCE.gas.unique())
def test_every_reference_row(gas):
    rows = REFERENCE[REFERENCE.gas == gas]
    parameters = HohlsPotential(*rows.iloc[0][["r0_nm", "epsilon_K", "d1", "d2"]])
    requests = [Request(effect, TEMPERATURES, 632.8) for effect in FIVE_EFFECTS]
    results = {
        result.effect: result for result in integrate(System(without_gamma(gas)), parameters, requests)
    }
    assert all(result.converged.all() for result in results.values())

    for row in rows.itertuples():
        at = TEMPERATURES.index(row.temperature_K)
        terms = {name: term.value[at] for name, term in results[row.effect].terms.items()}
        largest = max(map(abs, terms.values()))
        terms["total"] = sum(value for name, value in terms.items() if "beta" not in name)
        terms["beta1"] = terms.get("mu1_beta1", 0) + terms.get("theta1_beta1", 0)
        near_zero = abs(row.value) < 0.01 * largest
        assert terms[row.term] == pytest.approx(row.value, rel=1e-3, abs=1e-5 * largest * near_zero), row
