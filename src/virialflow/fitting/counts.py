"""The report's headline: how many coefficients some sets explain, and how many they predict."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.results import Prediction, Verdict
from virialflow.fitting.verdicts import GasSummary


@dataclass(frozen=True)
class Judgement:
    """The verdict on one coefficient of one gas, and the verdict when the set has not seen its rows."""

    gas: str
    set: str
    effect: str
    chi2_per_point: float
    verdict: Verdict
    unseen_chi2_per_point: float | None = None  # None if the set was not tested so
    unseen_verdict: Verdict | None = None


def judgements(summary: GasSummary, name: str, predictions: Iterable[Prediction]) -> list[Judgement]:
    """Return those of one set, on the effects on which the gas's best set is judged.

    An effect is unseen if the set was never fitted to it, or was fitted again without it.
    """
    left_out, found = {one.effect: one.predicted for one in predictions if one.set == name}, []
    for one in summary.agreements.get(name, ()):
        if summary.agreement(summary.best, one.effect):
            unseen = one if summary.role(name, one.effect) == "predicted" else left_out.get(one.effect)
            tested = (unseen.chi2_per_point, unseen.verdict) if unseen else (None, None)
            found.append(Judgement(summary.gas, name, one.effect, one.chi2_per_point, one.verdict, *tested))
    return found


class Share(NamedTuple):
    """So many out of so many."""

    some: int
    of: int

    def __str__(self) -> str:
        return f"{self.some} of {self.of}"


class Counts(NamedTuple):
    """Some judgements, counted."""

    explained: Share
    contradictory: int
    unexplained: int
    predicted: Share  # of those that were tested unseen
    predicted_electromagnetic: Share

    @classmethod
    def of(cls, judged: Sequence[Judgement]) -> "Counts":
        """Count some judgements."""

        def predicted(tested: Sequence[Judgement]) -> Share:
            return Share(sum(one.unseen_verdict == "explained" for one in tested), len(tested))

        verdicts = Counter(one.verdict for one in judged)
        unseen = [one for one in judged if one.unseen_verdict]
        return cls(
            Share(verdicts["explained"], len(judged)),
            verdicts["measurements contradict each other"],
            verdicts["not explained"],
            predicted(unseen),
            predicted([one for one in unseen if EFFECTS[one.effect].electromagnetic]),
        )
