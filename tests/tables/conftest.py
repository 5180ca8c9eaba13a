import pytest
from tables.samples import (
    AR,
)

from virialflow.errors import held_warnings
from virialflow.files.measurements import ReadOptions, read_measurements


@pytest.fixture
def read(tmp_path):
    """Return the rows of a text, a file or a DataFrame, and the warnings."""

    def rows(source, gas=AR, pair=None, **options):
        if isinstance(source, str):
            (tmp_path / "lab.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "lab.csv"
        with held_warnings() as said:
            read = read_measurements(source, ReadOptions(**options), gas=None if pair else gas, pair=pair)
        return read, "\n".join(said)

    return rows
