# Every coefficient of one gas, with every parameter set, on a grid and at every measured point.
rule effect:
    input:
        gas_files,
        "results/{gas}/fit.json",
        f"{MANIFESTS}/{{gas}}/prune.json",
        lambda wildcards: kernels("effect", wildcards.gas),
    output:
        tables=[
            report(
                f"results/{{gas}}/{effect}.csv",
                caption="../report/effect.rst",
                category="Coefficients",
                labels={"gas": "{gas}", "effect": effect},
            )
            for effect in project.config.effects
        ],
        curves=[f"results/{{gas}}/{effect}.json" for effect in project.config.effects],
        manifest=f"{MANIFESTS}/{{gas}}/effect.json",
    log:
        "logs/{gas}/effect.log",
    priority: 15
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=step,
        gas=the_gas,
        folder=output_folder,
        options=lambda wildcards: as_json(project.config.of(wildcards.gas).curves),
        effects=project.config.effects,
        extra_sets=EXTRA_SETS_OPTION,
        code=step_code("pipeline/effects.py"),
    shell:
        "{params.step} effect {params.gas:q} {params.folder:q} {params.options:q} {params.effects:q}"
        " {params.extra_sets:q} 2>&1 | tee {log:q} >&2"
