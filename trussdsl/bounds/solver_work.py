"""The counted work of an integer program, from its size, so that no clock has a say."""

from __future__ import annotations

import math

from trussdsl.backends.base import Stop
from trussdsl.program.program import Program

FIRST_NODES, MORE_NODES = 200, 4  # a solver's first node limit, and the factor to its next

_TO_START, _AN_ENTRY = 0.04, 4e-5
_LARGE = 50_000  # entries, beyond which each takes longer
_NODE = 0.02  # of the work of the first


def solver_work(program: Program, stop: Stop, node_limit: int) -> float:
    """A search that finished is taken to have needed the limit that the last one ran into."""
    if stop in (Stop.NODE_LIMIT, Stop.TIME_LIMIT):
        nodes = node_limit
    else:
        nodes = node_limit // MORE_NODES if node_limit > FIRST_NODES else 0
    entries = int(program.matrix.nnz)
    first = _AN_ENTRY * entries * math.sqrt(max(entries / _LARGE, 1.0))
    return _TO_START + first * (1 + _NODE * nodes)
