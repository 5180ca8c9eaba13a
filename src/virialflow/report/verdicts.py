"""The verdicts in words and tables: on all gases together, on one gas, and on effects that were left out."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from statistics import median

from virialflow.effects.entries import EFFECTS
from virialflow.errors import listed
from virialflow.files.saved import KINDS
from virialflow.fitting.atoms_constants import blind_summary
from virialflow.fitting.counts import Counts, Share, judgements
from virialflow.fitting.results import Agreement, Prediction, Verdict
from virialflow.fitting.set_table import ATOMS, BASIC_MODEL, JOINT, PRESSURE, caveats_on_predictions
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT, GasSummary, Tally
from virialflow.report.document import Block, Cell, Key, PageTable, Paragraph, Section, Tone
from virialflow.report.findings import Findings, anchor_of, symbols_of, title_of
from virialflow.wording import counted, formula_text, number

Predictions = Mapping[str, Sequence[Prediction]]  # by gas
SetOf = Callable[[GasSummary], str]
TONES: dict[Verdict, Tone] = {
    "explained": "good",
    "measurements contradict each other": "fair",
    "not explained": "bad",
}


def order_of(summary: GasSummary) -> tuple[int, float]:
    """Return the key that sorts gases by their kind, and then by their mass."""
    return (*KINDS, "").index(summary.kind), summary.molar_mass_g_mol


def overview(summaries: Sequence[GasSummary], predictions: Predictions, links: Sequence[Block]) -> Section:
    """Return the counts, and the table of gases by effects, for the best sets and for Hohls's model."""
    choices: dict[str, SetOf] = {"The best sets": lambda one: one.best}
    if any(one.best != JOINT and JOINT in one.agreements for one in summaries):
        choices[BASIC_MODEL] = lambda one: JOINT
    limit = f"{EXPLAINED_CHI2_PER_POINT:g}"
    key = Key(
        cells=[
            Cell(text="explained", tone="good", detail=f"χ²/N ≤ {limit}: a typical miss of two error bars"),
            Cell(text="explained, but thinly", tone="thin", detail="fitted to just these one or two rows"),
            Cell(text="data contradict", tone="fair", detail=f"even a smooth curve has χ²/N > {limit}"),
            Cell(text="not explained", tone="bad", detail="the model is at fault, or the error bars"),
        ]
    )
    best, *basic = (_gas_table(summaries, set_of, predictions) for set_of in choices.values())
    blind = [_blind_table()] if any(ATOMS in one.fitted_to for one in summaries) else []
    blocks: list[Block] = [_count_table(summaries, choices, predictions), *blind, key, best]
    if any(one.conflict for one in summaries):
        text = "† B_K and B_ρ of an atom are one integral, and this gas's measurements of the two disagree."
        blocks.append(Paragraph(text=text, tone="muted"))
    blocks += [Section(title=f"The same table for {BASIC_MODEL}", blocks=[one], folded=True) for one in basic]
    return Section(title="How well each gas is explained", blocks=[*blocks, *links], anchor="overview")


def _left_out(summary: GasSummary, set_name: str, predictions: Predictions) -> dict[str, Agreement]:
    """Return a set's agreement with each effect when it is fitted to the others."""
    return {one.effect: one.predicted for one in predictions.get(summary.gas, ()) if one.set == set_name}


def _count_table(
    summaries: Sequence[GasSummary], choices: Mapping[str, SetOf], predictions: Predictions
) -> PageTable:
    estimates = sum(len(one.estimated) for one in summaries)
    return PageTable(
        caption=f"The {'known' if estimates else 'measured'} coefficients of {counted(len(summaries), 'gas')}"
        f"{f' ({estimates} only from estimates)' * bool(estimates)}, each judged by its χ²/N "
        "with the stated uncertainties. A set may explain a coefficient by being fitted to it. The last "
        "column counts only tests: the set was never fitted to the effect, or was fitted again without it."
        + _caveats(one.best for one in summaries),
        header=["", "Explained", "Data contradict", "Not explained", "Predicted"],
        rows=[_count_row(title, summaries, set_of, predictions) for title, set_of in choices.items()],
        headline=True,
    )


def _caveats(set_names: Iterable[str]) -> str:
    return "".join(f" {sentence}" for sentence in caveats_on_predictions(set_names))


def _count_row(
    title: str, summaries: Sequence[GasSummary], set_of: SetOf, predictions: Predictions
) -> list[str | Cell]:
    """Count the verdicts of one set of each gas, on the effects on which its best set is judged."""
    judged, thin, missed, names = [], 0, 0, Counter[str]()
    for gas in summaries:
        name = set_of(gas)
        judged += judgements(gas, name, predictions.get(gas.gas, ()))
        own = [one for one in gas.agreements.get(name, ()) if gas.agreement(gas.best, one.effect)]
        thin += sum(gas.rests_on_few_rows(name, one) for one in own)
        missed += len(Tally.of(own).missed_too)
        names.update([name] if own else [])
    counts = Counts.of(judged)
    which = [f"'{name}' for {count}" for name, count in names.most_common()]
    detail = f"electromagnetic: {counts.predicted_electromagnetic}" * bool(
        counts.predicted_electromagnetic.of
    )
    return [
        Cell(text=title, tone="strong", detail=listed(which or ["none is judged"])),
        Cell(text=str(counts.explained), tone="strong", detail=f"{thin} of them thinly" * bool(thin)),
        Cell(text=str(counts.contradictory), detail=f"{missed} missed too" * bool(missed)),
        str(counts.unexplained),
        Cell(text=str(counts.predicted), tone="strong", detail=detail)
        if counts.predicted.of
        else Cell(text="not tested", tone="muted"),
    ]


def _blind_table() -> PageTable:
    """Return how `atoms` predicts the bundled gases, which is the same whatever gases a run has."""
    blind = blind_summary()
    figures = (
        _percent(blind.median_miss),
        _percent(blind.median_uncertainty),
        Share(blind.within_two, blind.pairs),
    )
    title = Cell(text="Blind predictions", tone="strong", detail=f"'{ATOMS}', from B alone")
    return PageTable(
        caption="Old error bars make χ² a harsh judge, so here is the plain miss, |computed/measured − 1|, "
        "over the electromagnetic coefficients of all the bundled gases. Each was predicted from its gas's "
        "B, with constants that were fitted without that gas.",
        header=["", "Median miss", "Median uncertainty", "Within two uncertainties"],
        rows=[[title, *(Cell(text=str(one), tone="strong") for one in figures)]],
        headline=True,
    )


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def _share(agreements: Sequence[Agreement]) -> str:
    return f"{len(Tally.of(agreements).explained)} of {len(agreements)}"


def _gas_table(summaries: Sequence[GasSummary], set_of: SetOf, predictions: Predictions) -> PageTable:
    effects = [
        effect for effect in EFFECTS if any(effect in (*one.effects, *one.judged) for one in summaries)
    ]
    rows: list[list[str | Cell]] = []
    for before, summary in zip([None, *summaries], summaries, strict=False):
        if summary.kind and (before is None or before.kind != summary.kind):
            rows.append([summary.kind])
        name = set_of(summary)
        left_out = _left_out(summary, name, predictions)
        status = summary.statuses.get(name, "determined")
        rows.append(
            [
                Cell(text=formula_text(summary.gas), detail=summary.name, anchor=anchor_of(summary.gas)),
                Cell(
                    text=name if name in summary.agreements else "", detail=status * (status != "determined")
                ),
                *(effect_cell(summary, name, effect, left_out.get(effect)) for effect in effects),
                number(summary.score(name)),
            ]
        )
    return PageTable(
        caption="A cell gives χ²/N and links to the figure. Beneath are the number of points N, whether the "
        "set was fitted to them, and χ²/N if they are left out. The score is the geometric mean of 1 + χ²/N.",
        header=["Gas", "Set", *map(title_of, effects), "Score"],
        rows=rows,
    )


def verdict(findings: Findings) -> Paragraph:
    """Say which effects the best set explains or predicts, which it does not, and where no model could."""
    summary, best = findings.summary, findings.summary.best
    if not (judged := summary.agreements.get(best)):
        rest = "The curves are those of the published sets." if findings.sets else "Nor is any set published."
        if best == ATOMS and best not in findings.gas.parameter_sets:
            rest = f"The best set, '{best}', rests on the molecule's structure alone."
        if findings.fit.joint:
            return Paragraph(text=f"None of the measured effects was computed with the best set, '{best}'.")
        return Paragraph(text=f"There are no usable measurements, so nothing is fitted or judged. {rest}")
    good, torn, bad = tally = Tally.of(judged)
    sentences = [f"The best set, '{best}', explains {_named(good)}."] if good else []
    if summary.estimated:
        sentences.append(f"The rows of {symbols_of(summary.estimated)} are estimates, and not measurements.")
    if foreseen := [one for one in good if summary.role(best, one.effect) == "predicted"]:
        sentences.append(f"It predicts {_named(foreseen)}, to which it was not fitted.")
    if thin := [one for one in good if summary.rests_on_few_rows(best, one)]:
        sentences.append(f"For {_named(thin)} it only meets one or two rows that it was fitted to.")
    if bad:
        subject = "It" if good else f"The best set, '{best}',"
        sentences.append(f"{subject} does not explain {_named(bad, numbers=True)}.")
    if torn:
        sentences.append(f"The measurements of {_named(torn)} contradict each other, so no model fits them.")
        if missed := tally.missed_too:
            sentences.append(f"The model misses {_named(missed)} by more than that scatter, too.")
    sentences += [summary.conflict] if summary.conflict else []
    if alone := summary.joint_gives_up_pressure:
        sentences.append(
            f"'{JOINT}' gives up B for the other effects: '{PRESSURE}', fitted to B alone, has χ²/N = "
            f"{number(alone.chi2_per_point)}."
        )
    if loose := [f"'{name}'" for name in findings.fitted if findings.is_undetermined(name)]:
        sentences.append(f"The data do not determine {listed(loose)}.")
    for reason in dict.fromkeys(curves.missing for curves in findings.curves.values() if curves.missing):
        effects = [effect for effect, curves in findings.curves.items() if curves.missing == reason]
        sentences.append(f"Not computed, since {reason}: {symbols_of(effects)}.")
    tone: Tone = "good" if len(good) == len(judged) else "bad" if len(bad) > len(good) else "fair"
    return Paragraph(text=" ".join(sentences), tone=tone)


def _named(agreements: Sequence[Agreement], numbers: bool = False) -> str:
    return listed(
        symbols_of([one.effect]) + f" (χ²/N = {number(one.chi2_per_point)})" * numbers for one in agreements
    )


def agreement_table(findings: Findings) -> PageTable:
    """Return χ²/N of every set on every effect with data, and the scores."""
    summary = findings.summary
    rows: list[list[str | Cell]] = [
        [
            Cell(text=name, tone="strong" if name == summary.best else ""),
            *(effect_cell(summary, name, effect) for effect in summary.judged),
            number(summary.score(name)),
        ]
        for name in findings.sets
    ]
    return PageTable(
        caption="χ²/N of each set, with N in brackets. A score of 1 is perfect, and 2 is at the error bars.",
        header=["Set", *map(title_of, summary.judged), "Score"],
        rows=rows,
    )


def verdict_cell(agreement: Agreement, role: str = "") -> Cell:
    """Return χ²/N with its verdict, in colour and in words, its N, and whether it is fitted or predicted."""
    tally = Tally.of([agreement])
    words = f"{'data contradict' if tally.contradictory else agreement.verdict} ({agreement.points})"
    detail = "\n".join(filter(None, (words, "and missed too" * len(tally.missed_too), role)))
    return Cell(text=number(agreement.chi2_per_point), tone=TONES[agreement.verdict], detail=detail)


def effect_cell(summary: GasSummary, set_name: str, effect: str, left_out: Agreement | None = None) -> Cell:
    """Return a set's verdict on an effect, or why it has none, linked to the effect's section."""
    anchor = anchor_of(summary.gas, effect) if effect in summary.effects else ""
    if (agreement := summary.agreement(set_name, effect)) is None:
        return Cell(text=summary.unjudged.get(effect, "not computed"), tone="muted", anchor=anchor)
    role = summary.role(set_name, effect).replace("predicted", "prediction")
    role += f"; left out: {number(left_out.chi2_per_point, 2)}" if left_out else ""
    role += "\nrows are estimates" * (effect in summary.estimated)
    cell = verdict_cell(agreement, role)
    if summary.rests_on_few_rows(set_name, agreement):
        cell.tone = "thin"
    if summary.conflict and effect in ("kerr", "scattering"):
        cell.text += " †"
    cell.anchor = anchor
    return cell


def prediction_section(predictions: Sequence[Prediction]) -> Section:
    """Return how well each effect is predicted by a fit to the others."""
    by_set = {one.set: [other for other in predictions if other.set == one.set] for one in predictions[::-1]}
    effects = list(dict.fromkeys(one.effect for one in predictions))
    rows: list[list[str | Cell]] = []
    for name, own in by_set.items():
        cells = {
            one.effect: verdict_cell(
                one.predicted,
                f"when fitted: {number(one.fitted.chi2_per_point)}"
                + "\nparameters not determined" * (not one.determined)
                + _own_uncertainty(one),
            )
            for one in own
        }
        rows.append(
            [name, *(cells.get(effect, "") for effect in effects), _share([one.predicted for one in own])]
        )
    block: Block = PageTable(
        caption="χ²/N when predicted: each effect is left out in turn, and the set is fitted to the others. "
        "Where they do not determine the parameters, the prediction is one of many."
        + " χ² counts only the error bars. The miss in u counts the prediction's own uncertainty too."
        * any(one.uncertainties for one in predictions)
        + _caveats(by_set),
        header=["Set", *map(title_of, effects), "Predicted"],
        rows=rows,
    )
    if not rows:
        block = Paragraph(text="Fewer than two effects have data, so none can be left out.")
    return Section(title="Prediction", blocks=[block])


def _own_uncertainty(one: Prediction) -> str:
    """Return a line on a prediction's own uncertainty u, of which its χ² takes no account."""
    if one.miss_in_uncertainties is None:
        return ""
    share = median(one.uncertainties) / (median(map(abs, one.values)) or math.inf)
    return f"\nits u is {_percent(share)}; off by {one.miss_in_uncertainties:.1f} u"
