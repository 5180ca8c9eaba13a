# Each effect left out of a fit in turn, and predicted from the others. With `extra_sets: []` this is a target
# of its own.
rule predictions:
    input:
        REPORT,
        manifests_of(["predict"], project.gases),
    localrule: True


rule predict:
    input:
        gas_files,
        "results/{gas}/fit.json",
        f"{MANIFESTS}/{{gas}}/prune.json",
    output:
        "results/{gas}/predictions.json",
        manifest=f"{MANIFESTS}/{{gas}}/predict.json",
    log:
        "logs/{gas}/predict.log",
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        step=step,
        gas=the_gas,
        folder=output_folder,
        code=step_code("pipeline/fit.py"),
    shell:
        "{params.step} predict {params.gas:q} {params.folder:q} 2>&1 | tee {log:q} >&2"
