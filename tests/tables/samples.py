"""One small table of argon's B(T), in the forms that the tests vary."""

from pathlib import Path

import pytest

from virialflow.files.gases import load_gas

INPUTS = Path(__file__).parent / "inputs"
AR, KR = (load_gas(name, measurements=False) for name in ("Ar", "Kr"))
EXPECTED = [(200, -48, 0.4), (250, -28, 0.2), (300, -16, 0.1)]
BODY = "200,-48,0.4\n250,-28,0.2\n300,-16,0.1\n"
POSITIVE = BODY.replace("-", "")
DOUBLED = "200,-48,0.8\n250,-28,0.4\n300,-16,0.2\n"
SI = "200,-48e-6,4e-7\n250,-28e-6,2e-7\n300,-16e-6,1e-7\n"
PERCENT = f"200,-48,{40 / 48}\n250,-28,{20 / 28}\n300,-16,0.625\n"
HEAD = "T (K),B (cm3/mol),u(B)\n"


def beside(heading, *cells, text=HEAD + BODY):
    """Return a table with one more column."""
    cells = [heading, *(cells * 3)[:3]]
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


def scaled(factor):
    return "".join(f"{T},{B / factor},{u / factor}\n" for T, B, u in EXPECTED)


def numbers(rows):
    return [pytest.approx((row.temperature_K, row.value, row.uncertainty), rel=1e-7) for row in rows]


def values(rows):
    return [(row.temperature_K, row.value) for row in rows]
