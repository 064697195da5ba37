"""A second, plain analysis of large displacements. It shares only the model's data."""

import numpy as np


class Truss:
    """Under the first scenario's nodal loads, with its nodes moved by `offsets` before loading."""

    def __init__(self, problem, areas, offsets=0.0, stiffness=1.0):
        self.nodes, self.ends = problem.positions + offsets, problem.ends
        self.free = problem.basis.toarray()
        self.loads = self.free.T @ problem.nodal_loads[:, 0]
        count, dimension = self.nodes.shape
        links = np.eye(count)[self.ends[:, 1]] - np.eye(count)[self.ends[:, 0]]
        self.spans = links @ self.nodes
        self.moves = (np.kron(links, np.eye(dimension)) @ self.free).reshape(*self.spans.shape, -1)
        self.lengths = np.linalg.norm(self.spans, axis=1)
        self.springs = stiffness * 200e9 * areas / self.lengths

    def _state(self, motion):
        spans = self.spans + self.moves @ motion
        lengths = np.linalg.norm(spans, axis=1)
        forces = self.springs * (lengths - self.lengths)
        along = np.einsum("ia,iaf->if", spans / lengths[:, None], self.moves)
        return forces, along, (along.T * self.springs) @ along + self._taut(forces / lengths, along)

    def _taut(self, tautness, along):
        moves = self.moves.reshape(-1, along.shape[1])
        whole = (moves.T * np.repeat(tautness, self.moves.shape[1])) @ moves
        return whole - (along.T * tautness) @ along

    def first_order(self):
        _, along, stiffness = self._state(0 * self.loads)
        return self.springs * (along @ np.linalg.solve(stiffness, self.loads))

    def buckling_factor(self):
        _, along, stiffness = self._state(0 * self.loads)
        root = np.linalg.inv(np.linalg.cholesky(stiffness))
        loosening = -self._taut(self.first_order() / self.lengths, along)
        return 1 / np.linalg.eigvalsh(root @ loosening @ root.T)[-1]

    def forces(self, steps=4):
        """None if the truss gives way on the way."""
        motion = 0 * self.loads
        for factor in np.arange(1, steps + 1) / steps:
            for _ in range(100):
                forces, along, stiffness = self._state(motion)
                if np.linalg.eigvalsh(stiffness)[0] <= 0:
                    return None
                left = factor * self.loads - along.T @ forces
                if np.abs(left).max() < 1e-7 * np.abs(self.loads).max():
                    break
                step = np.linalg.solve(stiffness, left)
                turn = np.abs(self.moves @ step / self.lengths[:, None]).max()
                motion = motion + step * min(1, 0.005 / turn)  # never across a snap-through
            else:
                return None
        return forces

    def stands(self):
        return self.buckling_factor() >= 1 and self.forces(steps=8) is not None
