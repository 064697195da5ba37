"""A queue for one reader whose wait always ends."""

from __future__ import annotations

import threading
from collections import deque
from contextlib import suppress
from queue import Empty
from typing import Generic, TypeVar

_Item = TypeVar("_Item")


class Inbox(Generic[_Item]):
    """In Python 3.11, `SimpleQueue.get` waits for ever if its timeout passes before it sleeps, as
    on a busy machine. And Ctrl-C can leave a `Queue` locked.
    """

    def __init__(self) -> None:
        self._items: deque[_Item] = deque()
        self._bell = threading.Lock()  # free if something may have come

    def put(self, item: _Item) -> None:
        self._items.append(item)
        with suppress(RuntimeError):  # it is ringing already
            self._bell.release()

    def get(self, timeout: float) -> _Item:
        """Raises `Empty` if nothing has come, at the latest after `timeout` seconds."""
        self._bell.acquire(blocking=False)
        if not self._items:
            self._bell.acquire(timeout=timeout)
        if not self._items:
            raise Empty
        return self._items.popleft()
