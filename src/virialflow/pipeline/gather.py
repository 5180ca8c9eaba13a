"""The gathering: one table and one page of all gases."""

from collections.abc import Sequence
from pathlib import Path

from virialflow.files import fits
from virialflow.files.saved import read_summary, write_summary_table
from virialflow.fitting.best import BEST_RULE
from virialflow.fitting.set_table import SET_TABLE
from virialflow.pipeline.config import LOOSE_TOLERANCE
from virialflow.report.document import Link, Section, load_section, outlined
from virialflow.report.page import TEMPLATES, write_page
from virialflow.report.verdicts import order_of, overview, prediction_section


def gather(
    results: Path,
    gases: Sequence[str],
    sections: Sequence[Path] = (),
    predictions: bool = False,
    thesis: bool = False,
) -> None:
    """Write `summary.csv` and `report.html` from the folders of some gases in `results`.

    `sections` are further `section.json` files. With `predictions`, each gas's `predictions.json` is
    shown, and with `thesis` the page links to `thesis/index.html`.
    """
    folders = {results / gas: read_summary(results / gas) for gas in gases}
    in_order = sorted(folders.items(), key=lambda item: order_of(item[1]))
    parts, left_out = [], {}
    for folder, summary in in_order:
        parts.append(load_section(folder / "section.json"))
        if predictions:
            left_out[summary.gas] = fits.read_predictions(folder / fits.PREDICTIONS)
            parts[-1].blocks.insert(-1, prediction_section(left_out[summary.gas]))  # before the data
    links = [Link(text="The sets, the figures and the bundled data, explained", anchor="reading")]
    if thesis:
        links.append(Link(text="Chapter 8 of Hohls's thesis, recomputed", path="thesis/index.html"))
    page = [overview([summary for _, summary in in_order], left_out, links), *parts, _closing_notes()]
    for path in sections:
        page.insert(-1, _with_free_anchor(load_section(path), page))
    write_summary_table(results / "summary.csv", folders.values())
    write_page(results / "report.html", "Second virial coefficients", page)


def _with_free_anchor(section: Section, page: Sequence[Section]) -> Section:
    if not section.anchor or any(section.anchor == other.anchor for other in page):
        section.anchor = f"section/{len(page)}"
    return section


def _closing_notes() -> Section:
    """Return what the sets are, how to read the figures, and where the bundled data come from."""
    sets = [entry.description for entry in SET_TABLE.values() if entry.description]
    return outlined(TEMPLATES / "notes.yaml", sets=[*sets, BEST_RULE], loose_tolerance=LOOSE_TOLERANCE)
