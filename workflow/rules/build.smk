# A gas from its structure, by quantum chemistry.

# Outside the job's outputs, which Snakemake deletes after an interruption, so that finished stages stay.
STAGES = ".snakemake/virialflow/stages"


rule build:
    input:
        lambda wildcards: as_given(geometry_files(wildcards)),
    output:
        folder=directory(f"{BUILT}/{{gas}}"),
        manifest=f"{MANIFESTS}/{{gas}}/build.json",
    log:
        "logs/{gas}/build.log",
    wildcard_constraints:
        gas=one_of(project.config.build),
    priority: 50
    conda:
        "../envs/build.yaml"
    threads: 4
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        virialflow=new_process,
        step=step,
        limits=build_limits,
        stages=STAGES,
        gas=lambda wildcards: recipe(wildcards).gas,
        arguments=lambda wildcards: recipe(wildcards).arguments,
        content=lambda wildcards: digest(geometry_files(wildcards)),
        code=source_digest("api/building.py", besides=("cli/commands/build.py",)),
    shell:
        "{params.virialflow} --about={wildcards.gas:q} --verbose build --output {output.folder:q} {params.limits:q}"
        " --stages {params.stages:q} {params.arguments:q} -- {params.gas:q} 2>&1 > /dev/null | tee {log:q} >&2;"
        " {params.step}"
