import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.support import ROOT
from trussdsl import jit
from trussdsl.methods import kernels

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs owners and file locks")

KERNEL = """
from trussdsl import jit

@jit.compiled_entry
def double(x):
    return 2 * x

print(double(21), *jit.cache_folders())
"""

# Stands in for the compiler: signs in, waits for leave to finish, and writes the stamp.
COMPILER = """
import os, pathlib, sys, time
stamp = pathlib.Path(sys.argv[1])
stamp.with_name(f"{os.getpid()}.started").touch()
while not stamp.with_name("go").exists():
    time.sleep(0.01)
stamp.touch()
"""


@pytest.fixture
def read_only(tmp_path):
    """Runs a small kernel. Files stand where folders are needed, which stops even root."""
    (tmp_path / "kernel.py").write_text(KERNEL)
    (tmp_path / "__pycache__").touch()
    (tmp_path / "temp").mkdir(0o700)
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    env = os.environ | blocked | {"TMPDIR": str(tmp_path / "temp"), "PYTHONPATH": str(ROOT)}

    def run(**changes):
        command = [sys.executable, tmp_path / "kernel.py"]
        answer, *folders = subprocess.check_output(command, env=env | changes, text=True).split()
        assert answer == "42"
        return folders

    return run


def private(temp):
    return temp / f"trussdsl-cache-{os.geteuid()}"


def test_a_read_only_installation_caches_in_a_private_folder(read_only, tmp_path):
    read_only()
    folder = private(tmp_path / "temp")
    assert folder.stat().st_mode & 0o777 == 0o700
    assert list(folder.glob("*/*.nbc"))


def test_the_chosen_cache_folder_comes_first(read_only, tmp_path):
    read_only(NUMBA_CACHE_DIR=str(tmp_path / "chosen"))
    assert list(tmp_path.glob("chosen/*/*.nbc"))
    assert not private(tmp_path / "temp").exists()


def test_a_kernel_runs_with_no_cache_at_all(read_only, tmp_path):
    private(tmp_path / "temp").touch()
    assert read_only() == []


@pytest.mark.parametrize("fault", ["open", "link", "foreign", "replaceable"])
def test_a_folder_that_others_control_is_refused(tmp_path, monkeypatch, fault):
    monkeypatch.setattr(jit.tempfile, "gettempdir", lambda: str(tmp_path))
    if fault == "foreign":
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    elif fault == "link":
        private(tmp_path).symlink_to(tmp_path)
    elif fault == "open":
        private(tmp_path).mkdir()
        private(tmp_path).chmod(0o777)
    else:
        tmp_path.chmod(0o777)
    with pytest.raises(PermissionError):
        jit._private_folder()


@pytest.fixture
def cold(tmp_path, monkeypatch):
    """`start` begins a run as a new worker would, and gives its steps."""
    stamp = tmp_path / "kernels.ready"
    state = SimpleNamespace(stamp=stamp, notices=[], compilers=[], uncached=[])
    channel = SimpleNamespace(send=lambda notice: state.notices.append(notice.text))
    monkeypatch.setattr(kernels, "_stamp", lambda: stamp)
    monkeypatch.setattr(kernels, "_COMMAND", [sys.executable, "-c", COMPILER, str(stamp)])
    monkeypatch.setattr(jit, "stop_caching", lambda: state.uncached.append(True))

    def start():
        own = {}
        state.compilers.append(own)
        monkeypatch.setattr(kernels, "_compilers", own)
        for step in kernels.compiled_kernels(channel):
            yield step
            monkeypatch.setattr(kernels, "_compilers", own)

    state.start = start
    yield state
    for own in state.compilers:
        for compiler in own.values():
            compiler.kill()
            compiler.wait()


def finish(cold, *runs):
    cold.stamp.with_name("go").touch()
    for steps in runs:
        list(steps)


def test_cold_runs_share_one_compiler(cold, tmp_path):
    runs = [cold.start() for _ in range(3)]
    for steps in runs:
        next(steps)
    finish(cold, *runs)
    assert len(list(tmp_path.glob("*.started"))) == 1
    assert (cold.notices, cold.uncached) == ([kernels.COMPILING] * 3, [])


def test_a_killed_compiler_is_reported_and_frees_the_lock(cold):
    first, second = cold.start(), cold.start()
    next(first), next(second)
    cold.compilers[0][cold.stamp].kill()
    list(first)
    assert cold.notices[-1].startswith(kernels.NOT_KEPT) and "signal 9" in cold.notices[-1]
    finish(cold, second)
    assert cold.stamp.exists()


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("methods.kernels._COMMAND", [sys.executable, "-c", "raise SystemExit(3)"], "status 3"),
        ("methods.kernels._COMMAND", [sys.executable, "-c", ""], "status 0"),
        ("methods.kernels._COMMAND", ["/no/such/python"], "No such file"),
        ("timing.COMPILER_PATIENCE", -1.0, "does not finish"),
    ],
)
def test_without_a_compiler_the_run_compiles_and_says_why(cold, monkeypatch, name, value, reason):
    monkeypatch.setattr(f"trussdsl.{name}", value)
    list(cold.start())
    assert cold.notices[-1].startswith(kernels.NOT_KEPT) and reason in cold.notices[-1]
    assert cold.uncached


def test_having_no_cache_is_reported(monkeypatch):
    monkeypatch.setattr(jit, "cache_folders", list)
    monkeypatch.setattr(jit, "stop_caching", lambda: None)
    monkeypatch.setattr(kernels, "_stamp", kernels._stamp.__wrapped__)
    notices = []
    list(kernels.compiled_kernels(SimpleNamespace(send=notices.append)))
    assert len(notices) == 1 and "NUMBA_CACHE_DIR" in notices[0].text


def test_a_cache_that_has_lost_a_file_is_filled_again(cold, tmp_path, monkeypatch):
    code = tmp_path / "kernel.nbc"
    monkeypatch.setattr(jit, "cache_folders", lambda: [tmp_path])
    monkeypatch.setattr(kernels, "_compile", lambda: code.write_text("code"))
    kernels._fill_cache(cold.stamp)
    assert (list(cold.start()), cold.notices) == ([], [])
    code.unlink()
    next(cold.start())
    assert cold.stamp in cold.compilers[-1]


def test_asking_starts_one_compiler_that_gives_way(cold, tmp_path, monkeypatch):
    cold.compilers.append({})
    monkeypatch.setattr(kernels, "_compilers", cold.compilers[0])
    assert not kernels.kernels_ready() and not kernels.kernels_ready()
    compiler = cold.compilers[0][cold.stamp]
    assert (tmp_path / "kernels.lock").read_text().split() == [str(compiler.pid)]
    own, its = (os.getpriority(os.PRIO_PROCESS, pid) for pid in (0, compiler.pid))
    assert its == min(own + 5, 19)
    finish(cold)
    compiler.wait()
    assert kernels.kernels_ready()
