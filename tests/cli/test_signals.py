import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import trussdsl
from tests.support import BRACKET, SAMPLES, command
from trussdsl.cli.main import main
from trussdsl.runtime import supervisor

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes in /proc")

HARD = SAMPLES / "seventy_two_bar.truss"
STOPS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A signal that the command does not handle fails the test, and spares pytest."""
    monkeypatch.chdir(tmp_path)
    Path("m.truss").write_text("let hung = 30 kN\n" + BRACKET.replace("-30", "-hung"))
    before = {n: signal.signal(n, lambda *_: pytest.fail("not handled")) for n in STOPS}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def signal_before(monkeypatch, owner, name, when=lambda *_: True, number=signal.SIGTERM):
    """Twice, as `timeout` does."""
    original = getattr(owner, name)

    def signalling(*arguments, **options):
        if when(*arguments):
            os.kill(os.getpid(), number)
            os.kill(os.getpid(), number)
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, signalling)


@contextmanager
def started(*arguments, until):
    terminal, stderr = os.openpty()
    with subprocess.Popen(
        command(*arguments), stdout=subprocess.PIPE, stderr=stderr, start_new_session=True
    ) as process:
        try:
            os.close(stderr)
            shown = b""
            while until not in shown:
                shown += os.read(terminal, 1024)
            yield process, terminal
        finally:
            process.kill()
            with suppress(OSError):
                os.close(terminal)


def descendants(pid):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(path.read_text().rpartition(")")[2].split()[1]) == pid:
                found += [child := int(path.parent.name), *descendants(child)]
    return found


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGHUP, 129)])
def test_a_signal_to_every_process_keeps_the_design_and_leaves_nothing(number, status):
    flags = "--method", "milo", "--json", "-o", "r.json"
    with started("solve", HARD, *flags, until=b"best") as (process, terminal):
        workers = descendants(process.pid)
        for pid in workers:
            os.kill(pid, number)
        if number == signal.SIGHUP:
            os.close(terminal)
        os.killpg(process.pid, number)
        process.send_signal(number)
        printed = json.loads(process.communicate()[0])
    assert process.returncode == status
    assert printed == json.loads(Path("r.json").read_text())
    assert not [notice for notice in printed["notices"] if "worker" in notice]
    assert trussdsl.check(trussdsl.load(HARD), "r.json").feasible
    assert len(workers) > 1  # with their nursery
    assert not any(Path(f"/proc/{pid}").exists() for pid in workers)
    assert sorted(os.listdir()) == ["m.truss", "r.json"]


def test_sigterm_ends_a_watch():
    with started("check", "m.truss", "--watch", until=b"watching") as (process, _):
        process.terminate()
        assert process.wait() == 143


def test_seeds_keep_their_best_design(monkeypatch):
    signal_before(monkeypatch, supervisor._Crew, "listen", lambda crew, _: crew.board.weight)
    assert main(["solve", str(HARD), "--method", "milo", "--seeds", "1", "-o", "r.json"]) == 143
    assert trussdsl.check(trussdsl.load(HARD), "r.json").feasible


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 143), (signal.SIGINT, 130)])
@pytest.mark.parametrize("moment", [(supervisor._Crew, "dismiss"), (os, "fsync")])
def test_a_signal_after_the_search_loses_nothing(monkeypatch, capsys, moment, number, status):
    pytest.importorskip("plotly")
    monkeypatch.setattr("trussdsl.timing.INSISTING", float("inf"))
    signal_before(monkeypatch, *moment, number=number)
    assert main(["solve", "m.truss", "--jobs", "1", "-o", "r.json", "--report", "r.html"]) == status
    assert "75.2 kg" in capsys.readouterr().out
    assert sorted(os.listdir()) == ["m.truss", "r.html", "r.json"]


def test_a_sweep_keeps_the_variant_that_it_is_writing(monkeypatch, capsys):
    signal_before(monkeypatch, os, "fsync")
    assert main(["sweep", "m.truss", "--set", "hung=30,20,10", "--jobs", "1", "-o", "s.csv"]) == 143
    assert "Lightest" in capsys.readouterr().out
    assert "optimal" in Path("s.csv").read_text()
    assert not list(Path().rglob("*.tmp"))


def test_verify_is_interrupted(monkeypatch, capsys):
    from trussdsl.theorems import trial

    signal_before(monkeypatch, trial.configuration, "set_hypothesis_home_dir", lambda path: path)
    assert (main(["verify", "m.truss"]), capsys.readouterr().err) == (143, "interrupted\n")


def test_an_ignored_signal_stays_ignored(monkeypatch):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal_before(monkeypatch, os, "fsync", number=signal.SIGHUP)
    assert main(["check", "m.truss", "-o", "r.json"]) == 0


def test_the_handlers_of_a_host_program_are_left_alone():
    def handlers():
        return tuple(map(signal.getsignal, STOPS))

    before, seen = handlers(), set()
    trussdsl.solve(trussdsl.load("m.truss"), jobs=1, progress=lambda _: seen.add(handlers()))
    main(["check", "m.truss"])
    assert seen | {handlers()} == {before}
