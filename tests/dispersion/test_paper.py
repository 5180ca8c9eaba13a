import csv
from collections import Counter

import pytest
from click.testing import CliRunner

from virialflow.cli.main import main
from virialflow.dispersion.paper import AT_174, MISPRINT
from virialflow.report.document import load_section
from virialflow.report.page import write_page


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    result = CliRunner().invoke(main, ["dispersion", "--paper", str(folder)])
    assert (result.exit_code, result.stderr) == (0, "")
    return folder


def rows(folder, name, **wanted):
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def test_every_figure_and_table_is_written_and_the_section_makes_a_page(folder):
    assert [len(rows(folder, f"table{number}")) for number in range(2, 7)] == [12, 14, 12, 9, 4]
    assert sorted(path.stem for path in folder.glob("*.pdf")) == [f"figure{n}" for n in range(1, 6)]
    write_page(folder / "page.html", "Dispersion", [load_section(folder / "section.json")])
    assert (folder / "page.html").read_text(encoding="utf-8").count("data:image/png") == 5


def test_all_21_indices_of_tables_4_and_5_follow_within_their_last_digit(folder):
    indices = [row for table in "45" for row in rows(folder, "comparison", table=table, quantity="index")]
    assert len(indices) == 21
    assert [float(row["recomputed"]) for row in indices] == pytest.approx(
        [float(row["printed"]) for row in indices], abs=0.0101
    )


def test_visible_data_predict_solovovs_ultraviolet_index(folder):
    (xenon,) = rows(folder, "table6", element="Xe", phase="liquid")
    assert float(xenon["index"]) == pytest.approx(1.69, abs=0.02)
    assert float(xenon["index_uncertainty"]) == pytest.approx(0.04, abs=0.005)


def test_the_disagreements_stay_in_view(folder):
    everything = rows(folder, "comparison")
    values = [row for row in everything if not row["quantity"].endswith("_uncertainty")]
    bars = [row for row in everything if row not in values]
    assert Counter(row["status"] for row in values) == {"reproduced": 118, "explained": 9, "unexplained": 3}
    assert Counter(row["status"] for row in bars) == {"reproduced": 34, "explained": 61, "unexplained": 35}
    assert {row["cause"] for row in values if row["table"] == "6" and row["element"] == "Xe"} == {AT_174}
    (misprint,) = rows(folder, "comparison", cause=MISPRINT)
    assert (misprint["temperature_K"], misprint["printed"]) == ("70", "0.21")
