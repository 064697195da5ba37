"""The exact effect of one new section in a patch: for many such changes at once, in NumPy."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats, Ints
from trussdsl.search.patch import Patch


class SingleChanges:
    """A "check" is a row in one scenario and one sense; the inexact limits' come last."""

    def __init__(self, patch: Patch) -> None:
        self._patch = patch
        sizes = np.diff(patch.starts)
        places = np.arange(sizes.max())
        # Small groups are padded with copies of their last bar, which have no stiffness.
        self._bars = patch.starts[:-1, None] + np.minimum(places, sizes[:, None] - 1)
        self._roots = np.sqrt(patch.stiffness[self._bars]) * (places < sizes[:, None])

    def uses(self, targets: Ints) -> Floats:
        """From groups × sections to try, the utilisations: groups × those × checks."""
        patch, groups = self._patch, np.arange(len(targets))[:, None]
        now = patch.sections[:, None]
        state = self._states(patch.areas[groups, targets] - patch.areas[groups, now])
        uses = np.empty((*targets.shape, 2, *patch.state.shape))
        np.multiply(state, patch.above, out=uses[:, :, 0])
        np.multiply(state, -patch.below, out=uses[:, :, 1])
        bars, owner = np.arange(len(patch.owner)), patch.owner
        stretch = state[owner, :, :, bars] * patch.strength
        uses[owner, :, 0, :, bars] = stretch * patch.pull[bars[:, None], targets[owner], None]
        uses[owner, :, 1, :, bars] = -stretch * patch.push[bars[:, None], targets[owner], None]
        guessed = patch.estimated + patch.changes[groups, targets] - patch.changes[groups, now]
        return np.concatenate([uses.reshape(*targets.shape, -1), guessed], axis=2)

    def penalties(self) -> Floats:
        """By check."""
        patch = self._patch
        return np.append(np.tile(patch.penalties, 2 * len(patch.state)), patch.estimate_penalties)

    def make(self, group: int, section: int) -> None:
        patch, was = self._patch, self._patch.sections[group]
        bars = slice(patch.starts[group], patch.starts[group + 1])
        influence, state = patch.influence, patch.state
        if change := patch.areas[group, section] - patch.areas[group, was]:
            if patch.selfweight.any():
                sag = influence[len(patch.owner) :][bars].sum(axis=0)
                state += np.outer(change * patch.selfweight, sag)
            yielding = np.diag(1 / (change * patch.stiffness[bars])) + influence[bars, bars]
            spread = np.linalg.solve(yielding, influence[bars])
            state -= state[:, bars] @ spread
            influence -= influence[:, bars] @ spread
        patch.above[:, bars] = np.outer(patch.strength, patch.pull[bars, section])
        patch.below[:, bars] = np.outer(patch.strength, patch.push[bars, section])
        patch.estimated[:] += patch.changes[group, section] - patch.changes[group, was]
        patch.sections[group] = section

    def _states(self, change: Floats) -> Floats:
        """Groups × changes of area × scenarios × rows.

        In the eigenvectors of a group's influence on itself, a change acts on each mode alone.
        """
        patch, bars, roots = self._patch, self._bars, self._roots
        own = patch.influence[bars[:, :, None], bars[:, None]] * roots[:, :, None] * roots[:, None]
        flexibility, vectors = np.linalg.eigh(own)
        modes = vectors * roots[:, :, None]  # groups × bars × modes
        state = patch.state
        stretch = (state[:, bars].transpose(1, 0, 2) @ modes)[:, None]
        if patch.selfweight.any():
            sag = np.add.reduceat(patch.influence[len(patch.owner) :], patch.starts[:-1])
            weight = (change[:, :, None] * patch.selfweight)[..., None]
            state = state + weight * sag[:, None, None]
            own_sag = np.take_along_axis(sag, bars, axis=1)[:, None] @ modes
            stretch = stretch + weight * own_sag[:, None]
        shares = change[:, :, None] / (1 + change[:, :, None] * flexibility[:, None])
        forces = stretch * shares[:, :, None]
        reach = modes.transpose(0, 2, 1) @ patch.influence[bars]
        relief = forces.reshape(len(bars), -1, bars.shape[1]) @ reach
        return np.asarray(state - relief.reshape(*forces.shape[:3], -1))
