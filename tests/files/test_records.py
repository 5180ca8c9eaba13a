"""The one reader of nested text: what it takes, what it writes back, and how it names a fault."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from virialflow.errors import InputError
from virialflow.files.records import load, read_record, save


class Point(NamedTuple):
    x: float
    label: str = ""


@dataclass(frozen=True)
class Sample:
    count: int
    size: float | Literal["fitted"] | None = 1.0
    points: tuple[Point, ...] = ()
    flags: dict[str, bool] = field(default_factory=dict)


@given(
    st.builds(
        Sample,
        st.integers(),
        st.floats(allow_nan=False) | st.sampled_from(["fitted", None]),
        st.lists(st.builds(Point, st.floats(allow_nan=False), st.text())).map(tuple),
        st.dictionaries(st.text(), st.booleans()),
    )
)
def test_what_is_saved_reads_back_exactly(tmp_path, sample):
    save(tmp_path / "sample.json", sample)
    assert load(tmp_path / "sample.json", Sample, "sample") == sample


def test_a_saved_nan_is_strict_json_and_a_later_releases_key_is_passed_over(tmp_path):
    save(path := tmp_path / "sample.json", Sample(np.int64(3), np.float64("nan")))
    assert '"size": "NaN"' in path.read_text()
    path.write_text(path.read_text().replace("{", '{"later": 1,', 1))
    read = load(path, Sample, "sample")
    assert (read.count, math.isnan(read.size)) == (3, True)
    path.write_text('{"size": 2}')
    with pytest.raises(InputError, match="not a readable sample; delete it"):
        load(path, Sample, "sample")


def test_numbers_are_taken_as_they_are_printed(tmp_path):
    (path := tmp_path / "a.yaml").write_text("count: 1e3\nsize: −1.2D-4\npoints: {x: 5×10⁻¹}", "utf-8")
    assert read_record(path, Sample) == Sample(1000, -1.2e-4, (Point(0.5),))


def test_every_fault_is_listed_with_its_line(tmp_path):
    text = "size: big\npoints:\n- {x: 1}\n- {x: 2 nm}\n- {lable: a}\n- {x: inf}\nflags: {a: maybe}"
    (path := tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError) as refusal:
        read_record(path, Sample)
    assert str(refusal.value).replace(str(path), "").splitlines() == [
        ", line 1, size: 'big' is not a number, or must be 'fitted'",
        ", line 4, points[2].x: '2 nm' is not a number; write the number alone, without a unit",
        ", line 5, points[3].lable: unknown key 'lable'; did you mean 'label'?",
        ", line 6, points[4].x: x is inf, but must be a finite number",
        ", line 7, flags.a: unknown value 'maybe'; the choices are: true, false",
        ": the key 'count' is missing",
    ]
