"""The notebook and the tutorial for a user's own potential run, and give the numbers that they show."""

import re
import shlex
import subprocess
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbclient import NotebookClient

from virialflow.cli.main import main

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs" / "own-potential.md").read_text()
PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, text=TUTORIAL):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def cell(table, first, column):
    """The number in a printed table's row whose first cells include a word."""
    cells = next(line.split() for line in table.splitlines() if first in line.split()[:3])
    numbers = [float(word) for word in cells if re.fullmatch(r"-?[\d.]+(e-\d+)?", word)]
    return numbers[column]


def test_the_notebook_gives_the_outputs_that_it_holds():
    def shown(notebook):
        outputs = [one for cell in notebook.cells for one in cell.get("outputs", ())]
        return [one.get("text") or (sorted(one.data), one.data["text/plain"]) for one in outputs]

    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    stored = shown(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT / "docs"}}).execute()
    assert shown(notebook) == stored
    assert "image/png" in stored[-1][0]


def test_the_commands_of_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = []
    for block in blocks("bash"):
        subprocess.run(["bash", "-ec", re.sub(r"(?m)^virialflow .*", "", block)], check=True)
        for line in re.findall(r"(?m)^virialflow (.*)", block):
            every_digit = ["--verbose"] if line.startswith("compute") else []
            results.append(CliRunner().invoke(main, [*shlex.split(line), *every_digit]))
            assert results[-1].exit_code == 0, results[-1].output
    published, fit, fitted, best, overlap, curve, scaled = (one.stdout for one in results)

    rows = re.findall(r"(?m)^\| `(\w+)` \| (.*\d) \|$", TUTORIAL.replace("−", "-"))
    assert len(rows) == 5
    for effect, cells in rows:
        column = 1 if effect in ("pressure", "dielectric") else 2  # after the wavelength
        for table, text in zip((published, fitted, best), cells.split(" | "), strict=True):
            assert cell(table, effect, column) == pytest.approx(
                float(text), abs=10.0 ** -len(text.split(".")[1])
            )
    for table, name, column, text in (
        (fit, "N.sigma", 0, "3.273"),
        (fit, "N.epsilon_K", 0, "37.25"),
        (curve, "pressure", 1, "-15.30"),
        (scaled, "energy_scale", 0, "0.998"),
    ):
        assert cell(table, name, column) == pytest.approx(float(text), rel=1e-3)
    assert re.search(r"overlap +overlap +-0\.17", overlap)
    assert re.search(r"refractivity +\S+ +\S+ +explained", overlap)
    assert "does not explain" in results[0].stderr
    assert "curve.csv" not in results[-2].stderr
    assert (tmp_path / "fitted.png").exists()


def test_the_code_of_the_tutorial(capsys):
    exec(*blocks("python"), {})
    assert [capsys.readouterr().out] == blocks("text")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere_and_imports_are_public(page):
    def prose(path):
        return re.sub(r"```.*?```", "", path.read_text(), flags=re.DOTALL)

    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", prose(target))
            assert anchor in [re.sub(r"[^\w\- ]", "", one.lower()).replace(" ", "-") for one in headings], (
                file
            )
    assert not re.search(r"(from|import) virialflow\.\w", page.read_text())


def test_the_readme_links_every_page_and_its_code_prints_what_it_says(capsys):
    readme = PAGES[0].read_text()
    unlinked = [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme]
    assert unlinked == ["config.md", "index.md"]  # which stand in for the two READMEs in the built manual
    (code,) = blocks("python", readme)
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print.*  # (.*)", code)
