"""The parameter sets of a gas: their models, allowances, values, errors and flags."""

from collections.abc import Mapping, Sequence

from virialflow.effects.entries import EFFECTS
from virialflow.errors import listed
from virialflow.fitting.results import FittedSet
from virialflow.fitting.set_table import ATOMS
from virialflow.gas.components import Component
from virialflow.parameters import Parameter
from virialflow.polarizability.base import PointSeries
from virialflow.report.document import Block, Bullets, Cell, PageTable, Paragraph, Section
from virialflow.report.findings import Findings, symbols_of, with_symbols
from virialflow.sets import Allowance
from virialflow.wording import counted, number, per_unit, plus_minus, to_error, unit_text, with_unit

STRONG_CORRELATION = 0.99
MOST_COLUMNS = 8  # of parameters; a form with more shows only the fitted ones so


def set_blocks(findings: Findings) -> list[Block]:
    """Return what each set is, a table of values for each form of potential, and the flags of the fits."""
    if not findings.sets:
        return []
    families: dict[type, dict[str, Component]] = {}
    for name, one in findings.sets.items():
        families.setdefault(type(one.parameter_set.potential), {})[name] = one
    tables = [table for family in families.values() if (table := _value_table(family))]
    flags = [
        f"{name}: {with_symbols(flag.message, fitted.parameter_set.parameters)}"
        for name, fitted in findings.fitted.items()
        for flag in fitted.flags
    ]
    flagged = Section(
        title=f"{counted(len(flags), 'flag')} on the fits", blocks=[Bullets(items=flags)], folded=True
    )
    return [_model_table(findings), *tables, *([flagged] if flags else [])]


def _model_table(findings: Findings) -> PageTable:
    """Say of each set what model it is, what it was fitted to and how far it claims to hold."""
    rows: list[list[str | Cell]] = []
    has_allowances = any(one.parameter_set.allowances for one in findings.sets.values())
    for name, one in findings.sets.items():
        whole, fitted_to = one.parameter_set, findings.summary.fitted_to.get(name)
        extras = [f"{whole.polarizability.model} polarizability"] * (whole.polarizability != PointSeries())
        extras += ["quantum"] * one.quantum
        extras += whole.potential.remarks
        source = findings.gas.provenance.get(f"set {name}") or whole.source
        origin = source or ("given" if name in findings.gas.parameter_sets else "the molecule's structure")
        origin = f"fitted here to {counted(one.fitted.points, 'point')}" if one.fitted else origin
        rows.append(
            [
                name,
                Cell(text=whole.potential.form, detail=", ".join(extras)),
                _unbroken(symbols_of(fitted_to))
                if fitted_to
                else "not stated"
                if fitted_to is None
                else "nothing",
                *["; ".join(map(_allowance, whole.allowances))] * has_allowances,
                Cell(text=origin, tone="prose"),
            ]
        )
    caption = "The parameter sets. Whatever a set was not fitted to, it predicts."
    caption += " The allowance for the model is a standard uncertainty, and is in the band." * has_allowances
    header = ["Set", "Form", "Fitted to", *["Allowance for the model"] * has_allowances, "Origin"]
    return PageTable(caption=caption, header=header, rows=rows)


def _allowance(allowance: Allowance) -> str:
    effect = EFFECTS[allowance.effect]
    parts = [f"{number(100 * allowance.relative)} %"] * bool(allowance.relative)
    parts += [with_unit(number(allowance.absolute), effect.unit)] * bool(allowance.absolute)
    return _unbroken(f"{effect.symbol}: {' + '.join(parts) or 0}")


def _unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _value_table(family: Mapping[str, Component]) -> Block | None:
    """Return the values of sets that share a form: all that are not zero, if there is room for them."""
    free = {p for one in family.values() for p in one.parameter_set.parameters if _is_free(one, p)}
    every = dict.fromkeys(
        p
        for one in family.values()
        for p, value in zip(one.parameter_set.parameters, one.parameter_set.values.values(), strict=True)
        if value or p in free
    )
    own = {name for one in family.values() if one.fitted for name in one.fitted.priors}
    is_brief = len(every) > MOST_COLUMNS or ATOMS in family  # most of whose are the same for all gases
    shown = [p for p in every if not is_brief or p in free or p.name in own]
    if not shown:
        return None
    rows: list[list[str | Cell]] = []
    for name, one in family.items():
        status = one.fitted.status if one.fitted else "given"
        state = Cell(
            text=status, tone="muted" if not one.fitted else "" if status == "determined" else "fair"
        )
        rows.append([name, *(_value_cell(one, parameter) for parameter in shown), state])
    caption = "± is the standard error. Where that misleads, the profile's 68 % interval takes its place."
    header = ["Set", *(per_unit(parameter.symbol, parameter.unit) for parameter in shown), "Status"]
    return PageTable(caption=caption * bool(free), header=header, rows=rows)


def _is_free(one: Component, parameter: Parameter) -> bool:
    return one.fitted is not None and any(parameter.name == own.name for own in one.fitted.estimates)


def _value_cell(one: Component, parameter: Parameter) -> str | Cell:
    if parameter not in one.parameter_set.parameters:
        return ""
    value, fitted = one.parameter_set.values[parameter.name], one.fitted
    estimate = fitted.estimate(parameter.name) if fitted and _is_free(one, parameter) else None
    if fitted and estimate is None and (prior := fitted.priors.get(parameter.name)):
        return Cell(text=plus_minus(*prior), detail="its prior; no data")
    if fitted is None or estimate is None:
        return Cell(text=number(value, 6), detail="fixed" * bool(fitted))
    lines = [f"68 %: {_interval(estimate.interval_68)}", f"95 %: {_interval(estimate.interval_95)}"]
    if estimate.status == "not determined":
        return Cell(text="not determined", tone="fair", detail="\n".join(lines))
    is_linear = fitted.plain_error(estimate) is not None
    if estimate.standard_error and not is_linear:
        lines.append(f"standard error {number(estimate.standard_error, 2)}")
    if estimate.property_error:
        lines.append(f"properties ± {number(estimate.property_error, 2)}")
    if prior := fitted.priors.get(parameter.name):
        lines.append(f"prior {plus_minus(*prior)}")
    if estimate.status == "at a bound":
        return Cell(text=f"{number(value)}, at a bound", tone="fair", detail="\n".join(lines))
    if is_linear:
        return Cell(text=plus_minus(value, estimate.standard_error), detail="\n".join(lines[1:]))
    low, high = estimate.interval_68
    text, above, below = (to_error(x, (high - low) / 2) for x in (value, high - value, value - low))
    return Cell(text=f"{text} {_unbroken(f'(+{above}, −{below})')}", detail="\n".join(lines[1:]))


def _interval(ends: Sequence[float]) -> str:
    return " to ".join(to_error(end, (ends[1] - ends[0]) / 2) for end in ends)


def many_parameters_sections(findings: Findings) -> list[Section]:
    """Return, folded, every value of each set that has too many for a row of a table."""
    sections = []
    for name, one in findings.sets.items():
        parameters, values = one.parameter_set.parameters, one.parameter_set.values
        if sum(map(bool, values.values())) > MOST_COLUMNS or name == ATOMS:
            rows: list[list[str | Cell]] = [
                [p.name, p.symbol, number(values[p.name], 9), unit_text(p.unit)] for p in parameters
            ]
            table = PageTable(caption="", header=["Name", "Symbol", "Value", "Unit"], rows=rows)
            sections.append(
                Section(title=f"The {len(rows)} parameters of '{name}'", blocks=[table], folded=True)
            )
    return sections


def covariance_section(findings: Findings) -> Section:
    """Return each fitted set's correlation matrix, and how its covariance was scaled."""
    blocks: list[Block] = []
    for fitted in findings.fitted.values():
        if fitted.estimates:
            blocks += [Paragraph(text=_scaling(fitted)), _correlations(fitted)]
    return Section(title="Correlations, and how the errors are scaled", blocks=blocks, folded=True)


def _scaling(fitted: FittedSet) -> str:
    factors = listed(
        [
            f"s² = {number(factor)} for {symbols_of([effect])}"
            for effect, factor in fitted.variance_factors.items()
        ]
        or ["s² = 1"]
    )
    if fitted.priors:
        text = (
            f"'{fitted.name}' minimises χ² with priors, and with weights that allow for the scatter between "
            f"laboratories and for the model. Its covariance V is scaled by {factors}."
        )
    elif len(fitted.variance_factors) > 1:
        text = (
            f"'{fitted.name}' minimises the score, which gives each row the weight w = 1/(N + χ²) of its "
            f"effect. So it has the sandwich covariance V = A⁻¹ (JᵀW s² WJ) A⁻¹ with A = JᵀWJ, and {factors}."
        )
    else:
        text = f"'{fitted.name}' has the covariance V = s² (JᵀJ)⁻¹, with {factors}."
    if missed := [effect for effect in fitted.fitted_to if effect not in fitted.variance_factors]:
        text += f" V leaves out what the model misses, lest it shrink the errors: {symbols_of(missed)}."
    if fitted.degrees_of_freedom is None:
        return f"{text} The uncertainties are taken as known."
    return (
        f"{text} An s² other than 1 is χ²/ν, since χ² was too large to be chance or the uncertainties were "
        f"assumed. The intervals use Student's t with ν = {number(fitted.degrees_of_freedom)}."
    )


def _correlations(fitted: FittedSet) -> Block:
    if fitted.covariance_matrix is None:
        return Paragraph(text=f"'{fitted.name}' has no correlation matrix: V is singular.", tone="muted")
    symbols = [fitted.parameter_set.parameter(estimate.name).symbol for estimate in fitted.estimates]
    rows: list[list[str | Cell]] = [[symbol] for symbol in symbols]
    for i, row in enumerate(fitted.covariance.correlation.tolist()):
        rows[i] += [
            Cell(text=to_error(r, 0.01), tone="fair" if i != j and abs(r) > STRONG_CORRELATION else "")
            for j, r in enumerate(row)
        ]
    caption = f"Correlations of '{fitted.name}'."
    if fitted.status != "determined":
        caption += f" The set is {fitted.status}, so they hold only near one point of its valley."
    return PageTable(caption=caption, header=["", *symbols], rows=rows)
