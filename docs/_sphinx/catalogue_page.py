"""Draws the catalogue from `docs/catalogue.csv`, and lists its gases in `catalogue.md` for the search."""

import shutil
from html import escape
from pathlib import Path

from sphinx.application import Sphinx

from virialflow.errors import held_warnings
from virialflow.files.catalogue import read_catalogue
from virialflow.files.folders import bundled
from virialflow.files.gases import load_molecule
from virialflow.report.catalogue import write_catalogue_page

TABLE = Path(__file__).parents[1] / "catalogue.csv"
PAGE = "catalogue/index.html"
MARK = "<!-- The built manual lists the gases here. -->"


def _link(gas: str) -> str:
    with held_warnings():
        name = load_molecule(bundled("molecules") / gas).name
    label = name if name == gas else f"{name} ({gas})"
    return f'<li><a href="{PAGE}#{escape(gas)}">{escape(label)}</a></li>'


def _list_gases(app: Sphinx, _page: str, source: list[str]) -> None:
    if MARK in source[0]:
        app.env.note_dependency(TABLE)
        links = "\n".join(map(_link, dict.fromkeys(row.gas for row in read_catalogue(TABLE))))
        opening = f'<p><b><a href="{PAGE}">Open the catalogue</a></b>, or go straight to a gas:</p>'
        source[0] = source[0].replace(MARK, f'{opening}\n<ul class="gases">\n{links}\n</ul>')


def _draw(app: Sphinx, failure: Exception | None) -> None:
    if failure is None:
        page = Path(app.outdir, PAGE)
        page.parent.mkdir(exist_ok=True)
        write_catalogue_page(Path(shutil.copy(TABLE, page.parent)), page)


def setup(app: Sphinx) -> None:
    """List the gases while the pages are read, and draw the catalogue after they are written."""
    app.connect("source-read", _list_gases)
    app.connect("build-finished", _draw)
