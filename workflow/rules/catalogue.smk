# `snakemake catalogue`: the five coefficients of every bundled gas, from the fits that ship with it. It reads
# none of the project's gases or options, and leaves the report alone.

CATALOGUED = project.catalogued_gases()
CATALOGUE_MANIFESTS = [f"{MANIFESTS}/catalogue/gases/{gas}.json" for gas in CATALOGUED]


rule catalogue:
    input:
        "results/catalogue.html",
        "results/catalogue.csv",
        CATALOGUE_MANIFESTS,
    localrule: True


rule catalogue_gas:
    input:
        ancient(KERNEL),
        [ancient(f"{KERNELS}/{kind}") for kind in ("general", "atoms", "quantum")],
    output:
        table="results/catalogue/gases/{gas}.csv",
        manifest=f"{MANIFESTS}/catalogue/gases/{{gas}}.json",
    log:
        "logs/catalogue/{gas}.log",
    wildcard_constraints:
        gas=one_of(CATALOGUED),
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=step,
        content=lambda wildcards: bundled_content(wildcards.gas),
        code=step_code("pipeline/catalogue.py"),
    shell:
        "{params.step} catalogue-gas {wildcards.gas:q} {output.table:q} 2>&1 | tee {log:q} >&2"


rule catalogue_page:
    input:
        CATALOGUE_MANIFESTS,
        parts=[f"results/catalogue/gases/{gas}.csv" for gas in CATALOGUED],
    output:
        table="results/catalogue.csv",
        page="results/catalogue.html",
    log:
        "logs/catalogue.log",
    localrule: True
    conda:
        "../envs/virialflow.yaml"
    params:
        virialflow=command,
        code=source_digest("report/catalogue.py", besides=("cli/commands/step.py", "report/templates")),
    shell:
        "{params.virialflow} step catalogue {output.table:q} {output.page:q} {input.parts:q}"
        " 2>&1 | tee {log:q} >&2"
