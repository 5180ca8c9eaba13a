"""The options with which `compute` and `state` name a gas, a pair or a mixture, and its parameters."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

from virialflow.cli.common import (
    ENERGY,
    LENGTH,
    TEMPERATURE,
    Decorator,
    exponent_option,
    list_option,
    model_options,
    stacked,
)

if TYPE_CHECKING:
    from virialflow.api.descriptions import Mixture, Pair, Species

_OF_A_GAS = ("set", "r0", "epsilon", "shape", "shape_frame", "exponent", "fit", "heat_capacity")


def complete_gas(_: click.Context, __: click.Parameter, start: str) -> list[CompletionItem]:
    """Offer the shell the bundled gases that begin in some way, and else its own paths."""
    from virialflow.files.folders import bundled_gases

    names = [name for name in (*bundled_gases(), "air") if name.casefold().startswith(start.casefold())]
    return [CompletionItem(name) for name in names] or [CompletionItem(start, type="file")]


def _k12(word: str) -> tuple[str, tuple[float, float]]:
    """Read a number, perhaps after the names of two gases. Any other word ends the option's list."""
    from virialflow.files.text import parse_measured

    pair, _, number = word.rpartition("=")
    try:
        k12, uncertainty = parse_measured(number)
    except ValueError as error:
        raise click.BadParameter(f"{error}.") from None
    return pair, (k12, uncertainty or 0.0)


def _fraction(word: str) -> float:
    from virialflow.gas.compositions import share_in

    try:
        return share_in(word)
    except ValueError:
        raise click.BadParameter(f"{word!r} is not a mole fraction, such as 0.2, 20% or 400ppm.") from None


def _set_options(prefix: str) -> Decorator:
    """Return the options of one gas. The help lists those of the second under --with."""

    def option(names: str, metavar: str, text: str, **more: Any) -> Decorator:
        flags = (f"--{prefix}{name}" for name in names.split())
        return click.option(*flags, metavar=metavar, help=text, hidden=bool(prefix), **more)

    path, frames = click.Path(path_type=Path), click.Choice(["molecule", "laboratory"])
    return stacked(
        option(
            "set",
            "NAME|FILE",
            "Use this parameter set: best, another that `virialflow gases` lists, or a file.  "
            "[default: pressure for B(T), else joint]",
        ),
        option("r0 sigma", "LENGTH", "Use this R₀ (σ), in nm or as 3.4Å, in place of a set.", type=LENGTH),
        option("epsilon", "ENERGY", "Use this ε/k, in K or as 1kJ/mol, in place of a set.", type=ENERGY),
        option("shape", "D1 [D2]", "Add shape factors to --r0 and --epsilon.", type=float, multiple=True),
        option("shape-frame", "FRAME", "Fix D2 in the molecule or the laboratory frame.", type=frames),
        exponent_option(f"--{prefix}exponent", hidden=bool(prefix)),
        option("fit", "PATH", "Take the fitted sets from a saved fit.json or its folder.", type=path),
        option("heat-capacity", "FILE", "Take the ideal gas's Cp from this table.", type=path),
    )


gas_options = stacked(
    click.argument("molecule", required=False, metavar="GAS", shell_complete=complete_gas),
    list_option(
        *("-T", "--temperature", "temperatures_K"),
        type=TEMPERATURE,
        metavar="T ...",
        help="Give the temperatures in K, as 25C, or as a range such as 200:400:50.",
    ),
    _set_options(""),
    click.option(
        "--with",
        "partners",
        multiple=True,
        metavar="GAS ...",
        shell_complete=complete_gas,
        help="Add further gases. One alone takes the options above as --with-set, --with-r0 and so on.",
    ),
    _set_options("with-"),
    click.option(
        "--fraction",
        "fractions",
        type=_fraction,
        multiple=True,
        metavar="X ...",
        help="Make a mixture, with these mole fractions, as 0.2 or 20%, of the gases of --with.",
    ),
    click.option(
        "--k12",
        type=_k12,
        multiple=True,
        metavar="X ...",
        help="Weaken the attraction of a pair by 1 − k₁₂: 0.03, 0.03+-0.01, or N2-O2=0.03 among more gases.  "
        "[default: fitted with --set best, else 0]",
    ),
    click.option(
        "--wavelength",
        "wavelength_nm",
        type=LENGTH,
        metavar="NM",
        help="Compute the optical effects at this wavelength.  [default: the first tabulated]",
    ),
    model_options,
)


def take_gas(settings: dict[str, Any]) -> "Species | Pair | Mixture":
    """Remove the options that name the gas, pair or mixture from `settings`, and return what they name."""
    molecule, partners, k12, fractions = map(settings.pop, ("molecule", "partners", "k12", "fractions"))
    own, other = ({name: settings.pop(prefix + name) for name in _OF_A_GAS} for prefix in ("", "with_"))
    if molecule is None:
        if len(partners) < 2:
            raise click.UsageError("Name a gas; `virialflow gases` lists the bundled ones.")
        *partners, molecule = partners  # it followed the list of --with
    has_options = any(value not in (None, ()) for value in other.values())
    if has_options and len(partners) > 1:
        raise click.UsageError("The --with-… options serve one further gas only.")
    first = _species(molecule, own, "")

    from virialflow.api.descriptions import Mixture, Pair, is_written_mixture

    if not partners:
        if has_options or fractions or (k12 and not is_written_mixture(first)):
            raise click.UsageError("--k12, --fraction and the options of a second gas need --with.")
        return Mixture([(first, 1.0)], k12=_by_pair(k12)) if k12 else first
    if len(fractions) != len(partners) and (fractions or len(partners) > 1):
        raise click.UsageError("--fraction needs one mole fraction for each gas of --with.")
    others = [_partner(first, _species(name, other, "with-"), has_options) for name in partners]
    if len(others) > 1 or any(pair for pair, _ in k12):
        if not fractions:
            raise click.UsageError("The --k12 of one pair is a number alone.")
        shares = [*zip(others, fractions, strict=True), (first, round(1 - sum(fractions), 15))]
        return Mixture(shares[-1:] + shares[:-1], k12=_by_pair(k12))
    value, uncertainty = k12[-1][1] if k12 else (None, 0.0)
    return Pair(
        first, others[0], fraction=next(iter(fractions), None), k12=value, k12_uncertainty=uncertainty
    )


def _by_pair(k12: list[tuple[str, tuple[float, float]]]) -> dict[tuple[str, str], tuple[float, float]]:
    pairs = {}
    for pair, value in k12:
        first, _, second = pair.partition("," if "," in pair else "-")
        if not (first and second):
            raise click.UsageError("In this mixture --k12 needs the names of its two gases, as N2-O2=0.03.")
        pairs[first, second] = value
    return pairs


def _partner(first: "Species", partner: "Species", has_options: bool) -> "Species":
    """Give a further gas the set that --set names, if it has one of that name."""
    from virialflow.api.descriptions import is_written_mixture
    from virialflow.api.resolve import has_its_set
    from virialflow.files.folders import molecule_file

    may_be_same = not (has_options or is_written_mixture(first) or is_written_mixture(partner))
    if may_be_same and molecule_file(str(partner.gas)).samefile(molecule_file(str(first.gas))):
        return first
    if partner.parameters is not None or not isinstance(first.parameters, str):
        return partner
    named = replace(partner, parameters=first.parameters)
    return named if is_written_mixture(named) or has_its_set(named) else partner


def _species(molecule: str, given: dict[str, Any], prefix: str) -> "Species":
    name, r0, epsilon, shape = (given[key] for key in _OF_A_GAS[:4])
    explicit = r0 is not None or epsilon is not None or bool(shape)
    if explicit and name is not None:
        raise click.UsageError(f"Give either --{prefix}set, or --{prefix}r0 and --{prefix}epsilon.")
    if explicit and (r0 is None or epsilon is None):
        raise click.UsageError(f"Parameters of your own need both --{prefix}r0 and --{prefix}epsilon.")
    if len(shape) > 2:
        raise click.UsageError(f"--{prefix}shape takes one or two shape factors.")

    from virialflow.api.descriptions import Species
    from virialflow.potentials.hohls import HohlsPotential

    parameters = HohlsPotential(r0, epsilon, *shape) if explicit else name
    return Species(molecule, parameters, **{key: given[key] for key in _OF_A_GAS[4:]})
