# What happens around the jobs: clearing up after a kill, checking the results that are there, and errors.

import time

from virialflow.pipeline import faults

STARTED = time.time()
IS_DRY = workflow.output_settings.dryrun


def review_results():
    """Withdraw the manifests of changed results. Return the fits that the workflow did not make."""
    if not IS_DRY and faults.recover_from_kill(RESULTS):
        logger.warning("The last run was killed. Its lock and its half-written files were removed.")
    faults.withdraw_stale_manifests(PREFIX / MANIFESTS)
    fits = {
        RESULTS / gas / "fit.json": PREFIX / MANIFESTS / gas / "prune.json" for gas in project.fitted_gases()
    }
    foreign = [fit for fit, manifest in fits.items() if faults.is_foreign(fit, manifest)]
    if not foreign:
        return []
    others = f" and {len(foreign) - 1} more" if foreign[1:] else ""
    logger.warning(
        f"warning: {foreign[0]}{others}: not made by this workflow, so a run fits again as the config says, "
        "and keeps the old fit as fit.kept.json"
    )
    return foreign


def keep_foreign_fits():
    with plain_messages():
        for fit in FOREIGN_FITS:
            faults.keep_copy(fit)


def stop_polling():
    """Local jobs need no limit on their rate. With one, each job that ends adds a pass of the scheduler to
    every second that follows, and that takes a fifth of a long run's time."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and limit.max_jobs / limit.timespan >= 100:
        workflow.scheduler.job_rate_limiter = None


def before_the_jobs():
    stop_polling()
    with plain_messages():
        faults.require_writable([RESULTS, *filter(Path.is_dir, RESULTS.rglob("*")), Path("logs")])
        own = [name for kind in ANALYSES for name in project.config.analyses.own(kind)]
        own += [gas.key for file in project.global_fits.values() for gas in file.gases]
        for name in [*project.fitted_gases(), *project.mixtures, *project.global_fits, *own]:
            # Snakemake's remote executors put the wildcards into a shell command without quoting them safely.
            if workflow.non_local_exec and not re.fullmatch(r"[\w.+-]+", name):
                raise InputError(
                    f"rename {name!r}: on a cluster, a folder's name takes only letters, digits and . _ + -"
                )
    faults.claim_locks(EARLIER_LOCKS)
    keep_foreign_fits()


def repeat_errors():
    """Show the failed jobs' errors at the end, where they are seen, even if the jobs ran on a cluster."""
    logs = [log for log in sorted(Path("logs").rglob("*.log")) if log.stat().st_mtime >= STARTED]
    for error in faults.logged_errors(logs):
        logger.error(error)


FOREIGN_FITS = review_results() if workflow.is_main_process else []
EARLIER_LOCKS = faults.present_locks()
if IS_MODULE and not IS_DRY:  # a module's `onstart` is not run
    keep_foreign_fits()
