"""Chooses a few columns of a table of costs, so that the rows' cheapest add up to little."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats, Ints

_MOST_PASSES = 6


def cheapest_columns(cost: Floats, most: int) -> Ints:
    """From the columns that some row likes best, drops those least missed, and then exchanges."""
    chosen = np.unique(cost.argmin(axis=1))
    if len(chosen) <= most:
        return chosen
    rows = np.arange(len(cost))
    while len(chosen) > most:
        table = cost[:, chosen]
        best = table.argmin(axis=1)
        least = table[rows, best]
        table[rows, best] = np.inf
        missed = np.bincount(best, table.min(axis=1) - least, len(chosen))
        chosen = np.delete(chosen, missed.argmin())
    return exchanged(cost, chosen)


def exchanged(cost: Floats, chosen: Ints) -> Ints:
    """Each column in turn gives way to the one that best complements the rest."""
    chosen, by_column = chosen.copy(), np.ascontiguousarray(cost.T)
    for _ in range(_MOST_PASSES):
        before = chosen.copy()
        for slot in range(len(chosen)):
            rest = by_column[np.delete(chosen, slot)].min(axis=0, initial=np.inf)
            chosen[slot] = np.minimum(by_column, rest).sum(axis=1).argmin()
        if (chosen == before).all():
            break
    return np.unique(chosen)
