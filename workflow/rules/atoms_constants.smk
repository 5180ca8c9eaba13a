# `snakemake atoms_constants`: the constants of the set `atoms`, fitted anew to all the bundled gases.
#
#   each gas: expansion → the scales of all gases, and without each → each gas: blind values → constants


rule atoms_constants:
    input:
        lambda wildcards: atoms_files("blind.json"),
        "results/atoms_constants/scales.json",
    output:
        "results/atoms_constants/atoms_constants.json",
        "results/atoms_constants/atoms_blind.csv",
    log:
        "logs/atoms_constants/constants.log",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        virialflow=command,
        folder=output_folder,
        gases=ATOMS_GASES,
        code=atoms_code,
    shell:
        "{params.virialflow} step atoms-constants constants {params.folder:q} {params.gases:q} 2>&1 | tee {log:q} >&2"


rule atoms_expansion:
    input:
        ancient(f"{KERNELS}/atoms"),
    output:
        "results/atoms_constants/gases/{bundled_gas}/expansion.json",
    log:
        "logs/atoms_constants/{bundled_gas}/expansion.log",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        virialflow=command,
        folder=atoms_folder,
        content=bundled_input_content,
        code=atoms_code,
    shell:
        "{params.virialflow} step atoms-constants expansion {params.folder:q} {wildcards.bundled_gas:q}"
        " 2>&1 | tee {log:q} >&2"


rule atoms_scales:
    input:
        lambda wildcards: atoms_files("expansion.json"),
    output:
        "results/atoms_constants/scales.json",
    log:
        "logs/atoms_constants/scales.log",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        virialflow=command,
        folder=output_folder,
        gases=ATOMS_GASES,
        code=atoms_code,
    shell:
        "{params.virialflow} step atoms-constants scales {params.folder:q} {params.gases:q} 2>&1 | tee {log:q} >&2"


rule atoms_blind:
    input:
        ancient(f"{KERNELS}/atoms"),
        "results/atoms_constants/scales.json",
    output:
        "results/atoms_constants/gases/{bundled_gas}/blind.json",
    log:
        "logs/atoms_constants/{bundled_gas}/blind.log",
    conda:
        "../envs/virialflow.yaml"
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        virialflow=command,
        folder=atoms_folder,
        content=bundled_input_content,
        code=atoms_code,
    shell:
        "{params.virialflow} step atoms-constants blind {params.folder:q} {wildcards.bundled_gas:q}"
        " 2>&1 | tee {log:q} >&2"
