# `snakemake global_fits`: the config's global fits alone, each with a page of its own. `all` has them too.
rule global_fits:
    input:
        section_files(GLOBAL_FITS),
        [global_manifests(name) for name in project.global_fits],
    localrule: True


# One fit of shared parameters to many gases and pairs.
rule global_fit:
    input:
        global_inputs,
    output:
        "results/global_fits/{global_fit}/fit/global-fit.json",
        manifest=f"{MANIFESTS}/global_fits/{{global_fit}}/fit.json",
    log:
        "logs/global_fits/{global_fit}/fit.log",
    priority: 40
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        step=step,
        file=lambda wildcards: str(global_file(wildcards).path),
        folder=output_folder,
        content=global_content,
        code=step_code("pipeline/global_fit.py"),
    shell:
        "{params.step} global-fit -- {params.file:q} {params.folder:q} 2>&1 | tee {log:q} >&2"


# The same fit without one gas, which it then predicts. These jobs are independent of each other.
rule global_refit:
    input:
        global_inputs,
        fit="results/global_fits/{global_fit}/fit/global-fit.json",
        made=f"{MANIFESTS}/global_fits/{{global_fit}}/fit.json",
    output:
        prediction="results/global_fits/{global_fit}/without/{left_out}/prediction.json",
        manifest=f"{MANIFESTS}/global_fits/{{global_fit}}/without/{{left_out}}.json",
    log:
        "logs/global_fits/{global_fit}/without/{left_out}.log",
    priority: 20
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        step=step,
        file=lambda wildcards: str(global_file(wildcards).path),
        fit=lambda wildcards, input: str(Path(input.fit).parent),
        content=global_content,
        code=step_code("pipeline/global_fit.py"),
    shell:
        "{params.step} global-refit -- {params.file:q} {wildcards.left_out:q} {params.fit:q}"
        " {output.prediction:q} 2>&1 | tee {log:q} >&2"


rule global_report:
    input:
        lambda wildcards: global_manifests(wildcards.global_fit),
        fit="results/global_fits/{global_fit}/fit/global-fit.json",
        refits=global_refits,
    output:
        section="results/global_fits/{global_fit}/section.json",
        page="results/global_fits/{global_fit}/report.html",
        covariance="results/global_fits/{global_fit}/covariance.csv",
        agreements="results/global_fits/{global_fit}/agreements.csv",
        parameters=report(
            "results/global_fits/{global_fit}/parameters.csv",
            caption="../report/global_fit.rst",
            category="Global fits",
            labels={"fit": "{global_fit}"},
        ),
        manifest=f"{MANIFESTS}/global_fits/{{global_fit}}.json",
    log:
        "logs/global_fits/{global_fit}/report.log",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        step=step,
        fit=lambda wildcards, input: str(Path(input.fit).parent),
        folder=output_folder,
        code=source_digest("pipeline/global_fit.py", besides=("cli/commands/step.py", "report/templates")),
    shell:
        "{params.step} global-report {params.fit:q} {params.folder:q} {input.refits:q} 2>&1 | tee {log:q} >&2"
