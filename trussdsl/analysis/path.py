"""The large-displacement path of one scenario, up to its first limit or branching point."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from trussdsl.analysis.assembly import Solver
from trussdsl.analysis.frame import Frame, across, dot, tangent_blocks
from trussdsl.arrays import Floats

_MOST_ITERATIONS = 7
_CONVERGED = 1e-7  # of the greatest shift over length
_MOST_CORRECTION = 0.6  # of the prediction; a larger one may have jumped to another branch
_MOST_TURN = 0.25  # radians in one step
_MOST_LEAP = 1.5  # of the turn that the rates at a step's end explain
_EASED, _NOTABLE = 0.7, 0.1  # of a strut's predicted force: what it keeps, and what its turn adds
_MOST_STEPS = 400
_SHARP = 1e-8  # how closely a point of giving way is told from the factor asked for
_ITERATION_WORK = 1.2e-4  # beside the factorisation


class State(NamedTuple):
    """An equilibrium at which the tangent stiffness is positive definite."""

    factor: float
    motion: Floats  # by freedom
    directions: Floats  # by bar, like the next three
    lengths: Floats
    forces: Floats
    blocks: Floats  # of the tangent stiffness
    solve: Solver


class Path:
    """A bar's force is its stiffness times its change of length, however far it turns."""

    def __init__(self, frame: Frame, scenario: int) -> None:
        self.frame = frame = frame.under(scenario)
        self.scenario = scenario
        problem, forces = frame.problem, frame.analysis.forces[:, scenario]
        self._loads = problem.equilibrium @ forces
        if problem.springs:
            self._loads += problem.grounding @ frame.analysis.displacements[:, scenario]
        self._lengths = problem.lengths.repeat(problem.spans.shape[1]).reshape(problem.spans.shape)
        self._settled = frame.settled(scenario)
        strained = forces / np.where(frame.area > 0, frame.stiffness, 1.0)
        self._misfit = dot(frame.first_order(scenario), problem.directions) - strained
        blocks = tangent_blocks(frame.stiffness, problem.directions, 0 * forces)
        still = np.zeros(problem.freedom_count)
        self.state = State(
            0.0, still, problem.directions, problem.lengths, 0 * forces, blocks, frame.solve
        )
        self._rates = frame.analysis.displacements[:, scenario], frame.first_order(scenario), forces
        self._stops: dict[float, State] = {}
        self.ended = False  # at `state`, by giving way
        self.lost = False  # or else by running out of steps, which proves nothing
        self.work = 0.0

    def follow(self, goal: float, tolerance: float = 1e-5, most_work: float = math.inf) -> bool:
        """Goes on to this factor, or to just short of giving way, and says whether it got there."""
        failed, successes = math.inf, 0  # a step may also fail for being too long
        for _ in range(_MOST_STEPS):
            here = self.state.factor
            if here >= goal or self.ended or self.work > most_work:
                break
            close = failed - here <= (_SHARP if failed >= goal else tolerance) * here
            target = min(goal, here + self._longest_step())
            target = min(target, failed if close or successes >= 3 else (here + failed) / 2)
            if self._step(target):
                failed, successes = (math.inf if target >= failed else failed), successes + 1
            else:
                failed, successes, self.ended = target, 0, close
        else:
            self.ended = self.lost = self.state.factor < goal
        if self.state.factor == goal:
            self._stops[goal] = self.state
        return self.state.factor >= goal

    def at(self, factor: float) -> State | None:
        """None if the truss gives way before."""
        if factor not in self._stops and self.state.factor > factor:
            return Path(self.frame, self.scenario).at(factor)
        self.follow(factor)
        return self._stops.get(factor)

    def critical_mode(self) -> Floats:
        """The motion that the present state resists least."""
        mode = np.random.default_rng(0).standard_normal(len(self._loads))
        for _ in range(4):
            mode = self.state.solve(mode)
            mode /= np.abs(mode).max()
        return mode

    def factor_slopes(self) -> Floats:
        """Of the factor at which the path has ended, by each bar's area."""
        state, stiffness = self.state, self.frame.stiffness
        mode = self.frame.shifts(self.critical_mode())
        sideways = across(mode, state.directions)
        turning = dot(sideways, sideways) / state.lengths
        # The mode's energy is zero, and must stay so.
        by_shift = self.curvature(state, mode, mode)
        by_factor = np.sum(by_shift * self._rates[1]) - stiffness @ (self._misfit * turning)
        direct = stiffness * dot(mode, state.directions) ** 2 + state.forces * turning
        return np.asarray(-self.area_slopes(state, direct, by_shift) / by_factor)

    def curvature(self, state: State, first: Floats, second: Floats) -> Floats:
        """How the tangent stiffness between two sets of shifts changes with each bar's shift."""
        normal = state.directions
        one, other = across(first, normal), across(second, normal)
        change = dot(first, normal)[..., None] * other + dot(second, normal)[..., None] * one
        change += dot(one, other)[..., None] * normal
        rate = (self.frame.stiffness - state.forces / state.lengths) / state.lengths
        return np.asarray(rate[:, None] * change)

    def area_slopes(self, state: State, direct: Floats, by_shift: Floats) -> Floats:
        """A quantity's slopes by area, from those by the areas' logarithms and by the shifts."""
        frame, problem = self.frame, self.frame.problem
        adjoint = state.solve(frame.gathered(by_shift))
        slopes = direct - dot(frame.shifts(adjoint), state.directions) * state.forces
        sagging = (problem.gravity.T @ (problem.basis @ adjoint)).T
        weight = state.factor * problem.selfweight[self.scenario]
        return np.asarray(slopes / frame.analysis.sizes.area + weight * sagging)

    def _longest_step(self) -> float:
        pace = self._size(self._rates[1])
        return _MOST_TURN / pace if pace else math.inf

    def _size(self, shifts: Floats) -> float:
        return float((np.abs(shifts) / self._lengths).max())

    def _step(self, factor: float) -> bool:
        """Newton's method. The stiffness uses forces that are updated linearly, since those of
        an iterate's own lengths are far out in a slender truss."""
        frame, problem, old = self.frame, self.frame.problem, self.state
        stride, stiffness = factor - old.factor, frame.stiffness
        motion, guessed = old.motion + stride * self._rates[0], old.forces + stride * self._rates[2]
        shifts = predicted = frame.shifts(motion) + factor * self._settled
        allowed, size = _MOST_CORRECTION * stride * self._size(self._rates[1]), self._size(shifts)
        for _ in range(_MOST_ITERATIONS):
            spans = problem.spans + shifts
            lengths = np.sqrt(dot(spans, spans))
            directions = spans / lengths[:, None]
            stretch = dot(problem.spans + spans, shifts) / (lengths + problem.lengths)
            forces = stiffness * (stretch - factor * self._misfit)
            blocks = tangent_blocks(stiffness, directions, guessed / lengths)
            if (solve := self._factorised(blocks)) is None:
                return False
            unbalanced = factor * self._loads - frame.gathered(forces[:, None] * directions)
            change = solve(
                unbalanced - problem.grounding @ motion if problem.springs else unbalanced
            )
            moved = frame.shifts(change)
            motion, shifts = motion + change, shifts + moved
            guessed = forces + stiffness * dot(moved, directions)
            if not self._size(shifts - predicted) <= allowed + _CONVERGED * size:
                return False
            if self._size(moved) <= _CONVERGED * size:
                return self._accept(
                    State(factor, motion, directions, lengths, guessed, blocks, solve)
                )
        return False

    def _accept(self, new: State) -> bool:
        """Unless the truss would give way half way there."""
        frame, old = self.frame, self.state
        locked = np.einsum("iab,ib->ia", new.blocks, self._settled)
        locked -= (frame.stiffness * self._misfit)[:, None] * new.directions
        motion = new.solve(self._loads - frame.gathered(locked))
        shifts = frame.shifts(motion) + self._settled
        forces = frame.stiffness * (dot(shifts, new.directions) - self._misfit)
        # The bars of an arch that snapped through were more compressed on the way than at either
        # end. Their rates show it: this is four times the dip of a parabola with those slopes.
        dip = (new.factor - old.factor) * np.maximum(forces - self._rates[2], 0.0) / 2
        middle = old.directions + new.directions
        middle /= np.sqrt(dot(middle, middle))[:, None]
        tautness = (old.forces + new.forces - 2 * dip) / (old.lengths + new.lengths)
        if self._factorised(tangent_blocks(frame.stiffness, middle, tautness)) is None:
            return False
        if self._has_leapt(new, shifts):
            return False
        self.state, self._rates = new, (motion, shifts, forces)
        return True

    def _has_leapt(self, new: State, rates: Floats) -> bool:
        """Beyond a snap-through the truss is stable again, and much stiffer than on the way: its
        struts have lost force, and have turned further than their new rates explain."""
        old, lengths = self.state, self.frame.problem.lengths
        stride = new.factor - old.factor
        turns = new.directions - old.directions
        rates = across(rates, new.directions) / new.lengths[:, None]
        turned, explained = dot(turns, turns), stride**2 * dot(rates, rates)
        pressed = -(old.forces + stride * self._rates[2])
        eased = (pressed > 0) & (new.forces > -_EASED * pressed)
        matters = self.frame.stiffness * lengths * turned > _NOTABLE * pressed
        return bool(np.any(eased & matters & (turned > _MOST_LEAP**2 * explained + 1e-14)))

    def _factorised(self, blocks: Floats) -> Solver | None:
        self.work += _ITERATION_WORK + self.frame.assembly.work
        return self.frame.assembly.factorise(blocks)
