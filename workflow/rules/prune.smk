# The non-dominated front of the candidates, refined on every effect that has data to the set `joint`.
# The sets `extended` and `atoms`, and the gas's own sets that list `fit`, are fitted here too.
rule prune:
    input:
        gas_files,
        "results/{gas}/pressure-fit.json",
        f"{MANIFESTS}/{{gas}}/fit.json",
        lambda wildcards: kernels("prune", wildcards.gas),
    output:
        fit="results/{gas}/fit.json",
        parameters=report(
            "results/{gas}/parameters.csv",
            caption="../report/parameters.rst",
            category="Parameters",
            labels={"gas": "{gas}", "table": "fitted sets"},
        ),
        candidates=report(
            "results/{gas}/candidates.csv",
            caption="../report/candidates.rst",
            category="Parameters",
            labels={"gas": "{gas}", "table": "candidates"},
        ),
        manifest=f"{MANIFESTS}/{{gas}}/prune.json",
    log:
        "logs/{gas}/prune.log",
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=step,
        gas=the_gas,
        folder=output_folder,
        options=lambda wildcards: as_json(project.config.of(wildcards.gas).fit),
        code=step_code("pipeline/fit.py"),
    shell:
        "{params.step} prune {params.gas:q} {params.folder:q} {params.options:q} 2>&1 | tee {log:q} >&2"
