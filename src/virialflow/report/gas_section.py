"""The section of one gas: its figures, its effects with their terms, and the data behind them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path

from virialflow.effects.entries import EFFECTS
from virialflow.files.describe import Description
from virialflow.files.saved import Breakdown, EffectCurves
from virialflow.files.writing import TableRow
from virialflow.fitting.options import FitOptions
from virialflow.fitting.rows import RULES
from virialflow.report.document import Block, Bullets, Cell, PageTable, Paragraph, Picture, Section, table_of
from virialflow.report.effect_figure import draw_effect
from virialflow.report.findings import Findings, anchor_of, title_of
from virialflow.report.fit_figures import draw_candidates, draw_profiles, searches_of
from virialflow.report.sets import covariance_section, many_parameters_sections, set_blocks
from virialflow.report.verdicts import agreement_table, verdict
from virialflow.wording import counted, formula_text, number, plus_minus, unit_text, with_unit

FIGURES = "figures"
SMALL_TERM = 0.005  # of a set's largest term
MOST_ROWS = 200  # of a table; residuals.csv has them all


def draw_figures(folder: Path, findings: Findings) -> dict[str, Picture]:
    """Save every figure that a gas can have under `folder/figures`, in place of those of an earlier run."""
    figures = folder / FIGURES
    figures.mkdir(parents=True, exist_ok=True)
    for name in (*EFFECTS, "profiles", "candidates"):
        for suffix in ("png", "pdf"):
            (figures / f"{name}.{suffix}").unlink(missing_ok=True)
    captions = {
        effect: draw_effect(figures / effect, findings, effect)
        for effect, curves in findings.curves.items()
        if any(curve.points for curve in curves.sets.values())
    }
    if any(fitted.estimates for fitted in findings.fitted.values()):
        captions["profiles"] = draw_profiles(figures / "profiles", findings)
    if searches_of(findings):
        captions["candidates"] = draw_candidates(figures / "candidates", findings)
    return {name: Picture(path=f"{FIGURES}/{name}.png", caption=text) for name, text in captions.items()}


def gas_section(
    findings: Findings,
    pictures: dict[str, Picture],
    first_virials: Sequence[TableRow],
    properties: Section,
    warnings: Sequence[str],
) -> Section:
    """Return the verdict, the sets, the effects and then, folded, all that lies behind them."""
    gas, fit = findings.gas, findings.fit
    blocks: list[Block] = [verdict(findings)]
    blocks += warning_blocks(one for curves in findings.curves.values() for one in curves.shared_warnings)
    blocks += [agreement_table(findings)] if findings.summary.judged else []
    blocks += [*set_blocks(findings), *many_parameters_sections(findings)]
    if "profiles" in pictures:
        blocks.append(covariance_section(findings))
    if views := [pictures[name] for name in ("profiles", "candidates") if name in pictures]:
        blocks.append(Section(title="Profiles, valley and Pareto front", blocks=[*views], folded=True))
    if notes := [one for one in dict.fromkeys([*fit.notes, *warnings]) if one != findings.summary.conflict]:
        title = f"{counted(len(notes), 'note')} on the input and the fit"
        blocks.append(Section(title=title, blocks=[Bullets(items=notes)], folded=True))
    blocks += [
        effect_section(findings, effect, pictures.get(effect), first_virials) for effect in findings.curves
    ]
    blocks.append(
        Section(title="Further results, and the data", blocks=[properties, *data_sections(findings)])
    )
    title = formula_text(gas.key) + f": {gas.molecule.name}" * (gas.molecule.name != gas.key)
    return Section(title=title, blocks=blocks, anchor=anchor_of(gas.key))


def effect_section(
    findings: Findings, effect: str, picture: Picture | None, firsts: Sequence[TableRow]
) -> Section:
    """Return an effect's section, folded if it has no measurements. `firsts` are its first coefficients."""
    curves, rows = findings.curves[effect], findings.rows(effect)
    summary, best = findings.summary, findings.summary.best
    agreement = summary.agreement(best, effect)
    blocks: list[Block] = []
    if curves.missing:
        unused = f" Its measurements, {counted(len(rows), 'row')}, are left out." * bool(rows)
        blocks.append(Paragraph(text=f"Not computed, since {curves.missing}.{unused}"))
    if any(row.used for row in rows) and not findings.gas.has_measured(effect):
        text = "These rows are estimates, and not measurements. They are smooth, so their χ² tests little."
        blocks.append(Paragraph(text=text))
    if agreement and agreement.verdict == "measurements contradict each other":
        text = (
            f"Even a smooth curve through these {agreement.points} points has χ²/N = "
            f"{number(agreement.scatter_per_point)}; '{best}' has {number(agreement.chi2_per_point)}."
        )
        blocks.append(Paragraph(text=text))
    blocks += [picture] if picture else []
    blocks += warning_blocks(curves.warnings)
    if breakdowns := {name: one for name in findings.sets if (one := _breakdown(curves, name))}:
        details = [_term_table(findings, curves, breakdowns), *_first_virial(curves, firsts)]
        blocks.append(Section(title="Terms and accuracy", blocks=details, folded=True))
    word = agreement.verdict if agreement else summary.unjudged.get(effect, "not judged")
    if agreement and agreement.explained and summary.role(best, effect) == "predicted":
        word = "predicted"
    return Section(
        title=f"{title_of(effect)}: {word}",
        blocks=blocks,
        anchor=anchor_of(findings.gas.key, effect),
        folded=not rows,
    )


def warning_blocks(warnings: Iterable[str]) -> list[Block]:
    """Return each warning once, as a sentence."""
    return [Paragraph(text=f"Warning: {warning}.", tone="warning") for warning in dict.fromkeys(warnings)]


def _breakdown(curves: EffectCurves, name: str) -> Breakdown | None:
    return curves.sets[name].breakdown if name in curves.sets else None


def _term_table(findings: Findings, curves: EffectCurves, breakdowns: dict[str, Breakdown]) -> PageTable:
    columns, effect = breakdowns.values(), EFFECTS[curves.effect]
    names = list(dict.fromkeys(name for one in columns for name in one.terms))
    floors = [SMALL_TERM * max(map(abs, one.terms.values()), default=0) for one in columns]
    small = [
        name
        for name in names
        if all(abs(one.terms.get(name, 0)) < floor for one, floor in zip(columns, floors, strict=True))
    ]
    groups = {name: [name] for name in names if name not in small and len(names) > 1}
    groups |= {counted(len(small), "smaller term"): small} if small else {}
    rows: list[list[str | Cell]] = [
        [label, *(number(sum(one.terms.get(name, 0) for name in group), 4) for one in columns)]
        for label, group in groups.items()
    ]
    totals = [Cell(text=plus_minus(one.total, one.uncertainty), tone="strong") for one in columns]
    rows.append([Cell(text="total", tone="strong"), *totals])
    accuracy = {
        "last order of the series": [one.last_order for one in columns] * effect.electromagnetic,
        "integration error": [one.integration_error for one in columns],
        "relative tolerance": [curves.sets[name].tolerance for name in breakdowns] * (effect.molecules == 2),
    }
    rows += [
        [Cell(text=text, tone="muted") for text in (label, *(number(value, 2) for value in values))]
        for label, values in accuracy.items()
        if values
    ]
    return PageTable(
        caption=f"{effect.symbol} in {unit_text(effect.unit)} at {_where(curves)}. "
        f"{curves.effect}.csv has every term at every temperature.",
        header=[
            "Term",
            *(name + " (not determined)" * findings.is_undetermined(name) for name in breakdowns),
        ],
        rows=rows,
    )


def _first_virial(curves: EffectCurves, firsts: Sequence[TableRow]) -> list[Block]:
    return [
        Paragraph(
            text=f"The first virial coefficient there is {row['symbol']} = "
            f"{with_unit(plus_minus(row['value'], row['uncertainty']), row['unit'])}."
        )
        for row in firsts
        if (row["effect"], row["temperature_K"], row["wavelength_nm"])
        == (curves.effect, curves.reference_K, curves.wavelength_nm)
    ]


def _where(curves: EffectCurves) -> str:
    return f"{curves.reference_K:g} K" + (f" and {curves.wavelength_nm:g} nm" if curves.wavelength_nm else "")


def data_sections(findings: Findings) -> list[Section]:
    """Return the folded sections on the measurements, the molecule and the sources."""
    return [*_outliers(findings), *_touched_rows(findings), _molecule(findings), *_sources(findings)]


def _capped(caption: str, header: list[str], rows: Sequence[list[str | Cell]]) -> PageTable:
    more = f" The first {MOST_ROWS} are shown; residuals.csv has all." * (len(rows) > MOST_ROWS)
    return PageTable(caption=caption + more, header=header, rows=list(rows[:MOST_ROWS]))


def _outliers(findings: Findings) -> list[Section]:
    rows: list[list[str | Cell]] = [
        [
            *(name, one.effect, one.measurement, number(one.temperature_K, 6)),
            *(number(one.value, 5), number(one.computed, 5), number(one.residual)),
        ]
        for name, fitted in findings.fitted.items()
        for one in sorted(fitted.outliers, key=lambda one: -abs(one.residual))
    ]
    table = _capped(
        "Rows that miss by over three uncertainties, and three times the spread of their effect. "
        + (
            "The robust loss gives them little weight."
            if findings.fit.options.robust
            else "They stay in the fit."
        ),
        ["Set", "Effect", "Row", "T / K", "Measured", "Computed", "Residual / u"],
        rows,
    )
    return [Section(title=f"Outliers ({len(rows)})", blocks=[table], folded=True)] if rows else []


def _touched_rows(findings: Findings) -> list[Section]:
    every = findings.fit.rows
    touched = [row for row in every if row.rules or row.measurement.status == "corrected"]
    rows: list[list[str | Cell]] = []
    for row in sorted(touched, key=lambda row: row.used):
        one, is_mended = row.measurement, row.used and row.measurement.status == "corrected"
        rules = ", ".join([*row.rules, *["corrected"] * is_mended])
        rows.append(
            [
                one.effect,
                Cell(text=one.source, detail=one.place),
                number(one.temperature_K, 6),
                number(one.wavelength_nm, 6),
                plus_minus(one.value, one.uncertainty),
                Cell(text="used" if row.used else "left out", tone="" if row.used else "fair", detail=rules),
                "; ".join(filter(None, (row.note, one.note * is_mended))),
            ]
        )
    applied = {rule for row in touched for rule in row.rules}
    rules_text = [f"{rule}: {text}" for rule, text in RULES.items() if rule in applied]
    if any(row.used and row.measurement.status == "corrected" for row in touched):
        rules_text.append("corrected: The value was mended in the measurement file, and is used.")
    left_out = sum(not row.used for row in touched)
    title = f"Rows left out ({left_out} of {len(every)}) or altered ({len(touched) - left_out})"
    table = _capped("", ["Effect", "Source", "T / K", "λ / nm", "Value", "Rule", "Reason"], rows)
    return [Section(title=title, blocks=[Bullets(items=rules_text), table], folded=True)] if rows else []


def _molecule(findings: Findings) -> Section:
    gas, molecule = findings.gas, findings.gas.molecule
    caption, properties = next(iter(Description(gas).tables().items()))
    headings = {"property": "Property", "SI": "SI", "customary": "Customary units", "source": "Source"}
    symmetry = molecule.symmetry.name.lower().replace("nonl", "non-l")
    blocks: list[Block] = [
        Paragraph(
            text=f"{formula_text(molecule.formula)} has {molecule.molar_mass_g_mol:g} g/mol, "
            f"and is taken as {symmetry}."
        ),
        table_of(f"{caption}.", properties, headings),
    ]
    if gas.variations:
        names = ", ".join(variation.name for variation in gas.variations)
        blocks.append(Paragraph(text=f"The bands include the uncertainties of: {names}."))
    blocks += [Paragraph(text=gas.note)] if gas.note else []
    options, usual = findings.fit.options, FitOptions()
    chosen = [
        f"{field.name} = {getattr(options, field.name)}"
        for field in fields(options)
        if field.name in ("max_order", "tolerance")
        or getattr(options, field.name) != getattr(usual, field.name)
    ]
    blocks.append(Paragraph(text=f"The options are {', '.join(chosen)}, and otherwise the defaults."))
    if bounds := {**gas.fit_bounds, **options.bounds}:
        ranges = ", ".join(f"{name} from {low:g} to {high:g}" for name, (low, high) in bounds.items())
        blocks.append(Paragraph(text=f"The fit is bounded: {ranges}."))
    return Section(title="The molecule, and the options of the fit", blocks=blocks, folded=True)


def _sources(findings: Findings) -> list[Section]:
    every, citations = findings.fit.rows, findings.gas.citations
    counts = Counter(row.measurement.source for row in every)
    used = Counter(row.measurement.source for row in every if row.used)
    rows: list[list[str | Cell]] = [
        [
            source or "not named",
            f"{used[source]} of {counts[source]}" if counts[source] else "",
            citations.get(source, ""),
        ]
        for source in sorted({*counts, *citations})
    ]
    table = _capped("", ["Source", "Rows used", "Reference"], rows)
    return [Section(title=f"Sources ({len(rows)})", blocks=[table], folded=True)] if rows else []
