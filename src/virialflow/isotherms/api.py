"""From a refractometer's tables to the results of the isotherm analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from virialflow.api.arguments import numbers, refuse, require_number
from virialflow.errors import InputError, located, warn
from virialflow.files.measurements import ReadOptions
from virialflow.files.tables import Source
from virialflow.files.text import warn_about
from virialflow.isotherms.analysis import Settings, analyse
from virialflow.isotherms.cavity import Cavity, Compressibility, HeliumCalibration, calibrate, refractivities
from virialflow.isotherms.columns import read_helium, read_isotherms, source_name
from virialflow.isotherms.regression import IsothermForm, Points
from virialflow.isotherms.results import IsothermResults

NO_SECOND_REFRACTIVITY = (
    "without --second-refractivity, B lacks the term B_R/A_R, which is 0.4 cm³/mol for argon"
)


@dataclass(frozen=True)
class Apparatus:
    """What turns a cavity's frequencies into n − 1. The compressibility is given, or found from helium."""

    cavity: Cavity
    compressibility_per_Pa: tuple[float, ...] = ()  # a polynomial in T − 303 K
    helium: Path | None = None
    helium_refractivity_cm3_mol: float | None = None
    saturation_MHz: float | None = None


def analyse_isotherms(
    data: Source,
    *,
    reference: tuple[float, float] | None = None,
    molar_refractivity_cm3_mol: float | None = None,
    second_refractivity_cm6_mol2: float | Sequence[float] = (),
    third_refractivity_cm9_mol3: float = 0.0,
    b_degree: int = 4,
    c_degree: int = 1,
    fix_c: float | Sequence[float] = (),
    offset: bool = True,
    single: bool = False,
    systematics: Mapping[str, float] | None = None,
    draws: int = 0,
    seed: int = 0,
    options: ReadOptions | None = None,
) -> IsothermResults:
    """Turn a gas's refractivity along isotherms into B(T), and into A_R(T) or T − T₉₀.

    The points are fitted to p = (n − 1) 𝒜 [1 + (n − 1) 𝓑 + (n − 1)² 𝒞] + ε_p, where 𝒜 = 2RT/3A_R.
    Then B = 3A_R 𝓑/2 + A_R/4 + B_R/A_R. Every polynomial runs in powers of T − 303 K, lowest first.

    Parameters
    ----------
    data : str, path or DataFrame
        A table with the columns `T90_K` (or `T`), `pressure_Pa` and `refractivity`, in any usual units.
    reference : (float, float), optional
        The T₉₀ of one isotherm in K, and its known T − T₉₀ in mK. The gas is then a thermometer.
    molar_refractivity_cm3_mol : float, optional
        A known A_R, which also makes the gas a thermometer. With neither, each isotherm gives A_R.
    second_refractivity_cm6_mol2, third_refractivity_cm9_mol3 : optional
        B_R, as a number or a polynomial, and C_R. They are zero by default.
    b_degree, c_degree, fix_c, offset, single : optional
        The degrees of 𝓑(T) and 𝒞(T), a polynomial at which to hold 𝒞, whether ε_p is fitted, and
        whether each isotherm has its own 𝓑 and 𝒞.
    systematics : dict, optional
        Standard uncertainties by source, such as ``{"pressure": 2e-6}``.
    draws, seed : int
        The number and the seed of Monte Carlo refits, which check the errors.
    options : ReadOptions, optional
        New headings for columns, the unit of a bare temperature, and the sheet of a workbook.

    Returns
    -------
    IsothermResults
        `to_frame()` has A_R, B and C of each isotherm with their standard uncertainties.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> x = np.linspace(1e-4, 1e-3, 8)
    >>> points = DataFrame({"T (K)": 300, "p (Pa)": 3.963e8 * x * (1 - 2.64 * x), "n-1": x})
    >>> results = analyse_isotherms(points, second_refractivity_cm6_mol2=1.53)
    >>> results.to_frame()[["A_R_cm3_mol", "B_cm3_mol"]].round(2).values.tolist()
    [[4.2, -15.2]]

    References
    ----------
    P. F. Egan and Y. Yang, Int. J. Thermophys. (2023), doi:10.1007/s10765-023-03291-2.
    """
    b_r = tuple(numbers("second_refractivity_cm6_mol2", second_refractivity_cm6_mol2))
    held = tuple(numbers("fix_c", fix_c))
    require_number(molar_refractivity_cm3_mol=molar_refractivity_cm3_mol, draws=draws, **(systematics or {}))
    if reference is not None and numbers("reference", reference).size != 2:
        refuse("reference", reference, "a pair: T90 in K, and T − T90 in mK")
    form = IsothermForm(b_degree, c_degree, held, offset, single)
    known = molar_refractivity_cm3_mol, reference, b_r or (0.0,), third_refractivity_cm9_mol3
    results = analyse_files(data, Settings(form, *known, systematics or {}), None, draws, seed, options)
    if not b_r:
        warn(NO_SECOND_REFRACTIVITY, "assumed")
    return results


def analyse_files(
    data: "Source | None",
    settings: Settings | None,
    apparatus: Apparatus | None = None,
    draws: int = 0,
    seed: int = 0,
    options: ReadOptions | None = None,
) -> IsothermResults:
    """Calibrate the cavity in any helium, find n − 1 of any data, and fit them if there are settings."""
    calibration = _calibrate(apparatus) if apparatus else None
    if data is None:
        return IsothermResults("helium", None, calibration, None)
    measured, name = read_isotherms(data, options), source_name(data)
    with located(name):
        if isinstance(measured, Points):
            points = measured
            if apparatus:
                warn_about(
                    name,
                    "holds n − 1 and no frequencies, so the cavity's constants are not applied",
                    "left out",
                )
        elif not apparatus or not (calibration or apparatus.compressibility_per_Pa):
            raise InputError(
                "frequencies need the cavity's --fsr, and its --compressibility or a --helium file"
            )
        else:
            given = Compressibility(np.array(apparatus.compressibility_per_Pa))
            points = refractivities(measured, apparatus.cavity, calibration.curve if calibration else given)
            if calibration:
                _warn_of_extrapolation(points, calibration)
        analysis = analyse(points, settings, draws, seed) if settings else None
    return IsothermResults(Path(name).name, points, calibration, analysis)


def _calibrate(apparatus: Apparatus) -> HeliumCalibration | None:
    if not apparatus.helium:
        return None
    if apparatus.compressibility_per_Pa:
        raise InputError("give the compressibility or a helium file, not both")
    if not apparatus.helium_refractivity_cm3_mol:
        raise InputError("a helium file needs helium's A_R at the laser's wavelength: --helium-refractivity")
    helium = read_helium(apparatus.helium)
    with located(apparatus.helium):
        return calibrate(
            helium, apparatus.cavity, apparatus.helium_refractivity_cm3_mol, apparatus.saturation_MHz
        )


def _warn_of_extrapolation(points: Points, calibration: HeliumCalibration) -> None:
    known, used = calibration.fills.reading_K, points.states.reading_K
    if used.min() < known.min() - 1 or used.max() > known.max() + 1:
        warn(
            f"the compressibility is extrapolated beyond the helium's {known.min():g} to {known.max():g} K",
            "extrapolated",
        )
