"""Loads a command, and gets its workers ready meanwhile."""

from __future__ import annotations

import os
from argparse import Namespace
from contextlib import nullcontext
from importlib import import_module
from types import ModuleType

from trussdsl.runtime import pool, processes
from trussdsl.runtime.imports import quick_imports


def load_command(module: str, options: Namespace, own_process: bool) -> ModuleType:
    for name, value in pool.ONE_THREAD.items():
        os.environ.setdefault(name, value)
    workers = _first_workers(options)
    forking = own_process and processes.FORKS
    if not forking:
        pool.warm_up(workers)
    with quick_imports() if own_process else nullcontext():
        command = import_module(module)
    if forking and workers:
        pool.share_imports()
        pool.warm_up(workers)
    return command


def _first_workers(options: Namespace) -> int:
    if options.command not in ("solve", "sweep") or options.scheduler:
        return 0
    many = options.command == "sweep" or (options.method == "auto" and not options.work_limit)
    return min(options.jobs or pool.core_count(), 2) if many else 1
