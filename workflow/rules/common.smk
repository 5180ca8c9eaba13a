# The project, and the functions that the rules share.

import json
import re
import shlex
import sys
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import virialflow
from virialflow.digests import digest, files_within, plugin_files, source_digest
from virialflow.errors import InputError, held_warnings
from virialflow.files.folders import bundled, input_files, shipped
from virialflow.pipeline.config import ANALYSES
from virialflow.pipeline.faults import require_posix
from virialflow.pipeline.fork_server import start_server
from virialflow.pipeline.project import BUILT, kernels_by_stage, load_module, load_project
from virialflow.pipeline.snakemake_internals import Invocation

invocation = Invocation(workflow)
PREFIX = invocation.prefix  # of a module
RESULTS = PREFIX / "results"
MANIFESTS = ".snakemake/virialflow/receipts"  # stored projects have them under this name
# The digest is in the name, and not in `params`: if a job with an `ancient` output reruns for a reason of its
# own, Snakemake does not look at the jobs after it.
KERNELS = f".snakemake/virialflow/kernels/{source_digest('pipeline/kernel.py')}"
KERNEL = f"{KERNELS}/power-law"
SHARE_OF_MEMORY = 0.75  # that PySCF may plan with; it does not count the libraries or its small arrays


@contextmanager
def plain_messages():
    """Turn the library's warnings and errors into lines without a traceback."""
    try:
        with held_warnings(lambda message: logger.warning(f"warning: {message}")):
            yield
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def read_project():
    """A module takes its `config`. Else the files are read afresh, for their line numbers and a gas called NO."""
    with plain_messages():
        require_posix()
        if invocation.is_module:
            return load_module(config, PREFIX)
        return load_project(invocation.config_files, invocation.config_overrides, may_be_empty=True)


# The next three are params. Snakemake reruns nothing for a change in one that depends on `threads`.


def new_process(wildcards, threads):
    """Return the command `virialflow` of this very installation, on as many threads as the job has."""
    python = shlex.quote(sys.executable)
    if "conda" in invocation.deployment:
        link = Path(".snakemake/package/virialflow").absolute()  # the environment has only the dependencies
        if invocation.runs_jobs and link.resolve() != Path(virialflow.__file__).resolve().parent:
            link.parent.mkdir(parents=True, exist_ok=True)
            link.unlink(missing_ok=True)
            link.symlink_to(Path(virialflow.__file__).parent)
        python = f"PYTHONPATH={shlex.quote(str(link.parent))} python"
    return f"NUMBA_NUM_THREADS={threads} {python} -P -m virialflow"


def command(wildcards, threads):
    """Return the same, but as a fork of one warm process where the job runs here, on one thread."""
    about = [f"--about={name}" for name in list(wildcards)[:1]]  # the job's gas, pair or paper
    here = invocation.is_main_process and invocation.is_local and invocation.runs_jobs
    if here and threads == 1 and not invocation.deployment:
        if client := start_server():
            return shlex.join([*client, *about])
    return f"{new_process(wildcards, threads)} {shlex.join(about)}"


def step(wildcards, threads, output):
    """Return `virialflow step`, which ends by writing the job's manifest."""
    outputs = [Path(path) for path in output if path != output.manifest]
    if not wildcards.get("gas"):  # the job has a folder to itself
        outputs = [outputs[0].parent]
    arguments = ["--verbose", "step", f"--manifest={output.manifest}", *(f"--of={path}" for path in outputs)]
    return f"{command(wildcards, threads)} {shlex.join(arguments)}"


def step_code(module):
    """Return the digest of the code that loads a gas and hands it to a job's module."""
    return source_digest("pipeline/config.py", module, besides=("cli/commands/step.py",))


def paper_code(wildcards):
    return source_digest(f"{wildcards.kind}/command.py", besides=(wildcards.kind,))


def one_of(names):
    return "|".join(map(re.escape, names)) or "$^"


def as_json(options):
    return json.dumps(asdict(options), ensure_ascii=False)


def as_given(paths):
    """Mark files that the project has already located, so that a module's prefix is not added again."""
    return [local(str(path)) for path in paths]


def files_of(gas):
    built = [f"{BUILT}/{gas}", *manifests_of(["build"], [gas])] if gas in project.config.build else []
    return [*as_given(project.fit_inputs(gas)), *built]


def gas_files(wildcards):
    return files_of(wildcards.gas)


@cache  # a file that is edited while the jobs run must not be recorded as the one that they read
def gas_content(gas):
    """Return the digest of a gas's files, and of the plug-ins whose forms a user's own sets may have."""
    is_bundled = project.folders[gas].is_relative_to(bundled("molecules")) and not project.config.of(gas).sets
    return digest(
        [*project.fit_inputs(gas), *project.set_files(gas), *([] if is_bundled else plugin_files())]
    )


def the_gas(wildcards):
    return as_json(project.gas_input(wildcards.gas))


@cache
def kernels_of(gas):
    return kernels_by_stage(project, gas)


def kernels(stage, *gases):
    """Return the marks of the kernels that a stage needs for some gases."""
    kinds = {kind for gas in gases for kind in kernels_of(gas)[stage]}
    return [ancient(f"{KERNELS}/{kind}") for kind in sorted(kinds)]


def mixed_files(gases):
    own = [path for gas in gases for path in files_of(gas)]
    fits = [f"results/{gas}/fit.json" for gas in gases]
    return [*own, *fits, *manifests_of(["prune"], gases), *kernels("effect", *gases)]


def gas_arguments(gases):
    return [as_json(project.gas_input(gas)) for gas in gases]


def cross_content(files=()):
    """Return the digest of some measurements of B₁₂, and of all that is bundled for pairs."""
    curves = sorted((bundled("molecules") / "pairs").glob("*.csv"))
    return digest([*map(Path, files), bundled("molecules") / "cross.csv", *curves])


def output_folder(wildcards, output):
    return str(Path(output[0]).parent)


def first_stage_options(wildcards):
    """Return a gas's options without those of the second stage, so that a change in them keeps the first."""
    return as_json(replace(project.config.of(wildcards.gas).fit, prune_on=(), extra_sets=(), priors={}))


def recipe(wildcards):
    return project.config.build[wildcards.gas]


def geometry_files(wildcards):
    return list(filter(None, [recipe(wildcards).geometry]))


def build_limits(wildcards, threads, resources):
    return [f"--threads={threads}", f"--memory={int(SHARE_OF_MEMORY* resources.mem_mb)}"]


def bundled_content(gas):
    folder = bundled("molecules")
    return digest(files_within([folder / gas, *folder.glob("*.csv")]))


def own_analysis(wildcards):
    return project.config.analyses.own(wildcards.kind)[wildcards.name]


def own_analysis_content(wildcards):
    own = own_analysis(wildcards)
    return digest(Path(word.split("=", 1)[-1]) for word in (own.file, *own.arguments))  # any may be a file


def own_folders(*kinds):
    return [f"analyses/own/{kind}/{name}" for kind in kinds for name in project.config.analyses.own(kind)]


def water_levels(wildcards):
    path = project.config.analyses.water_levels
    return [Path(path)] if path and wildcards.kind == "partition" else []


def report_contents(asked=()):
    """Return the arguments of `gather`. An optional part is in once it is asked for, and stays while it exists."""
    papers = [one for one in PAPERS if "analyses" in asked or (RESULTS / one / "section.json").exists()]
    predicted = any((RESULTS / gas / "predictions.json").exists() for gas in project.gases)
    return {
        "gases": project.gases,
        "sections": [*MIXED, *GLOBAL_FITS, *papers],
        "predictions": bool(project.config.extra_sets) or "predictions" in asked or predicted,
        "thesis": "thesis" in asked or (RESULTS / "thesis/index.html").exists(),
    }


@cache
def asked_contents():
    return report_contents(set(filter(invocation.is_target, ("predictions", "analyses", "thesis"))))


def gather_inputs(wildcards):
    with plain_messages():  # not sooner, since other targets need no gas
        project.require_gases()
    return gathered_files(asked_contents())


def gather_arguments(wildcards):
    contents = asked_contents()
    sections = [str(RESULTS / folder / "section.json") for folder in contents["sections"]]
    return json.dumps(contents | {"sections": sections}, ensure_ascii=False)


def manifests_of(steps, gases):
    return [f"{MANIFESTS}/{gas}/{name}.json" for gas in gases for name in steps]


def section_files(folders):
    return [file for one in folders for file in (f"results/{one}/section.json", f"{MANIFESTS}/{one}.json")]


def gathered_files(contents):
    files, steps = ["section.json", "summary.json", "figures"], ["figures"]
    if contents["predictions"]:
        files, steps = [*files, "predictions.json"], [*steps, "predict"]
    return [
        *(f"results/{gas}/{file}" for gas in project.gases for file in files),
        *manifests_of(steps, project.gases),
        *section_files(contents["sections"]),
    ]


def global_file(wildcards):
    return project.global_fits[wildcards.global_fit]


def global_inputs(wildcards):
    return [
        *as_given(dict.fromkeys(global_file(wildcards).inputs())),
        ancient(KERNEL),
        ancient(f"{KERNELS}/general"),
    ]


def global_content(wildcards):
    return digest([*global_file(wildcards).inputs(), bundled("molecules") / "cross.csv", *plugin_files()])


def global_manifests(name):
    """Return the manifests of a global fit and of its refits."""
    steps = ["fit", *(f"without/{gas.key}" for gas in project.global_fits[name].gases)]
    return [f"{MANIFESTS}/global_fits/{name}/{step}.json" for step in steps]


def global_refits(wildcards):
    folder = f"results/global_fits/{wildcards.global_fit}/without"
    return [f"{folder}/{gas.key}/prediction.json" for gas in global_file(wildcards).gases]


def atoms_files(name):
    return [f"results/atoms_constants/gases/{gas}/{name}" for gas in ATOMS_GASES]


def atoms_folder(wildcards, output):
    """Return the folder of the whole target, from the output of one gas's job."""
    return str(Path(output[0]).parents[2])


def atoms_code(wildcards):
    return step_code("pipeline/atoms_constants.py")


def bundled_input_content(wildcards):
    """Return a digest of a bundled gas without its shipped fit, which follows from the constants."""
    return digest(input_files(bundled("molecules") / wildcards.bundled_gas))


project = read_project()
MIXED = [*(f"pairs/{name}" for name in project.pairs), *(f"mixtures/{name}" for name in project.mixtures)]
ATOMS_GASES = list(shipped())
GLOBAL_FITS = [f"global_fits/{name}" for name in project.global_fits]
PAPERS = [*(f"analyses/{kind}" for kind in ANALYSES), *own_folders("isotherms", "dispersion")]
EXTRA_SETS_OPTION = f"--extra-sets={' '.join(project.config.extra_sets)}"

# A target asks for every job's manifest, so that Snakemake repeats the job of one that is missing.
REPORT = [
    *("results/report.html", "results/summary.csv", "results/config.yaml"),
    *manifests_of(["build"], [gas for gas in project.fitted_gases() if gas in project.config.build]),
    *manifests_of(["fit", "prune"], project.fitted_gases()),
    *manifests_of(["effect"], project.gases),
    *(manifest for name in project.global_fits for manifest in global_manifests(name)),
    *(file for file in gathered_files(report_contents()) if file.startswith(MANIFESTS)),
]


wildcard_constraints:
    gas=one_of(project.folders),
    pair=one_of(project.pairs),
    mixture=one_of(project.mixtures),
    global_fit=one_of(project.global_fits),
    bundled_gas=one_of(ATOMS_GASES),
    left_out="[^/]+",
