import threading
from queue import Empty

import pytest

from trussdsl.runtime.inbox import Inbox


def test_a_timeout_that_passes_at_once_ends_the_wait():
    for _ in range(500):
        with pytest.raises(Empty):
            Inbox().get(timeout=1e-6)


def test_what_another_thread_puts_arrives_in_order():
    inbox, got = Inbox(), []
    threading.Thread(target=lambda: [inbox.put(item) for item in range(2000)]).start()
    while len(got) < 2000:
        try:
            got.append(inbox.get(timeout=3600))
        except Empty:  # the bell was for an item already taken
            continue
    assert got == list(range(2000))
