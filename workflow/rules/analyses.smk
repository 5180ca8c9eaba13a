# `snakemake analyses`: the three companion papers, and the user's own isotherms, indices and levels.
rule analyses:
    input:
        REPORT,
        section_files(PAPERS),
        [f"results/{folder}/functions.csv" for folder in own_folders("partition")],
    localrule: True


rule paper:
    input:
        lambda wildcards: as_given(water_levels(wildcards)),
    output:
        section="results/analyses/{kind}/section.json",
        comparison=report(
            "results/analyses/{kind}/comparison.csv",
            caption="../report/paper.rst",
            category="Analyses",
            labels={"analysis": "{kind}"},
        ),
        manifest=f"{MANIFESTS}/analyses/{{kind}}.json",
    log:
        "logs/analyses/{kind}.log",
    wildcard_constraints:
        kind=one_of(ANALYSES),
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        virialflow=command,
        step=step,
        folder=output_folder,
        water=lambda wildcards, input: [f"--water={path}" for path in input],
        content=lambda wildcards: digest(water_levels(wildcards)),
        code=paper_code,
    shell:
        "{params.virialflow} {wildcards.kind:q} --paper {params.folder:q} {params.water:q}"
        " 2>&1 > /dev/null | tee {log:q} >&2; {params.step}"


rule own_analysis:
    input:
        lambda wildcards: as_given([own_analysis(wildcards).file]),
    output:
        "results/analyses/own/{kind}/{name}/section.json",
        manifest=f"{MANIFESTS}/analyses/own/{{kind}}/{{name}}.json",
    log:
        "logs/analyses/{kind}/{name}.log",
    wildcard_constraints:
        kind="isotherms|dispersion",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        virialflow=command,
        step=step,
        folder=output_folder,
        arguments=lambda wildcards: own_analysis(wildcards).arguments,
        content=own_analysis_content,
        code=paper_code,
    shell:
        "{params.virialflow} {wildcards.kind:q} {input:q} {params.arguments:q} --output {params.folder:q}"
        " 2>&1 > /dev/null | tee {log:q} >&2; {params.step}"


rule own_partition:
    input:
        lambda wildcards: as_given([own_analysis(wildcards).file]),
    output:
        "results/analyses/own/{kind}/{name}/functions.csv",
    log:
        "logs/analyses/{kind}/{name}.log",
    wildcard_constraints:
        kind="partition",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        virialflow=command,
        scratch=lambda wildcards, output: str(Path(output[0]).with_name(".functions.csv.part")),
        arguments=lambda wildcards: own_analysis(wildcards).arguments,
        content=own_analysis_content,
        code=paper_code,
    shell:
        "{params.virialflow} partition {input:q} {params.arguments:q} --format csv 2>&1 > {params.scratch:q}"
        " | tee {log:q} >&2; mv {params.scratch:q} {output:q}"
