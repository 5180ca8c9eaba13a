import os
from tempfile import TemporaryDirectory

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

_cache = TemporaryDirectory(prefix="virialflow-")  # in place of the user's own, for subprocesses too
os.environ["VIRIALFLOW_CACHE"] = _cache.name

# The tests run side by side, where OpenMP's and the BLAS's threads spin in wait for each other.
os.environ.setdefault("OMP_NUM_THREADS", "1")
