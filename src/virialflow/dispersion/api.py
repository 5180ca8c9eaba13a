"""From a source of indices to n(λ) and the Rayleigh length, as a result that draws and writes itself."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from virialflow.api.arguments import numbers, require_number
from virialflow.arrays import Array
from virialflow.dispersion.indices import Indices
from virialflow.dispersion.rayleigh import LARGEST_GAS_REFRACTIVITY, CondensedPhase, DiluteGas
from virialflow.dispersion.sellmeier import SellmeierFit, fit_sellmeier
from virialflow.dispersion.sources import read_indices
from virialflow.display import Displayable
from virialflow.errors import InputError, unknown, warn
from virialflow.files.tables import Headings, Source
from virialflow.files.text import warn_about
from virialflow.files.units import LENGTH, PRESSURE, TEMPERATURE
from virialflow.files.writing import TableRow, rows_from, write_csv
from virialflow.wording import counted, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAME_TEMPERATURE_K = 0.5
_SPHERES = re.compile(r"main/(He|Ne|Ar|Kr|Xe|SF6)/|organic/methane/")

INDEX_LABEL = "Refractive index $n$"


@dataclass(frozen=True, eq=False, repr=False)
class DispersionCurve(Displayable):
    """What `fit_dispersion` returns: arrays with a value for each wavelength, and the `fit` behind them.

    `plot(ax, quantity="length")` draws the "index", which is the default, the "residuals" or the "length".
    """

    fit: SellmeierFit
    medium: CondensedPhase | DiluteGas | None
    wavelength_nm: Array
    index: Array
    index_uncertainty: Array
    rayleigh_length_m: Array | None = None
    rayleigh_length_m_uncertainty: Array | None = None

    @property
    def about(self) -> str:
        """The conditions that the source states, and whether n is relative to air or from a formula."""
        data, sentences = self.fit.data, [self.fit.data.conditions.rstrip(".")]
        if data.in_air:
            sentences.append("n and λ are relative to air, not to vacuum, as in every glass catalogue")
        if self.fit.is_formula:
            sentences.append("Within its range, n is the entry's own formula, which states no uncertainty")
        return " ".join(f"{sentence}." for sentence in sentences if sentence)

    def rows(self) -> list[TableRow]:
        """Return a row for each wavelength."""
        names = ["wavelength_nm", "index", "index_uncertainty"]
        names += ["rayleigh_length_m", "rayleigh_length_m_uncertainty"] * bool(self.medium)
        first, last = self.fit.data.span_nm
        origin = ["interpolated" if first <= one <= last else "extrapolated" for one in self.wavelength_nm]
        return rows_from({name: getattr(self, name).tolist() for name in names} | {"origin": origin})

    def parameters(self) -> list[TableRow]:
        """Return each parameter with its standard error and correlations. A fixed resonance has neither."""
        fit, count = self.fit, len(self.fit.resonances_nm)
        names = [f"a{i}" for i in range(count + 1)] + [f"resonance{i + 1}_nm" for i in range(count)]
        values = [*fit.coefficients, *fit.resonances_nm]
        rows = [{"parameter": name, "value": value} for name, value in zip(names, values, strict=True)]
        for row, error, own in zip(
            rows, fit.covariance.standard_errors, fit.covariance.correlation, strict=False
        ):
            row |= {"uncertainty": error} | {f"correlation_{n}": r for n, r in zip(names, own, strict=False)}
        return list(rows)

    def _title(self) -> str:
        if self.index.size == 1:
            return f"{self.fit.data.name} at {self.wavelength_nm[0]:g} nm, n = {self.index[0]:.8g}"
        return f"{self.fit.data.name} at {counted(self.index.size, 'wavelength')}"

    def _draw(self, axes: "Axes", /, quantity: str = "index") -> None:
        """Draw the "index" with its data and band, the "residuals" or the Rayleigh "length"."""
        from virialflow.report.style import COLOURS, GREY

        fit, data = self.fit, self.fit.data
        ends = [*data.span_nm, *self.wavelength_nm]
        grid = np.geomspace(min(ends), max(ends), 400).clip(min(ends), max(ends))
        grid = grid[fit.squared_index(grid) > 0]
        index, error = fit.index(grid)
        points: dict[str, Any] = {"fmt": "o", "color": COLOURS[1], "markersize": 3, "elinewidth": 0.7}
        if quantity == "index":
            offset, scale = (1, 1e6) if np.abs(data.index - 1).max() < 0.01 else (0, 1)
            label = "The entry's formula" if fit.is_formula else "Sellmeier fit ± 1 standard error"
            axes.plot(grid, (index - offset) * scale, color=COLOURS[0], label=label)
            draw_band(axes, grid, (index - offset) * scale, error * scale, COLOURS[0])
            if not fit.is_formula:
                bars = None if data.uncertainty is None else data.uncertainty * scale
                axes.errorbar(data.wavelength_nm, (data.index - offset) * scale, bars, label="Data", **points)
            axes.set_title(literal(data.name if data.reference else Path(data.name).name))
            axes.set_ylabel("$10^6\\,(n - 1)$" if offset else INDEX_LABEL)
            axes.legend()
        elif quantity == "residuals":
            axes.axhline(0, color=GREY, linewidth=0.7)
            axes.errorbar(data.wavelength_nm, fit.residuals, data.uncertainty, **points)
            axes.set_ylabel("Data − fit")
        elif quantity == "length" and self.medium:
            length, length_error = self.medium.length_m(grid, index, error)
            axes.semilogy(grid, length, color=COLOURS[0])
            draw_band(axes, grid, length, length_error, COLOURS[0], relative=True)
            axes.set_ylabel("Rayleigh length / m")
        else:
            raise InputError(
                unknown("quantity", quantity, ["index", "residuals", *["length"] * bool(self.medium)])
            )
        for wavelength in np.setdiff1d(self.wavelength_nm, data.wavelength_nm)[: 10 * (len(ends) <= 12)]:
            axes.axvline(wavelength, color=GREY, linestyle="--", linewidth=0.7)
        logarithmic_wavelengths(axes)


def fit_dispersion(
    source: Source,
    wavelengths_nm: ArrayLike = (),
    *,
    resonances_nm: ArrayLike = (),
    fit_resonances: bool = False,
    range_nm: tuple[float, float] | None = None,
    wavelength_unit: str = "",
    uncertainty: float | None = None,
    temperature_K: float | None = None,
    compressibility_per_Pa: float | None = None,
    pressure_Pa: float | None = None,
    king_factor: float | None = None,
    sheet: str | None = None,
    columns: Headings | None = None,
) -> DispersionCurve:
    """Fit a Sellmeier equation to refractive indices, and give n and the Rayleigh length at any wavelength.

    The equation is n² = a₀ + Σᵢ aᵢ λ²/(λ² − λᵢ²). A liquid or a solid scatters with
    1/l = (8π³/3λ⁴) kTκ [(n² − 1)(n² + 2)/3]², and a gas with 1/l = (8π³/3λ⁴) N (α/ε₀)² F.

    Parameters
    ----------
    source : str, path or DataFrame
        A table of wavelengths and indices, or an entry of refractiveindex.info such as "main/Ar/Peck-0C".
    wavelengths_nm : float or array, optional
        Where to give results, in nm. By default these are the data's wavelengths.
    resonances_nm : array, optional
        The λᵢ, in nm. By default they are a formula entry's own, or else one is fitted.
    fit_resonances : bool
        Whether the λᵢ are fitted too, starting from those values.
    range_nm, wavelength_unit, uncertainty : optional
        The part of the data to use, the unit of a table that names none, and the error of every index.
    temperature_K, compressibility_per_Pa : float, optional
        T and the isothermal κ, for the Rayleigh length of a liquid or a solid.
    pressure_Pa, king_factor : float, optional
        With T, the pressure and F, for that of a gas. An entry that states its own T and p is scaled.
    sheet, columns : optional
        The sheet of a workbook, and new headings for a table's columns, as in `ReadOptions`.

    Returns
    -------
    DispersionCurve
        The arrays `wavelength_nm`, `index`, `index_uncertainty`, `rayleigh_length_m` and
        `rayleigh_length_m_uncertainty`, with `parameters()`, `to_frame()` and `plot()`.

    Examples
    --------
    >>> argon = fit_dispersion("main/Ar/Sinnock-liquid-88K", 128, resonances_nm=[106.6, 908.3])
    >>> round(float(argon.index[0]), 3)
    1.448

    References
    ----------
    E. Grace and J. A. Nikkel, "Index of refraction, Rayleigh scattering length, and Sellmeier
    coefficients in solid and liquid argon and xenon".
    """
    at = numbers("wavelengths_nm", wavelengths_nm, LENGTH, "nm")
    resonances = numbers("resonances_nm", resonances_nm, LENGTH, "nm")
    require_number(uncertainty=uncertainty, temperature_K=temperature_K, king_factor=king_factor)
    require_number(compressibility_per_Pa=compressibility_per_Pa, pressure_Pa=pressure_Pa)
    data = read_indices(source, unit=wavelength_unit, range_nm=range_nm, sheet=sheet, columns=columns)
    medium = _medium(data, temperature_K, compressibility_per_Pa, pressure_Pa, king_factor)
    if uncertainty is not None:
        if data.uncertainty is not None:
            warn_about(data.name, f"its own uncertainties were replaced by {uncertainty:g}")
        data = replace(data, uncertainty=np.full_like(data.index, uncertainty))
    if medium and data.conditions:
        data = _in_state(data, medium)
    fit = fit_sellmeier(data, resonances.tolist(), fit_resonances=fit_resonances)
    at = at if at.size else np.unique(data.wavelength_nm)
    index, error = fit.index(at)
    first, last = data.formula.range_nm if fit.is_formula and data.formula else data.span_nm
    if fit.is_formula and (at.min() < first or at.max() > last):
        warn_about(
            data.name,
            f"its formula holds from {first:g} to {last:g} nm; beyond that, n comes from a "
            f"Sellmeier fit that misses the formula by up to {np.abs(fit.residuals).max():.1g}",
            "extrapolated",
        )
    elif fit.resonance_errors_nm.size and (at.min() < 0.9 * first or at.max() > 1.1 * last):
        warn_about(
            data.name,
            "extrapolating with fitted resonances, which are averages; the material's "
            "own may lie nearer, so give them if they are known",
            "extrapolated",
        )
    return DispersionCurve(
        fit, medium, at, index, error, *(medium.length_m(at, index, error) if medium else ())
    )


def _medium(
    data: Indices, temperature: float | None, kappa: float | None, pressure: float | None, king: float | None
) -> CondensedPhase | DiluteGas | None:
    if (temperature, kappa, pressure, king) == (None,) * 4:
        return None
    if temperature is not None and kappa is not None and pressure is None and king is None:
        return CondensedPhase(temperature, kappa)
    if temperature is not None and pressure is not None and kappa is None:
        if king is None and not _SPHERES.match(data.name):
            warn(
                "the King factor was taken to be 1, which is right for atoms and spherical molecules only",
                "assumed",
            )
        return DiluteGas(temperature, pressure, 1.0 if king is None else king)
    raise InputError(
        "a Rayleigh length needs -T with --compressibility (a liquid or a solid), "
        "or -T with --pressure and perhaps --king-factor (a gas)"
    )


def _in_state(data: Indices, medium: CondensedPhase | DiluteGas) -> Indices:
    """Scale a gas's indices from the state that their source names to the medium's, or warn of the gap."""
    text = data.conditions.replace("−", "-")
    named = re.search(r"(-?[\d.]*\d) ?°(C)", text) or re.search(r"([\d.]*\d) ?(K)\b", text)
    temperature = TEMPERATURE.convert(float(named[1]), named[2], "K") if named else None
    named = re.search(r"(\d+(?: \d{3})*(?:\.\d+)?) ?([khM]?Pa|m?bar|[Tt]orr|mm ?Hg|atm)\b", text)
    pressure = PRESSURE.parse(named[0].replace(" ", ""), "Pa") if named else None
    is_gas = np.abs(data.index - 1).max() < LARGEST_GAS_REFRACTIVITY
    if isinstance(medium, DiluteGas) and is_gas and temperature and pressure:
        ratio = medium.number_density_per_m3 / DiluteGas(temperature, pressure).number_density_per_m3
        if abs(ratio - 1) < 1e-6:
            return data
        state = f"{medium.temperature_K:g} K and {medium.pressure_Pa:g} Pa"
        conditions = f"{data.conditions.rstrip('.')}. From there, n is scaled as an ideal gas's to {state}"
        return replace(data.at_density(ratio), conditions=conditions)
    if temperature and abs(temperature - medium.temperature_K) > SAME_TEMPERATURE_K:
        warn_about(
            data.name,
            f"its indices hold at {temperature:g} K, and are used unchanged at {medium.temperature_K:g} K",
        )
    return data


def draw_band(axes: "Axes", x: Array, y: Array, error: Array, colour: str, *, relative: bool = False) -> None:
    """Shade one standard error about a curve. A `relative` band is symmetric on a logarithmic axis."""
    spread = np.exp(np.minimum(error / y, 5)) if relative else None
    low, high = (y - error, y + error) if spread is None else (y / spread, y * spread)
    axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)


def logarithmic_wavelengths(axes: "Axes") -> None:
    """Make the horizontal axis logarithmic, with plain numbers on it."""
    from matplotlib.ticker import LogFormatter

    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.9)))
    axes.set_xlabel("Wavelength / nm")


def write_fit(folder: Path, result: DispersionCurve) -> None:
    """Write `parameters.csv`, `values.csv`, `residuals.csv`, `dispersion.pdf`, `.png` and `section.json`."""
    from virialflow.report.document import Block, Paragraph, Picture, Section, save_section, table_of
    from virialflow.report.style import paper_figure

    fit, data, parameters, values = result.fit, result.fit.data, result.parameters(), result.rows()
    errors = np.full_like(data.index, np.nan) if data.uncertainty is None else data.uncertainty
    points = {"wavelength_nm": data.wavelength_nm, "index": data.index, "uncertainty": errors}
    write_csv(folder / "parameters.csv", parameters)
    write_csv(folder / "values.csv", values)
    write_csv(folder / "residuals.csv", rows_from(points | {"residual": fit.residuals}))
    heights = {"index": 3, "residuals": 1.4} | ({"length": 2} if result.medium else {})
    with paper_figure(folder / "dispersion", (5.5, 0.6 + 0.85 * sum(heights.values()))) as figure:
        panels = figure.subplots(len(heights), sharex=True, height_ratios=list(heights.values()))
        for axes, quantity in zip(panels, heights, strict=True):
            result.plot(axes, quantity=quantity)
            axes.label_outer()
    origin = "the scatter about the fit" if data.uncertainty is None else "the data's uncertainties"
    blocks: list[Block] = [
        Paragraph(
            text=f"n² = a₀ + Σ aᵢ λ²/(λ² − λᵢ²) is fitted to {data.index.size} indices from "
            f"{data.span_nm[0]:g} to {data.span_nm[1]:g} nm, with a root-mean-square residual of "
            f"{np.sqrt(np.mean(fit.residuals**2)):.2g}. The standard errors follow from {origin}, and "
            "leave out the error of the equation's form, which grows towards a resonance."
        ),
        *(Paragraph(text=text) for text in [result.about] if text),
        Picture(
            path="dispersion.png", caption="The fit and its residuals. Dashes mark the wavelengths asked for."
        ),
        table_of("Parameters", parameters, {key: key for key in ("parameter", "value", "uncertainty")}, 8),
        table_of("Values", values, {key: key.replace("_", " ") for key in values[0]}, 8),
    ]
    if data.reference:
        blocks.append(Paragraph(text=f"Data, through refractiveindex.info: {data.reference}", tone="muted"))
    save_section(folder / "section.json", Section(title=f"Dispersion of {data.name}", blocks=blocks))
