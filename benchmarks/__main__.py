"""Run the benchmarks, and print a table of their figures beside the targets."""

import os

import click

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads, so that a baseline on one core stays on one

from tabulate import tabulate

from benchmarks import (
    atoms,
    baselines,
    build,
    general,
    global_fit,
    interactive,
    processes,
    third,
    workflow,
)

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        interactive.vectorisation,
        baselines.against_numpy,
        baselines.against_cubature,
        baselines.against_the_thesis,
        general.general_against_numpy,
        general.general_against_cubature,
        atoms.atoms_against_numpy,
        atoms.atoms_from_nothing,
        atoms.atoms_from_tables,
        third.third_virial,
        third.exact_quantum,
        interactive.new_parameters,
        interactive.fits,
        interactive.scaling,
        global_fit.global_fit_scaling,
        interactive.partition_sums,
        processes.one_command,
        interactive.repeated_calls,
        workflow.default_run,
        processes.many_gases,
        build.build_a_gas,
    )
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
def main(names: tuple[str, ...]) -> None:
    """Run the benchmarks NAMES, by default all. That takes about fifteen minutes on two idle cores."""
    rows = []
    for name in names or BENCHMARKS:
        click.echo(f"{name} …", err=True)
        for line in BENCHMARKS[name]():
            rows.append([line.work, line.figure, line.target, "yes" if line.met else "no", line.detail])
    click.echo(tabulate(rows, ["Work", "Measured", "Target", "Met", "Detail"], "github"))


if __name__ == "__main__":
    main()
