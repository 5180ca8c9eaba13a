# The figures of one gas, its rows of the summary and its section of the report.
rule figures:
    input:
        gas_files,
        lambda wildcards: as_given(project.citation_files(wildcards.gas)),
        "results/{gas}/fit.json",
        rules.effect.output,
    output:
        section="results/{gas}/section.json",
        summary=multiext("results/{gas}/summary", ".csv", ".json"),
        tables=["results/{gas}/first_virials.csv", "results/{gas}/residuals.csv"],
        properties=report(
            "results/{gas}/properties.csv",
            caption="../report/properties.rst",
            category="Coefficients",
            labels={"gas": "{gas}", "effect": "derived properties"},
        ),
        figures=report(
            directory("results/{gas}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="Figures",
            subcategory="{gas}",
            labels={"gas": "{gas}", "figure": "{figure}"},
        ),
        manifest=f"{MANIFESTS}/{{gas}}/figures.json",
    log:
        "logs/{gas}/figures.log",
    priority: 10
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        step=step,
        gas=the_gas,
        folder=output_folder,
        effects=project.config.effects,
        content=lambda wildcards: digest(project.citation_files(wildcards.gas)),
        code=step_code("pipeline/gas_report.py"),
    shell:
        "{params.step} figures {params.gas:q} {params.folder:q} {params.effects:q} 2>&1 | tee {log:q} >&2"
