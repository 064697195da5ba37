import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.runtime import misbehaving
from tests.runtime.test_supervisor import HEAVIEST, supervised
from tests.support import SAMPLES
from trussdsl.runtime import pool, processes

forking = pytest.mark.skipif(not processes.FORKS, reason="only Linux forks its workers")


@pytest.fixture
def no_idle_workers(monkeypatch):
    monkeypatch.setattr(pool, "_idle", [])
    yield
    for worker in pool._idle:
        worker.kill()


def test_a_worker_can_start_afresh(no_idle_workers, monkeypatch):
    monkeypatch.setattr(processes, "FORKS", False)
    assert supervised(misbehaving.tell_surroundings).notices[0] == str(os.getpid())


@forking
def test_a_forked_worker_has_the_callers_surroundings(no_idle_workers, monkeypatch, tmp_path):
    supervised(misbehaving.crash)  # so the nursery is older than the changes
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRUSS_COLOUR", "red")
    monkeypatch.syspath_prepend(tmp_path / "plugins")
    parent, *seen = supervised(misbehaving.tell_surroundings).notices
    assert parent != str(os.getpid())
    assert seen == [str(tmp_path), "red", str(tmp_path / "plugins")]


@forking
def test_a_killed_nursery_is_replaced(no_idle_workers, monkeypatch):
    monkeypatch.setattr(processes, "_nursery", [])
    supervised(misbehaving.crash)
    processes._nursery[0]._end()
    assert supervised(misbehaving.crash).weight == HEAVIEST
    processes.close()


@forking
def test_a_worker_that_will_not_halt_is_killed():
    def interrupt(board):
        if board.notices:
            raise KeyboardInterrupt

    worker = Path("/proc", supervised(misbehaving.sign_and_hang, watch=interrupt).notices[0])
    for _ in range(3000):
        if worker.exists():
            time.sleep(0.01)
    assert not worker.exists()


@forking
def test_the_command_imports_once_and_only_what_it_needs():
    script = """
import subprocess, sys
from trussdsl.cli.main import main
subprocess.Popen = None
assert main() == 0
assert not {"numba", "numpy.f2py.rules", "scipy.optimize", "scipy.spatial"} & set(sys.modules)
import numpy.testing
numpy.testing.assert_equal(1, 1)
"""
    command = [sys.executable, "-c", script, "solve", SAMPLES / "three_bar.truss"]
    assert "optimal" in subprocess.check_output(command, text=True).lower()
