# What happens around the jobs: clearing up after a kill, checking the results that are there, and errors.

import time

from virialflow.pipeline import faults
from virialflow.pipeline.signals import OrderlyStop

STARTED = time.time()
earlier_locks = {}  # those of other runs
foreign_fits = []  # those that the workflow did not make
orderly_stop = OrderlyStop(invocation)


def review_results():
    """Make the jobs of changed results due. A dry run, or a question such as --summary, writes nothing."""
    if invocation.runs_jobs and faults.recover_from_kill(RESULTS, invocation):
        logger.warning("The last run was killed. Its lock and its half-written files were removed.")
    earlier_locks.update(faults.present_locks(invocation))
    changed = faults.changed_results(PREFIX / MANIFESTS)
    invocation.make_due(str(manifest.relative_to(PREFIX)) for manifest in changed)
    for first, *others in changed.values():
        logger.info(f"{and_more(first, others)}: changed or removed, which forces the job that wrote it")
    for gas in project.fitted_gases():
        if faults.is_foreign(fit := RESULTS / gas / "fit.json", PREFIX / MANIFESTS / gas / "prune.json"):
            foreign_fits.append(fit)
    if foreign_fits:
        logger.warning(
            f"warning: {and_more(foreign_fits[0], foreign_fits[1:])}: not made by this workflow, so a run fits "
            "again as the config says, and keeps the old fit as fit.kept.json"
        )
    if invocation.is_module and invocation.runs_jobs:  # a module's `onstart` is not run
        keep_foreign_fits()


def and_more(first, others):
    return f"{first} and {len(others)} more" if others else str(first)


def keep_foreign_fits():
    with plain_messages():
        for fit in foreign_fits:
            faults.keep_copy(fit)


def before_the_jobs():
    faults.claim_locks(earlier_locks, invocation)
    invocation.stop_polling()
    with plain_messages():
        faults.require_writable([RESULTS, *filter(Path.is_dir, RESULTS.rglob("*")), Path("logs")])
        own = [name for kind in ANALYSES for name in project.config.analyses.own(kind)]
        own += [gas.key for file in project.global_fits.values() for gas in file.gases]
        for name in [*project.fitted_gases(), *project.mixtures, *project.global_fits, *own]:
            # Snakemake's remote executors put the wildcards into a shell command without quoting them safely.
            if not invocation.is_local and not re.fullmatch(r"[\w.+-]+", name):
                raise InputError(
                    f"rename {name!r}: on a cluster, a folder's name takes only letters, digits and . _ + -"
                )
    keep_foreign_fits()
    orderly_stop.begin()


def after_a_failure():
    orderly_stop.end()
    if faults.is_only_run():
        faults.remove_half_written(RESULTS)
    repeat_errors()


def repeat_errors():
    """Show the failed jobs' errors at the end, where they are seen, even if the jobs ran on a cluster."""
    logs = [log for log in sorted(Path("logs").rglob("*.log")) if log.stat().st_mtime >= STARTED]
    for error in faults.logged_errors(logs):
        logger.error(error)


if invocation.is_main_process:
    invocation.before_planning(review_results)
