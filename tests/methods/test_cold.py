"""The default search with no kernel to be had. The clock is counted work."""

import math
import time

import numpy as np
import pytest

from tests.support import sample_problem
from trussdsl.methods import auto, kernels
from trussdsl.methods.start import first_design
from trussdsl.runtime.channel import Channel, Job, Settings


class Waited(Exception):
    pass


@pytest.fixture
def search(monkeypatch):
    """Says whether the search ended without asking for the kernels, and gives its channel."""

    def wait(channel):
        raise Waited

    def run(name, ready=lambda work: False, **settings):
        problem, work = sample_problem(name), 0.0
        monkeypatch.setattr(kernels, "kernels_ready", lambda: ready(work))
        monkeypatch.setattr(Channel, "elapsed", property(lambda _: 4 * work))
        scenarios = np.arange(problem.scenario_count)
        job = Job(problem, scenarios, Settings("highs", **settings), [], time.time())
        channel = Channel(job, lambda message: None)
        list(first_design(channel))
        try:
            for step in auto.search(0, channel):
                work += step
                if channel.board.finished:
                    return "finished", work, channel
        except Waited:
            return "waited", work, channel

    monkeypatch.setattr(auto, "compiled_kernels", wait)
    monkeypatch.setattr("trussdsl.search.annealer.anneal", None)
    return run


def test_a_small_model_ends_at_the_published_optimum(search):
    end, _, channel = search("ten_bar", until_stalled=True)
    assert end == "finished"
    assert channel.cost_to_beat / 0.45359237 == pytest.approx(5490.738)


def test_a_run_with_time_left_stalls_and_then_leaves_the_core_to_the_compiler(search):
    end, work, _ = search("three_bar", time_limit=math.inf)
    assert end == "waited" and work > 0.3


def test_it_hands_over_as_soon_as_the_kernels_are_ready(search):
    end, work, _ = search("ten_bar", lambda work: work > 0, until_stalled=True)
    assert end == "waited" and 0 < work < 0.3


def test_counted_work_does_not_depend_on_the_cache(search):
    assert search("ten_bar", work_limit=1.0)[:2] == ("waited", 0.0)
