# The cross coefficients of two gases, with k₁₂ fitted if the pair has measurements.
rule pair:
    input:
        lambda wildcards: mixed_files(project.pairs[wildcards.pair].gases),
        lambda wildcards: as_given(project.pairs[wildcards.pair].data),
    output:
        section="results/pairs/{pair}/section.json",
        k12="results/pairs/{pair}/k12.csv",
        table=report(
            "results/pairs/{pair}/coefficients.csv",
            caption="../report/pair.rst",
            category="Pairs",
            labels={"pair": "{pair}"},
        ),
        manifest=f"{MANIFESTS}/pairs/{{pair}}.json",
    log:
        "logs/pairs/{pair}.log",
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        step=step,
        gases=lambda wildcards: gas_arguments(project.pairs[wildcards.pair].gases),
        folder=output_folder,
        options=lambda wildcards: as_json(project.pairs[wildcards.pair]),
        extra_sets=EXTRA_SETS_OPTION,
        content=lambda wildcards: cross_content(project.pairs[wildcards.pair].data),
        code=step_code("pipeline/mixtures.py"),
    shell:
        "{params.step} pair {params.gases:q} {params.folder:q} {params.options:q} {params.extra_sets:q}"
        " 2>&1 | tee {log:q} >&2"


# The coefficients of a mixture of any number of gases.
rule mixture:
    input:
        lambda wildcards: mixed_files(project.mixtures[wildcards.mixture].fractions),
    output:
        section="results/mixtures/{mixture}/section.json",
        table=report(
            "results/mixtures/{mixture}/coefficients.csv",
            caption="../report/mixture.rst",
            category="Mixtures",
            labels={"mixture": "{mixture}"},
        ),
        manifest=f"{MANIFESTS}/mixtures/{{mixture}}.json",
    log:
        "logs/mixtures/{mixture}.log",
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        step=step,
        gases=lambda wildcards: gas_arguments(project.mixtures[wildcards.mixture].fractions),
        folder=output_folder,
        options=lambda wildcards: as_json(project.mixtures[wildcards.mixture]),
        extra_sets=EXTRA_SETS_OPTION,
        content=cross_content(),
        code=step_code("pipeline/mixtures.py"),
    shell:
        "{params.step} mixture {params.gases:q} {params.folder:q} {params.options:q} {params.extra_sets:q}"
        " 2>&1 | tee {log:q} >&2"
