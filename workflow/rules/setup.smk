# Compiles the kernel of Hohls's model once. Otherwise every job that starts meanwhile would do so too.
rule kernel:
    output:
        touch(KERNEL),
        touch("results/.kernel"),
    log:
        "logs/kernel.log",
    priority: 100
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        virialflow=new_process,
    shell:
        "{params.virialflow} step kernel power-law 2>&1 | tee {log:q} >&2"


# The same for the kernels that only some sets and effects need. Other jobs do not wait for these.
rule further_kernels:
    output:
        touch(f"{KERNELS}/{{kernels}}"),
    log:
        "logs/kernel-{kernels}.log",
    wildcard_constraints:
        kernels="general|atoms|quantum|third",
    priority: 90
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        virialflow=command,
    shell:
        "{params.virialflow} step kernel {wildcards.kernels:q} 2>&1 | tee {log:q} >&2"


rule resolved_config:
    output:
        report(
            "results/config.yaml",
            caption="../report/config.rst",
            category="Overview",
            labels={"file": "config"},
        ),
    log:
        "logs/config.log",
    localrule: True
    conda:
        "../envs/virialflow.yaml"
    params:
        virialflow=command,
        config=lambda wildcards: json.dumps(project.resolved(), ensure_ascii=False),
    shell:
        "{params.virialflow} step config {output:q} {params.config:q} 2>&1 | tee {log:q} >&2"
