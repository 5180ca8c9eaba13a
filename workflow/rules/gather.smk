# The summary of all gases, and the one page to open. It only links to the thesis, so it never reruns that.
rule gather:
    input:
        gather_inputs,
    output:
        page=report(
            "results/report.html",
            caption="../report/report.rst",
            category="Overview",
            labels={"file": "report"},
        ),
        summary=report(
            "results/summary.csv",
            caption="../report/summary.rst",
            category="Overview",
            labels={"file": "summary"},
        ),
    log:
        "logs/gather.log",
    localrule: True
    conda:
        "../envs/virialflow.yaml"
    params:
        virialflow=command,
        folder=output_folder,
        contents=gather_arguments,
        code=source_digest("pipeline/gather.py", besides=("cli/commands/step.py", "report/templates")),
    shell:
        "{params.virialflow} --verbose step gather {params.folder:q} {params.contents:q} 2>&1 | tee {log:q} >&2"
