"""Numbers, symbols and anchors, whatever they are made from."""

from unicodedata import normalize

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.mathtext import MathTextParser

from virialflow.effects.entries import EFFECTS
from virialflow.parameters import Parameter
from virialflow.report.findings import anchor_of, axis_symbol, parameter_axis
from virialflow.wording import plus_minus

NAMES = st.text("aK/%2F #", min_size=1, max_size=4)


@pytest.mark.parametrize("symbol", ["σ($x)", "ε/k(a_b^{)", "C₆(A-B)", "n"])
def test_the_name_of_a_site_is_never_read_as_mathematics(symbol):
    label = parameter_axis(Parameter("nm", symbol, (0, 1)))
    MathTextParser("path").parse(label)
    assert label.replace(r"\$", "").count("$") == 2


def test_every_effect_has_a_symbol_that_can_be_drawn():
    assert all(MathTextParser("path").parse(axis_symbol(effect)).glyphs for effect in EFFECTS)


@given(NAMES, NAMES)
def test_two_gases_never_share_an_anchor(one, other):
    assert (anchor_of(one) == anchor_of(other)) == (one == other)
    assert anchor_of(f"{one}/kerr") != anchor_of(one, "kerr")


@given(st.floats(-1e12, 1e12), st.floats(1e-3, 1e9), st.integers(-30, 3))
def test_rounding_loses_at_most_a_twentieth_of_the_error(value, error, power):
    value, error = value * 10.0**power, max(error, 1e-9 * abs(value)) * 10.0**power
    digits, _, exponent = normalize("NFKC", plus_minus(value, error)).replace("−", "-").partition("×10")
    shown = [float(f"{part}e{exponent or 0}") for part in digits.strip("()").split(" ± ")]
    assert shown == pytest.approx([value, error], abs=0.0501 * error)
