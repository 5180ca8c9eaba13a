import pytest
from hypothesis import given
from hypothesis import strategies as st

from virialflow.files.text import decimal_mark, is_number, parse_measured, parse_number


@pytest.mark.parametrize(
    ("text", "value", "uncertainty"),
    [
        ("−122.7", -122.7, None),
        ("– 122.7", -122.7, None),
        ("+.5", 0.5, None),
        ("1.2D-4", 1.2e-4, None),
        ("1.2 × 10⁻⁴", 1.2e-4, None),
        ("1\u202f234.5", 1234.5, None),
        ("1,234.5", 1234.5, None),
        ("1.234,5", 1234.5, None),
        ("-122.7 ± 2.0", -122.7, 2.0),
        ("-122.7+/-2", -122.7, 2.0),
        ("-200 ± 2 %", -200, 4.0),
        ("-14.565(27)", -14.565, 0.027),
        ("-14.5(1.2)", -14.5, 1.2),
        ("120(15)", 120, 15),
        ("1.234(5)e-4", 1.234e-4, 5e-7),
        ("(1.2 ± 0.1)e-4", 1.2e-4, 1e-5),
        ("1.2e-4 ± 1e-5", 1.2e-4, 1e-5),
        ("0.0012 ± 1e-5", 0.0012, 1e-5),
    ],
)
def test_printed_forms(text, value, uncertainty):
    assert parse_measured(text) == (value, uncertainty)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "<0.4", "1.2.3", "(5)", "3-4", "5 K"])
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|too large"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "mark"), [("1,234", ""), ("1,234", "."), ("1.234", ","), ("1.2 ± 0.1e-4", ".")]
)
def test_ambiguity_is_named(text, mark):
    with pytest.raises(ValueError, match="ambiguous"):
        parse_measured(text, mark)


def test_the_decimal_mark_needs_evidence():
    assert [decimal_mark(cells) for cells in (["1,234", "0,125"], ["1,234", "2.5"], ["1,234"])] == [
        ",",
        ".",
        "",
    ]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_is_read_back_exactly(value):
    assert is_number(repr(value))
    assert parse_number(repr(value)) == value
    assert parse_number(repr(value).replace(".", ",").replace("-", "−").replace("e", "D"), ",") == value
