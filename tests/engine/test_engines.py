"""Resolving a pair, choosing its engine, and finding the forms of other packages."""

import importlib.metadata
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest
from engine.specimens import ATOM

from virialflow import potentials
from virialflow.effects.system import System
from virialflow.errors import InputError, held_warnings
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.pairs import MATCHED_K, integrate, resolve_pair
from virialflow.polarizability.base import PairPolarizability
from virialflow.polarizability.short_range import ShortRange
from virialflow.potentials.analytic import LennardJones, Mie
from virialflow.potentials.base import Potential, SphericalPotential
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import PairParameters, ParameterSet

HOHLS, LENNARD_JONES = HohlsPotential(0.34, 120.0), LennardJones(0.36, 170.0)
UNLIKE = System(ATOM, replace(ATOM, formula="Y"))


def test_a_set_remembers_that_it_was_a_bare_potential():
    bare = ParameterSet.of(HOHLS)
    assert bare == ParameterSet(HOHLS) == ParameterSet(HOHLS).plain
    assert bare.with_values({"r0_nm": 0.3}).plain == HohlsPotential(0.3, 120.0)
    assert replace(bare, quantum=True).plain == ParameterSet(HOHLS, quantum=True)


@pytest.mark.parametrize(
    ("given", "effect", "quantum", "engine"),
    [
        (HOHLS, "kerr", False, "PowerLawEngine"),
        (HOHLS, "kerr", True, "PowerLawEngine"),
        (ParameterSet(HOHLS, ShortRange(overlap=-0.3)), "pressure", False, "PowerLawEngine"),
        (ParameterSet(HOHLS, ShortRange(overlap=-0.3)), "kerr", False, "GeneralEngine"),
        (LENNARD_JONES, "pressure", False, "GeneralEngine"),
        (LENNARD_JONES, "pressure", True, "AllOrdersEngine"),
        (HOHLS, "third_pressure", False, "ThirdEngine"),
    ],
)
def test_the_fastest_engine_that_can_is_chosen(given, effect, quantum, engine):
    pair = resolve_pair(System(ATOM, quantum=quantum), given)
    assert type(engine_for(pair, [Request(effect, 300.0)])).__name__ == engine


def test_a_stand_in_is_settled_before_any_engine_and_is_announced():
    parameters = PairParameters(ParameterSet(HOHLS), ParameterSet(LENNARD_JONES), 0.1)
    pair = resolve_pair(UNLIKE, parameters)
    assert pair.own[0] == HOHLS
    assert (pair.potential.r0_nm, pair.potential.epsilon_K) == pytest.approx((0.35, 0.9 * (120 * 170) ** 0.5))
    with held_warnings() as held:
        integrate(UNLIKE, parameters, [Request("pressure", 300.0)])
    assert [(notice.kind, notice.fields) for notice in held] == [("stand-in", {"gas": "X with Y"})]


def test_derivatives_pass_through_a_stand_in():
    """The stand-in of a 12–6 potential is that potential, so the analytic derivatives must come out."""

    def slopes(second, names):
        pair = resolve_pair(UNLIKE, PairParameters(ParameterSet(HOHLS), ParameterSet(second)))
        return engine_for(pair, [Request("pressure", MATCHED_K)]).totals(Grid(4, 68), names)[1]

    expected = slopes(HohlsPotential(0.36, 170.0), ["second.r0_nm", "second.epsilon_K"])
    assert slopes(LENNARD_JONES, ["second.sigma", "second.epsilon_K"]) == pytest.approx(expected, rel=1e-3)


@dataclass(frozen=True)
class Soft(SphericalPotential):
    form = "soft_sphere"

    def curve(self, r):
        return 100 * (0.3 / r) ** 12


@dataclass(frozen=True)
class Isotropic(PairPolarizability):
    model = "isotropic"

    def response(self, at):
        return at.response_with(lambda light: np.multiply.outer(np.eye(3), 1e-6 / at.distances_nm**6))


def named(form, base=Soft, decorate=dataclass(frozen=True)):  # noqa: B008
    return decorate(type("Outside", (base,), {"form": form}))


@pytest.fixture
def installed(monkeypatch):
    """Return fresh registries of forms and models, and their warnings, with some entry points installed."""

    def install(**loaders):
        entries = [
            SimpleNamespace(name=name, value=f"{name}:X", dist=SimpleNamespace(name=name), load=load)
            for name, load in loaders.items()
        ]
        monkeypatch.setattr(importlib.metadata, "entry_points", lambda group: entries)
        potentials.plug_ins.cache_clear()
        forms = potentials.Registry(Potential, "form", lambda: {"mie": Mie})
        models = potentials.Registry(PairPolarizability, "model", dict)
        with held_warnings() as held:
            forms.all()
            models.all()
        return forms, models, held

    yield install
    potentials.plug_ins.cache_clear()


def test_plug_ins_are_found_under_their_own_names(installed):
    forms, models, held = installed(a=lambda: Soft, twice=lambda: Soft, b=lambda: Isotropic)
    assert (forms.all(), models.all(), held) == (
        {"mie": Mie, "soft_sphere": Soft},
        {"isotropic": Isotropic},
        [],
    )
    assert forms.named("soft_sphere") is forms.named("Soft-Sphere") is Soft
    with pytest.raises(InputError, match="did you mean 'soft_sphere'"):
        forms.named("soft_spear")


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: np, "no subclass of Potential"),
        (lambda: named(None), "needs a name of its own"),
        (lambda: named("bad", SphericalPotential), "does not define curve"),
        (lambda: named("bad", decorate=lambda kind: kind), "frozen=True"),
    ],
)
def test_a_broken_plug_in_is_an_error_only_when_it_is_asked_for(installed, load, cause):
    forms, _, held = installed(bad=load, good=lambda: Soft)
    assert [notice.kind for notice in held] == ["left out"]
    assert forms.named("soft_sphere") is Soft
    with pytest.raises(InputError, match=f"bad:X of the package bad.*{cause}"):
        forms.named("bad")


def test_a_name_that_is_claimed_twice_goes_to_no_plug_in(installed):
    forms, _, held = installed(a=lambda: Soft, b=lambda: named("Soft-Sphere"), c=lambda: named("MIE"))
    assert (forms.all(), len(held)) == ({"mie": Mie}, 2)
    with pytest.raises(InputError, match="package a and by b:X of the package b"):
        forms.named("soft_sphere")


def test_a_pair_polarizability_from_outside_gives_its_closed_form():
    """For U = ε (σ/R)¹² and Δα = a/R⁶, ∫ R⁻⁴ e^(−U/kT) dR is Γ(5/4) (kT/ε)^¼/3σ³."""
    from scipy.constants import Avogadro
    from scipy.special import gamma

    (result,) = integrate(System(ATOM), ParameterSet(Soft(), Isotropic()), [Request("refractivity", 300.0)])
    integral_nm6 = 4 * np.pi * 1e-6 * gamma(1.25) * 3**0.25 / (3 * 0.3**3)
    assert result.value == pytest.approx(2 * np.pi / 3 * (Avogadro * 1e-21) ** 2 * integral_nm6, rel=1e-4)
