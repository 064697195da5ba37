import os
import signal

from trussdsl.runtime.pool import ONE_THREAD

os.environ.update(ONE_THREAD)  # before NumPy loads: the tests already run on every core

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=20,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("seeded"), derandomize=False, max_examples=500
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))

_LONGEST_TEST = 300  # seconds


@pytest.fixture(autouse=settings.default.derandomize and hasattr(signal, "SIGALRM"))
def watchdog():
    """A test that hangs fails by name, and the others still run."""
    signal.signal(signal.SIGALRM, lambda *_: pytest.fail(f"still running after {_LONGEST_TEST} s"))
    signal.setitimer(signal.ITIMER_REAL, _LONGEST_TEST, 5)  # again, as Hypothesis tries again
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)
