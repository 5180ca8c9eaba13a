"""Measured virial coefficients, from a table in any of the forms that `tables` reads."""

from virialflow.files.measurements.conversion import ReadOptions, read_measurements
from virialflow.files.measurements.plausibility import compare_with_known
from virialflow.files.measurements.rows import fraction_columns, mole_fractions, pure_rows, rows_of

__all__ = [
    "ReadOptions",
    "compare_with_known",
    "fraction_columns",
    "mole_fractions",
    "pure_rows",
    "read_measurements",
    "rows_of",
]
