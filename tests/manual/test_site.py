"""What `make docs` cannot tell by itself: that its reference is whole, and that its offline check bites."""

import re
import runpy
from pathlib import Path

import pytest

import virialflow as vf

ROOT = Path(__file__).parents[2]
REFERENCE = "".join(page.read_text("utf-8") for page in (ROOT / "docs" / "python").glob("*.rst"))
ENTRIES = re.findall(r"(?m)^\.\. (?:auto)?(?:function|class|exception):: ([\w.]+)", REFERENCE)


@pytest.fixture(scope="module")
def fetched_from_outside():
    return runpy.run_path(ROOT / "docs" / "_sphinx" / "offline.py")["fetched_from_outside"]


def test_the_reference_has_every_public_name():
    assert sorted(name for name in ENTRIES if "." not in name) == vf.__all__


def test_the_reference_has_every_kind_of_result():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py"))
    results = re.findall(r"(?m)^class (\w+)\(.*\bDisplayable\b", source)
    assert "Results" in results
    assert set(results) <= {name.rpartition(".")[2] for name in ENTRIES}


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("page.html", '<script defer="defer" src="{}"></script>'),
        ("page.html", '<link rel="stylesheet"\n href="{}">'),
        ("page.html", "<img alt='' src='{}'>"),
        ("style.css", "@font-face {{ src: url({}) }}"),
        ("style.css", '@import "{}";'),
        ("figure.svg", '<image xlink:href="{}"/>'),
    ],
)
def test_whatever_a_page_loads_must_be_in_the_manual(fetched_from_outside, tmp_path, file, text):
    (tmp_path / "own").touch()
    outside = ["https://example.invalid/own", "//example.invalid", "missing"]
    inside = ["own?v=1", "data:image/png;base64,AAAA", "#part"]
    link = '<a href="https://example.invalid/link">'
    (tmp_path / file).write_text("\n".join([link, *map(text.format, outside + inside)]))
    assert [address for _, address in fetched_from_outside(tmp_path)] == outside
