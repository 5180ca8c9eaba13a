# `snakemake thesis`: chapter 8 of Hohls (1997), recomputed. Its own jobs read no config and none of the
# user's gases; the target also brings the main report up to date, with a link.

from virialflow import thesis as hohls

THESIS = "results/thesis"
THESIS_SLOW_GASES = ("SO2", "CH3OCH3", "C2H4")  # the non-linear ones
# The causes of the differences and the wording are left out, so that editing those repeats no integral.
THESIS_DATA = [
    path
    for path in Path(hohls.__file__).with_name("data").iterdir()
    if path.stem not in ("causes", "page") and path.suffix != ".tex"
]
THESIS_VALUES_READ = ("thesis/command.py", *map(str, THESIS_DATA))


rule thesis:
    input:
        f"{THESIS}/index.html",
        f"{MANIFESTS}/thesis.json",
        REPORT,
    localrule: True


rule thesis_values:
    input:
        ancient(KERNEL),
    output:
        f"{THESIS}/values/{{gas}}.{{method}}.csv",
    log:
        "logs/thesis/{gas}.{method}.log",
    wildcard_constraints:
        gas="|".join(hohls.GASES),
        method="|".join(hohls.METHODS),
    priority: 40
    conda:
        "../envs/virialflow.yaml"
    threads: 1
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: 30 if wildcards.gas in THESIS_SLOW_GASES else 5,
    params:
        virialflow=command,
        folder=lambda wildcards, output: Path(output[0]).parents[1],
        # The causes, the ledger and the page are left out, so that editing them repeats no integral.
        code=source_digest("thesis/calculation.py", besides=THESIS_VALUES_READ),
    shell:
        "{params.virialflow} thesis compute {params.folder:q}"
        " --gas {wildcards.gas:q} --method {wildcards.method:q} 2>&1 | tee {log:q} >&2"


rule thesis_report:
    input:
        expand(rules.thesis_values.output, gas=hohls.GASES, method=hohls.METHODS),
    output:
        page=f"{THESIS}/index.html",
        ledger=report(
            f"{THESIS}/ledger.csv",
            caption="../report/ledger.rst",
            category="Thesis",
            labels={"file": "ledger"},
        ),
        figures=expand(f"{THESIS}/figures/figure_8.{{n}}.{{kind}}", n=range(1, 10), kind=["pdf", "png"]),
        tables=directory(f"{THESIS}/tables"),
        manifest=f"{MANIFESTS}/thesis.json",
    log:
        "logs/thesis/report.log",
    conda:
        "../envs/virialflow.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        virialflow=command,
        step=step,
        folder=output_folder,
        code=source_digest("thesis/command.py", besides=("thesis/data", "report/templates")),
    shell:
        "{params.virialflow} thesis report {params.folder:q} 2>&1 | tee {log:q} >&2; {params.step}"
