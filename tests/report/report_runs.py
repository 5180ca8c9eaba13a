"""A gas taken through the fit, the fan-out and its report section."""

import csv
import warnings
from contextlib import contextmanager
from html.parser import HTMLParser

import pytest
from matplotlib.figure import Figure

from virialflow.files import fits
from virialflow.files.saved import read_summary
from virialflow.fitting.options import FitOptions
from virialflow.fitting.stages import fit
from virialflow.pipeline import gas_report
from virialflow.pipeline.effects import CurveOptions, run_effects
from virialflow.pipeline.gas_report import run_gas_report
from virialflow.report.document import Section, load_section


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data.replace("\N{NO-BREAK SPACE}", " ")

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]


@contextmanager
def kept_figures():
    """Gather the figures that are saved, by their gas and name."""
    figures, save = {}, Figure.savefig

    def remember(figure, path, **options):
        figures[path.parent.parent.name, path.name.split(".")[1]] = figure
        save(figure, path, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Figure, "savefig", remember)
        yield figures


def fitted(gas, results, **options):
    folder = results / gas.key
    with warnings.catch_warnings(action="ignore"):
        fits.write_results(folder, fit(gas, FitOptions(starts=2, **options)))
    return folder


def reported(gas, results, effects=("pressure",), curves=None, **options):
    folder = fitted(gas, results, **options)
    with warnings.catch_warnings(action="ignore"):
        run_effects(gas, effects, folder, curves or CurveOptions(points=6))
        run_gas_report(gas, effects, folder, ["a remark from reading"])
    return load_section(folder / "section.json")


def summarized(gas, results, effects=("pressure",), **options):
    """Return the report's summary of a gas, and spare the figures and the real-gas properties."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gas_report, "draw_figures", lambda *_: {})
        patch.setattr(gas_report, "properties_section", lambda *_: Section(title="", blocks=[]))
        reported(gas, results, effects, **options)
    return read_summary(results / gas.key)


def rows_in(path, **wanted):
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def blocks_in(section, kind):
    for block in section.blocks:
        if isinstance(block, kind):
            yield block
        if isinstance(block, Section):
            yield from blocks_in(block, kind)
