"""A pair of gases in the workflow: its cross coefficients, k₁₂, and the coefficients of one mixture."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal

from virialflow.errors import InputError, held_warnings, warn
from virialflow.pipeline.mixtures import check_curves, each_set, five_effects

if TYPE_CHECKING:
    from virialflow.gas_data import Gas


@dataclass(frozen=True)
class PairOptions:
    """One pair. By default k₁₂ is fitted if there are `data`, or bundled ones for the set `best`."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    gases: tuple[str, str]
    data: tuple[str, ...] = ()  # files of measured B₁₂(T)
    k12: float | Literal["fitted"] | None = None
    sets: tuple[str, ...] = ("pressure", "joint")  # each is taken for both gases, and has its own k₁₂
    fraction: float = 0.5  # the mole fraction of the second gas in the mixture
    temperature_range_K: tuple[float, float] = (250.0, 500.0)  # widened to take in the data
    points: int = 26
    wavelength_nm: float | None = None

    def __post_init__(self) -> None:
        name = " with ".join(self.gases)
        for holds, complaint in (
            (self.k12 != "fitted" or self.data, "k12 can be fitted only to data"),
            (self.k12 == "fitted" or -1 <= (self.k12 or 0) < 1, "k12 must be at least -1 and less than 1"),
            (0 <= self.fraction <= 1, "the mole fraction must lie between 0 and 1"),
        ):
            if not holds:
                raise InputError(f"{name}: {complaint}")
        check_curves(name, self.sets, self.temperature_range_K, self.points)


def run_pair(
    gases: "tuple[Gas, Gas]",
    fit_folders: tuple[Path, Path],
    options: PairOptions,
    folder: Path,
    extra_sets: Collection[str] = ("extended", "reference"),
) -> None:
    """Read both `fit.json`; write `coefficients.csv`, `k12.csv`, `figures/` and `section.json`."""
    import numpy as np

    from virialflow.files import fits
    from virialflow.files.bundled_facts import bundled_cross
    from virialflow.files.measurements import read_measurements
    from virialflow.files.writing import write_csv
    from virialflow.fitting.cross import cross_measurements
    from virialflow.fitting.options import FitOptions
    from virialflow.gas.binary import fitted_binary, unfitted_binary
    from virialflow.gas.fluid import Binary, Fluid
    from virialflow.gas.results import COLUMNS, Results
    from virialflow.report.document import save_section
    from virialflow.report.pairs import pair_section

    saved = [fits.read_fit(path / fits.FIT) for path in fit_folders]
    fitting = FitOptions(
        tolerance=min(fit.options.tolerance for fit in saved), robust=any(fit.options.robust for fit in saved)
    )
    own = [row for path in options.data for row in read_measurements(path, pair=gases)]
    data = own or (bundled_cross(*gases) if "best" in options.sets else [])
    span = [*options.temperature_range_K, *(row.temperature_K for row in data if row.temperature_K)]
    temperatures = np.linspace(min(span), max(span), options.points)

    cross: list[tuple[Fluid, Results]] = []
    mixed: list[tuple[Fluid, Results]] = []
    rows, k12_rows = [], []
    shown = [row for row in data if row.mole_fraction is None]
    with held_warnings(warn) as notes:
        for name, (first, second) in each_set(gases, saved, options.sets, extra_sets):
            if options.k12 is not None and options.k12 != "fitted":
                binary = Binary(options.k12)
            elif own or (data and name == "best"):
                shown = cross_measurements(gases, (first.parameters, second.parameters), data)
                binary, fitted = fitted_binary((first, second), data, fitting, pure_error=True)
                k12_rows.append({**fitted.rows()[0], "set": Fluid((first, second)).set_name})
            else:
                binary = unfitted_binary(first, second)
            pair = Fluid((first, second), None, {(0, 1): binary})
            mixture = replace(pair, fractions=(1 - options.fraction, options.fraction))
            for fluid, curves in (pair, cross), (mixture, mixed):
                results = five_effects(fluid, saved, temperatures, options.wavelength_nm)
                rows += [{**row, "k12": binary.k12} for row in results.rows()]
                curves.append((fluid, results))

    write_csv(folder / "coefficients.csv", rows, COLUMNS)
    write_csv(folder / "k12.csv", k12_rows, ("gas", "partner", "set", "k12"))
    title = f"{gases[0].key} with {gases[1].key}"
    save_section(folder / "section.json", pair_section(folder, title, (cross, mixed), shown, k12_rows, notes))
