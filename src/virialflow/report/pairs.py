"""The sections of a pair of gases and of a mixture."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from virialflow.errors import listed
from virialflow.files.writing import TableRow
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Result
from virialflow.gas_data import Measurement
from virialflow.report.document import Block, Bullets, PageTable, Paragraph, Picture, Section, table_of
from virialflow.report.properties import result_cells
from virialflow.report.results import draw_panels, panels_size
from virialflow.report.style import paper_figure
from virialflow.wording import formula_text, number, plus_minus, unit_text

Curves = Sequence[tuple[Fluid, Mapping[str, Result]]]  # one entry for each set

_K12_HEADINGS = {
    "set": "Set",
    "k12": "k₁₂",
    "k12_error": "Error from B₁₂",
    "k12_pure_error": "Error from the pure gases",
    "status": "Status",
    "points": "Points",
    "chi2_per_point": "χ²/N",
    "chi2_per_point_without": "χ²/N with k₁₂ = 0",
    "verdict": "Verdict",
}


def pair_section(
    folder: Path,
    title: str,
    curves: tuple[Curves, Curves],
    data: Sequence[Measurement],
    k12_rows: Sequence[TableRow],
    notes: Sequence[str],
) -> Section:
    """Draw the cross coefficients in `folder`/figures, and tabulate k₁₂ and the mixture's coefficients."""
    cross, mixture = curves
    blocks: list[Block] = []
    if cross:
        labelled = {f"{one.set_name}, k₁₂ = {number(one.binaries[0, 1].k12)}": own for one, own in cross}
        text = "k₁₂ weakens the pair's attraction by 1 − k₁₂. B_ρ is its share in an equimolar mixture."
        blocks += [Paragraph(text=text), Bullets(items=[str(fluid.rests_on[0]) for fluid, _ in cross])]
        blocks.append(_picture(folder, "cross", "cross coefficients", labelled, data))
        if k12_rows := [{**row, "k12_pure_error": row["k12_pure_error"] or None} for row in k12_rows]:
            blocks.append(table_of("k₁₂, fitted to the measured B₁₂(T).", k12_rows, _K12_HEADINGS, digits=3))
        blocks.append(_mixture_table(mixture))
    return _section(title, blocks, notes)


def mixture_section(folder: Path, title: str, curves: Curves, notes: Sequence[str]) -> Section:
    """Draw the coefficients of a mixture in `folder`/figures, and tabulate them and each k₁₂."""
    blocks: list[Block] = []
    if curves:
        shares = (f"{number(x, 6)} of {formula_text(m.formula)}" for m, x in curves[0][0].composition)
        labelled = {fluid.set_name: results for fluid, results in curves}
        blocks.append(Paragraph(text=f"The mole fractions are {listed(shares)}."))
        blocks.append(_picture(folder, "mixture", "coefficients of the mixture", labelled, ()))
        blocks += [_mixture_table(curves), _k12_table([fluid for fluid, _ in curves])]
    return _section(title, blocks, notes)


def _section(title: str, blocks: list[Block], notes: Sequence[str]) -> Section:
    return Section(
        title=formula_text(title), blocks=[*blocks, Bullets(items=list(notes))] if notes else blocks
    )


def _picture(
    folder: Path,
    stem: str,
    what: str,
    curves: Mapping[str, Mapping[str, Result]],
    data: Sequence[Measurement],
) -> Picture:
    with paper_figure(folder / "figures" / stem, panels_size(len(next(iter(curves.values()))))) as figure:
        draw_panels(figure, curves, data)
    return Picture(path=f"figures/{stem}.png", caption=f"The {what}, with their 68 % bands.")


def _mixture_table(curves: Curves) -> PageTable:
    b = curves[0][1]["pressure"]
    shown = sorted({round(share * (len(b.value) - 1)) for share in (0, 0.2, 0.6, 1)})
    wavelengths = {one.wavelength_nm for one in curves[0][1].values() if one.wavelength_nm}
    light = "".join(f" The optical ones are at {nm:g} nm." for nm in wavelengths)
    return PageTable(
        caption=f"The coefficients of {formula_text(b.gas)}, with standard uncertainties.{light}",
        header=["Coefficient", "Unit", "Set", *(f"{b.temperatures_K[i]:.5g} K" for i in shown)],
        rows=[
            [
                first.symbol,
                *(unit_text(first.unit), fluid.set_name),
                *(result_cells(results[effect])[i] for i in shown),
            ]
            for effect, first in curves[0][1].items()
            for fluid, results in curves
        ],
    )


def _k12_table(fluids: Sequence[Fluid]) -> PageTable:
    return PageTable(
        caption="The model and the k₁₂ of each pair. An unknown k₁₂ is 0, with an estimated uncertainty.",
        header=["Pair", "Rests on", "k₁₂", "Origin"],
        rows=[
            [
                "–".join(formula_text(fluid.components[i].gas.key) for i in pair),
                basis.model,
                plus_minus(basis.k12, basis.k12_uncertainty),
                f"fitted to {basis.points} values of B₁₂" if basis.points else "not fitted",
            ]
            for fluid in fluids
            for pair, basis in zip(fluid.binaries, fluid.rests_on, strict=True)
        ],
    )
