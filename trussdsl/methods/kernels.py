"""Gets the kernels compiled once, even if the run that needs them first is a short one."""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

from trussdsl import timing
from trussdsl.bounds.ledger import Steps
from trussdsl.diagnostics import InputError
from trussdsl.files import atomic_text
from trussdsl.model import items
from trussdsl.problem.build import build_problem
from trussdsl.problem.problem import Problem
from trussdsl.runtime.channel import Channel, Job, Settings
from trussdsl.runtime.messages import Compiling
from trussdsl.runtime.pool import STOP_SIGNALS

if sys.platform != "win32":
    import fcntl

COMPILING = "the first run after installing compiles the search, which takes some seconds"
NOT_KEPT = "this run compiles the search for itself, and cannot search for some seconds"

_MODULE = "trussdsl.methods.kernels"
_LOCKED = "--locked"  # the compiler was handed the lock
_LAYOUTS = "--layouts"
_COMMAND = [sys.executable, "-P", "-m", _MODULE, _LOCKED]
_NICENESS = 5  # it gives way to a search, and still gets on in a busy machine

_compilers: dict[Path, subprocess.Popen[bytes]] = {}  # at most one try for each cache


class _NoCompiler(Exception):
    """Says why the cache will not be filled."""


def compiled_kernels(channel: Channel, layouts: bool = False) -> Steps:
    """Waits for a process of its own, which fills Numba's cache even if this one is stopped.

    Failing that, Numba compiles each kernel in this process when it is first called. Those
    for `layouts` are compiled apart, so that other models need not wait for them.
    """
    from trussdsl import jit  # Numba is slow to import

    try:
        stamp, started = _layout_stamp() if layouts else _stamp(), time.monotonic()
        if not _ready(stamp):
            channel.send(Compiling(COMPILING))
        while not _ready(stamp):
            _see_to_a_compiler(stamp)
            if time.monotonic() > started + timing.COMPILER_PATIENCE:
                raise _NoCompiler("the compiler does not finish")
            time.sleep(timing.COMPILER_POLL)
            yield 0.0
    except (_NoCompiler, OSError) as reason:
        jit.stop_caching()
        channel.send(Compiling(f"{NOT_KEPT}: {reason}"))


def kernels_ready() -> bool:
    """Never waits. If they are not, a compiler is set to work where that is possible."""
    with suppress(_NoCompiler, OSError):
        if _ready(stamp := _stamp()):
            return True
        _see_to_a_compiler(stamp)
    return False


def _see_to_a_compiler(stamp: Path) -> None:
    if compiler := _compilers.get(stamp):
        if (status := compiler.poll()) is not None and not _ready(stamp):
            ending = f"signal {-status}" if status < 0 else f"status {status}"
            raise _NoCompiler(f"`python -m {_MODULE}` ended with {ending}")
        return
    with suppress(BlockingIOError), _lock(stamp, wait=False) as held:
        if not _ready(stamp):
            quiet = subprocess.DEVNULL
            command = [*_COMMAND, _LAYOUTS] if _is_for_layouts(stamp) else _COMMAND
            _compilers[stamp] = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, pass_fds=held
            )
            if held:
                os.write(held[0], b"%d\n" % _compilers[stamp].pid)  # for whoever wants to end it
            if sys.platform != "win32":
                with suppress(OSError):
                    niceness = os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS
                    os.setpriority(os.PRIO_PROCESS, _compilers[stamp].pid, niceness)


@contextmanager
def _lock(stamp: Path, *, wait: bool) -> Iterator[list[int]]:
    """Gives the descriptor that holds it. The system frees it when its last holder ends."""
    held = []
    stamp.parent.mkdir(parents=True, exist_ok=True)
    with stamp.with_name("kernels.lock").open("ab") as file:
        if sys.platform != "win32":
            try:
                fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                held.append(file.fileno())
            except BlockingIOError:
                raise
            except OSError:
                pass  # on a file system without locks, each run has its own compiler
        yield held


def _ready(stamp: Path) -> bool:
    """The stamp lists the cache's files, since cleaners of temporary folders take them singly."""
    try:
        return all(Path(name).stat().st_size for name in stamp.read_text("utf-8").splitlines())
    except (OSError, ValueError):
        return False


@cache
def _stamp() -> Path:
    """A file beside Numba's cache, named after what makes that cache stale."""
    import numba
    from numba.core.registry import cpu_target

    from trussdsl import jit
    from trussdsl.bounds import enumeration_kernel
    from trussdsl.search import kernel, walk

    if not (folders := jit.cache_folders()):
        raise _NoCompiler("there is no folder to keep it in; name one in NUMBA_CACHE_DIR")
    sources = [Path(str(module.__file__)).stat() for module in (kernel, walk, enumeration_kernel)]
    processor = cpu_target.target_context.codegen().magic_tuple()  # a cluster has several kinds
    key = [(s.st_mtime, s.st_size) for s in sources], numba.__version__, sys.version, processor
    digest = hashlib.sha256(repr((key, folders)).encode()).hexdigest()
    return folders[0] / f"kernels-{digest[:16]}.ready"


def _layout_stamp() -> Path:
    from trussdsl.search import layout_kernel, layout_sizing, layout_tables

    sources = [Path(str(m.__file__)).stat() for m in (layout_kernel, layout_sizing, layout_tables)]
    key = [(s.st_mtime, s.st_size) for s in sources], _stamp().name
    return _stamp().with_name(f"layout-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.ready")


def _is_for_layouts(stamp: Path) -> bool:
    return stamp.name.startswith("layout")


def _fill_cache(stamp: Path) -> None:
    from trussdsl import jit

    def files() -> list[Path]:
        return [path for folder in jit.cache_folders() for path in folder.glob("*.nb[ic]")]

    for path in files():
        if not path.stat().st_size:  # after a crash; Numba would fail on it
            path.unlink()
    _compile_layouts() if _is_for_layouts(stamp) else _compile()
    with atomic_text(stamp) as stream:
        stream.writelines(f"{path.absolute()}\n" for path in files())


def _compile() -> None:
    """Numba compiles on the first call, so this sizes a truss of two bars."""
    from trussdsl.bounds.enumeration import enumerate_sections
    from trussdsl.search.annealer import Annealer, point_of

    problem, both = _two_bars(), np.arange(2)
    Annealer(problem, np.random.default_rng(0)).run(point_of(problem, both), both, 1.0, 1.0)
    channel = Channel(Job(problem, both[:1], Settings(""), [], time.time()), lambda _: None)
    channel.offer(both)
    list(enumerate_sections(channel))


def _compile_layouts() -> None:
    from trussdsl.search.layout_kernel import anneal_layout
    from trussdsl.search.layout_sizing import bench_for
    from trussdsl.search.layout_tables import ground_tables

    problem, both = _two_bars(), np.ones(2, bool)
    ground = ground_tables(problem, both, both, 0 * problem.differences[:, :0])
    anneal_layout(ground, bench_for(ground), 1 * both, both, (1.0, 1.0), 0, 0)


def _two_bars() -> Problem:
    rods = items.Catalogue("", (items.Section("a", 1.0, 1.0), items.Section("b", 2.0, 2.0)))
    bar = items.Bar("", 0, 1, items.BarProperties(items.Material("", 1.0, 1.0, 1.0, 1.0), rods))
    nodes = items.Node("a", (0.0, 0.0)), items.Node("b", (1.0, 0.0))
    supports = items.Support(0, (0, 1)), items.Support(1, (1,))
    scenarios = (items.Scenario("", ()),)
    return build_problem(items.Model("", items.Units(), nodes, (bar, bar), supports, scenarios))


def _fill_caches(stamp: Path, layouts: bool) -> None:
    if not layouts:
        return _fill_cache(stamp)
    with subprocess.Popen([*_COMMAND, _LAYOUTS]) as beside:
        _fill_cache(stamp)
    if beside.returncode:
        raise _NoCompiler(f"the compiler for layouts ended with status {beside.returncode}")


def _main() -> None:
    try:
        stamp = _stamp()
        if _LOCKED in sys.argv:
            for number in STOP_SIGNALS:  # which the worker that started it ignores
                signal.signal(number, signal.SIG_DFL)
            _fill_cache(_layout_stamp() if _LAYOUTS in sys.argv else stamp)
        else:
            with _lock(stamp, wait=True):
                _fill_caches(stamp, layouts=_LAYOUTS in sys.argv)
    except (_NoCompiler, InputError, OSError) as reason:
        sys.exit(f"cannot compile the search in advance: {reason}")


if __name__ == "__main__":
    _main()
