import pytest

import trussdsl
from tests.support import SAMPLES
from trussdsl.problem.build import build_problem
from trussdsl.results.solved import result_of
from trussdsl.runtime.board import Board
from trussdsl.studies import executors

CRASH = "Traceback (most recent call last):\nMemoryError\n"


def solve_ending_in(monkeypatch, *boards):
    model = trussdsl.load(SAMPLES / "three_bar.truss")
    results = (result_of(model, build_problem(model), board) for board in boards)
    monkeypatch.setattr(executors, "solve", lambda *_, **__: next(results))
    return executors.solve_on_one_core(model, {})


def test_a_crash_is_tried_again_but_a_notice_that_reads_like_one_is_not(monkeypatch):
    wordy = Board(0.0, notices=["a worker failed to show up"])
    result = solve_ending_in(monkeypatch, Board(0.0, errors=[CRASH]), wordy)
    assert result.notices == ("a worker failed to show up",)


def test_a_second_crash_is_final(monkeypatch):
    with pytest.raises(executors.Crashed, match="MemoryError"):
        solve_ending_in(monkeypatch, *[Board(0.0, errors=[CRASH])] * 2)
