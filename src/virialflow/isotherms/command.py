"""`virialflow isotherms`: B(T), T − T₉₀ and the molar refractivity from refractometry."""

import math
from operator import itemgetter
from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import (
    FILE,
    TEMPERATURE,
    ListCommand,
    QuantityType,
    folder_option,
    format_option,
    given_options,
    print_rows,
    table_options,
)
from virialflow.errors import InputError, warn

_POSITIVE = click.FloatRange(min=0, min_open=True)
_DEGREE = click.IntRange(0, 8)
_POLYNOMIAL: dict[str, Any] = {"type": float, "multiple": True, "metavar": "A0 [A1 ...]"}
_HERTZ: dict[str, Any] = {"type": QuantityType("frequency", "Hz"), "metavar": "HZ"}
_TABLES = ["isotherms", "coefficients", "measurements", "points", "compressibility"]
_CAVITY = ("fsr_at", "group_delay", "diffraction", "mirror_centre", "compressibility", "helium")


@click.command(cls=ListCommand)
@click.argument("file", type=FILE, required=False)
@click.option("--gas", default="", help="Name the gas in the measurements file.")
@click.option("--single", is_flag=True, help="Give each isotherm its own 𝓑 and 𝒞, in place of eq. 6.")
@click.option("--b-degree", type=_DEGREE, default=4, show_default=True, help="Fit 𝓑(T) to this degree.")
@click.option("--c-degree", type=_DEGREE, default=1, show_default=True, help="Fit 𝒞(T) to this degree.")
@click.option("--fix-c", **_POLYNOMIAL, help="Hold 𝒞(T) at this polynomial.")
@click.option("--offset/--no-offset", default=True, show_default=True, help="Fit pressure offsets.")
@click.option(
    "--molar-refractivity", type=_POSITIVE, metavar="CM3_MOL", help="Take this A_R, and find T − T₉₀."
)
@click.option(
    "--reference", type=(TEMPERATURE, float), metavar="K MK", help="This isotherm has this T − T₉₀ (eq. 7)."
)
@click.option("--second-refractivity", **_POLYNOMIAL, help="Take this B_R(T), in cm⁶/mol² (eq. 9).")
@click.option("--third-refractivity", default=0.0, metavar="CM9_MOL3", help="Take this C_R (eq. 9).")
@click.option(
    "--systematic",
    type=(str, _POSITIVE),
    multiple=True,
    metavar="NAME U",
    help="Add a standard uncertainty: pressure or temperature (relative), pressure-distortion (per MPa), "
    "reference (mK), or that of compressibility, molar-, second- or third-refractivity or fixed-c.",
)
@click.option(
    "--draws",
    type=click.IntRange(0),
    help="Check the errors by so many refits.  [default: 0; 500 with --paper]",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Seed the refits' noise.")
@click.option("--fsr", **_HERTZ, help="The cavity has this free spectral range (eq. 1).")
@click.option("--fsr-at", **_HERTZ, help="That range holds at this vacuum resonance.")
@click.option("--group-delay", default=0.0, help="The mirrors have this ε_τ.")
@click.option("--diffraction", default=0.0, help="The Gouy phase has this ε_d.")
@click.option("--mirror-centre", **_HERTZ, help="The mirrors have this centre frequency.")
@click.option("--compressibility", **_POLYNOMIAL, help="The cavity has this κ(T), in 1/Pa.")
@click.option("--helium", type=FILE, help="Find κ(T) from these frequencies in helium (eqs. 2 and 14).")
@click.option("--helium-refractivity", type=_POSITIVE, metavar="CM3_MOL", help="Helium has this A_R.")
@click.option(
    "--saturation", type=_POSITIVE, metavar="MHZ", help="Hold the full shift of eq. 14.  [default: fitted]"
)
@table_options
@click.option("--show", type=click.Choice(_TABLES), help="Print this table.  [default: isotherms]")
@folder_option("--output", "Write every table, the figures and a report here.")
@folder_option("--paper", "Reproduce the paper into this folder, in place of FILE.")
@format_option
def command(file: Path | None, paper: Path | None, output_format: str, **options: Any) -> None:
    """Turn a refractometer's n(p, T₉₀) into B(T).

    The method is that of Egan and Yang (2023). FILE has the columns T90_K, pressure_Pa and
    refractivity; or, in place of the last, vacuum_frequency_Hz, gas_frequency_Hz and mode_change.
    Polynomials run in powers of T − 303 K.
    """
    from virialflow.isotherms.results import for_reading

    _check(options)
    if paper:
        from virialflow.isotherms.paper import reproduce_paper

        rows = reproduce_paper(paper, **{n: options[n] for n in ("draws", "seed") if options[n] is not None})
    else:
        rows = _analyse(file, **options)
    print_rows(for_reading(rows) if output_format == "table" else rows, output_format)


def _check(options: dict[str, Any]) -> None:
    given = given_options()
    if "paper" in given and given.keys() - {"paper", "draws", "seed"}:
        raise click.UsageError("--paper takes no FILE, and no options but --draws, --seed and --format")
    if not given.keys() & {"paper", "file", "helium"}:
        raise click.UsageError("give a FILE of isotherms, or --helium, or --paper")
    for needed, dependants in (("fsr", _CAVITY), ("helium", ("helium_refractivity", "saturation"))):
        if needed not in given and (extra := given.keys() & dependants):
            raise click.UsageError(f"{given[min(extra)]} needs --{needed}")
    for name, flag in sorted(given.items()):
        if not _is_finite(options.get(name)):
            raise click.UsageError(f"{flag} must be finite")
        if name in ("fsr", "fsr_at", "mirror_centre") and options[name] <= 0:
            raise click.UsageError(f"{flag} must be above zero")


def _is_finite(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_finite, value))
    return not isinstance(value, float) or math.isfinite(value)


def _analyse(file: Path | None, show: str | None, output: Path | None, gas: str, **given: Any) -> list[Any]:
    from virialflow.files.measurements import ReadOptions
    from virialflow.isotherms.analysis import Settings
    from virialflow.isotherms.api import NO_SECOND_REFRACTIVITY, Apparatus, analyse_files
    from virialflow.isotherms.cavity import Cavity
    from virialflow.isotherms.regression import IsothermForm

    show = show or ("isotherms" if file else "compressibility")
    settings = apparatus = None
    if file and (output or show not in ("points", "compressibility")):
        form = IsothermForm(*itemgetter("b_degree", "c_degree", "fix_c", "offset", "single")(given))
        optics = given["second_refractivity"] or (0.0,), given["third_refractivity"]
        key = given["molar_refractivity"], given["reference"]
        settings = Settings(form, *key, *optics, dict(given["systematic"]))
    if given["fsr"]:
        cavity = Cavity(*itemgetter("fsr", "fsr_at", "group_delay", "diffraction", "mirror_centre")(given))
        kappa = itemgetter("compressibility", "helium", "helium_refractivity", "saturation")(given)
        apparatus = Apparatus(cavity, *kappa)
    options = ReadOptions(sheet=given["sheet"], columns=given["columns"])
    results = analyse_files(file, settings, apparatus, given["draws"] or 0, given["seed"], options)
    if (output or show != "coefficients") and settings and not given["second_refractivity"]:
        warn(NO_SECOND_REFRACTIVITY, "assumed")
    tables = results.tables(gas)
    if show not in tables:
        raise InputError(f"--show {show} needs {'--helium' if show == 'compressibility' else 'a FILE'}")
    if output:
        from virialflow.isotherms.report import write_results

        write_results(output, results, gas)
    return tables[show]
