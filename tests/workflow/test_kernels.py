"""The kernels are compiled ahead, and only the jobs that need one wait for it."""

import sys

from workflow.projects import call, make_project

from virialflow.pipeline.project import kernels_by_stage, load_project

UNUSED = """
import pkgutil, numba, virialflow
from virialflow.pipeline.kernel import KERNELS
for compile_kind in KERNELS.values():
    compile_kind()
for module in pkgutil.walk_packages(virialflow.__path__, "virialflow."):
    if "@compiled" in open(module.module_finder.find_spec(module.name).origin, encoding="utf-8").read():
        members = vars(pkgutil.resolve_name(module.name)).items()
        jitted = {name: one for name, one in members if numba.extending.is_jitted(one)}
        inner = {name for one in jitted.values() for name in one.py_func.__code__.co_names}
        for name, one in jitted.items():
            if one.targetoptions.get("nogil") and name not in inner:  # which is cached within its caller
                print(f"{module.name}.{name}", bool(one.signatures))
"""


def test_the_rules_leave_no_kernel_uncompiled(tmp_path):
    compiled = dict(line.split() for line in call([sys.executable, "-c", UNUSED], tmp_path).splitlines())
    assert len(compiled) >= 9
    assert [name for name, state in compiled.items() if state != "True"] == []


def test_each_stage_waits_only_for_the_kernels_of_its_own_sets_and_effects(tmp_path, monkeypatch):
    monkeypatch.chdir(make_project(tmp_path, "per_gas: {SO2: {sets: {mine: mine.yaml}}}"))
    (tmp_path / "mine.yaml").write_text("potential: {form: mie, sigma: 0.4, epsilon_K: 300}")

    def needs(gas, **overrides):
        return [sorted(kinds) for kinds in kernels_by_stage(load_project(overrides=overrides), gas).values()]

    assert needs("NO") == needs("Ar", extra_sets=[]) == [[], [], []]
    assert needs("Ar", extra_sets=["reference"]) == [[], [], ["general", "quantum"]]
    assert needs("Ar") == [[], ["atoms", "general"], ["atoms", "general", "quantum"]]
    assert needs("SO2", extra_sets=[]) == [[], ["general"], ["general"]]
    assert needs("new", build={"new": "neon"}) == [[], ["atoms", "general"], ["atoms", "general"]]
    assert needs("He", extra_sets=[]) == [["quantum"]] * 3
    assert needs("NO", effects=["third_pressure"]) == [[], [], ["third"]]
