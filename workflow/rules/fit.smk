# The set `pressure` from B(T), and candidates along its χ² valley.
rule fit:
    input:
        gas_files,
        ancient(KERNEL),
        lambda wildcards: kernels("fit", wildcards.gas),
    output:
        "results/{gas}/pressure-fit.json",
        manifest=f"{MANIFESTS}/{{gas}}/fit.json",
    log:
        "logs/{gas}/fit.log",
    priority: 30  # the long stages go first, so that the short jobs fill the end of the run
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        step=step,
        gas=the_gas,
        folder=output_folder,
        options=first_stage_options,
        content=lambda wildcards: gas_content(wildcards.gas),
        code=step_code("pipeline/fit.py"),
    shell:
        "{params.step} fit {params.gas:q} {params.folder:q} {params.options:q} 2>&1 | tee {log:q} >&2"
