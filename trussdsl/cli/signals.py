"""Makes SIGTERM and SIGHUP act like Ctrl-C, and keeps all three from costing a design."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from trussdsl import timing
from trussdsl.runtime.pool import STOP_SIGNALS


@dataclass
class _State:
    received: int = 0  # the first signal
    when: float = 0.0
    holding: bool = False


_state = _State()


@contextmanager
def handled(*, exiting: bool) -> Iterator[None]:
    """`exiting` says that the process ends with the block, and a repeat must not disturb that."""
    _state.received, _state.holding = 0, False
    allowed = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, _receive)
        for number in STOP_SIGNALS
        if allowed and signal.getsignal(number) not in (signal.SIG_IGN, None)  # as under nohup
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_IGN if exiting and _state.received else handler)
        _state.received = 0


def exit_status() -> int:
    """For the signal received, as a shell would give it; 0 if there was none."""
    return _state.received and 128 + _state.received


def raise_if_received() -> None:
    if _state.received:
        raise KeyboardInterrupt


def hold() -> None:
    """From now on a signal is only noted."""
    _state.holding = True


@contextmanager
def held() -> Iterator[None]:
    with checkpoints():
        hold()
        yield


@contextmanager
def checkpoints() -> Iterator[Callable[[], None]]:
    """Gives a function to call where stopping is safe. After its first call, only it interrupts."""

    def checkpoint() -> None:
        hold()
        raise_if_received()

    before = _state.holding
    try:
        yield checkpoint
    finally:
        _state.holding = before


def _receive(number: int, frame: object) -> None:
    if not _state.received:
        _state.received, _state.when = number, time.monotonic()
        if not _state.holding:
            raise KeyboardInterrupt
    elif number == signal.SIGINT and time.monotonic() > _state.when + timing.INSISTING:
        raise KeyboardInterrupt
