"""The tasks of `--method auto` that raise the bound while the search lowers the cost."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice, takewhile, zip_longest

import numpy as np

from trussdsl import timing
from trussdsl.backends.reserve import with_reserve
from trussdsl.bounds.balance import bound_by_energy_balance
from trussdsl.bounds.collapse import look_for_collapse
from trussdsl.bounds.determinate import (
    is_determinate,
    is_quick_to_look_up,
    look_up,
    meet_other_limits,
)
from trussdsl.bounds.ledger import Ledger, Steps
from trussdsl.bounds.listing import can_list, list_designs
from trussdsl.bounds.programs import bound_by_programs, fits_programs
from trussdsl.bounds.tree import Tree, branches, fits_a_tree
from trussdsl.bounds.uncharged import Uncharged
from trussdsl.bounds.virtual_work import (
    bound_by_cheapest_sections,
    bound_by_virtual_work,
    improve_virtual_work,
)
from trussdsl.limits.judge import inexact_names
from trussdsl.methods.kernels import compiled_kernels
from trussdsl.methods.start import first_design
from trussdsl.runtime.channel import Channel

_FIRST_DESIGNS = 2  # that are tried before the first bound that needs an analysis
_SMALL = 300  # bars, whose linear programs are quick
_TINY = 6  # decimal digits in the number of designs
_TINY_STEPS = 100
_FEW, _FIRST_PROGRAMS = 30, 2  # groups, and the programs that so few are given at once
_MOST_FOR_BALANCE = 1_500_000  # bars × sections, each of which takes some 250 bytes
_QUICK_PROOF = 3.0  # of counted work, which a tree has before the energy balance
_FIRST_PATIENCE = 4  # times a usual step


def opening(channel: Channel, designing: bool = True, proving: bool = True) -> Steps:
    """A first bound and a first design; for many determinate trusses, the whole answer.

    On a large truss a worker that is not `designing` stops at a feasible design, and one that is
    not `proving` leaves the bounds to another.
    """
    bound_by_cheapest_sections(channel)  # before any design, so that none comes without a bound
    problem, designs = channel.problem, first_design(channel)
    small = problem.bar_count <= _SMALL
    yield from islice(designs, _FIRST_DESIGNS)
    if channel.best and (proving or small):
        yield from bound_by_virtual_work(channel)
    yield from takewhile(lambda _: designing or small or not channel.incumbent, designs)
    if (problem.counts == 1).all() and channel.best:
        channel.bound(channel.cost_to_beat, "the only design")
    if is_quick_to_look_up(problem):
        yield from look_up(channel)
    elif small:
        yield from _collapse(channel)
    tiny = np.log10(problem.counts).sum() <= _TINY
    easy = tiny or (problem.group_count <= _FEW and not problem.redundancy)
    if problem.classical and tiny:
        # Likely proven before Numba could even load.
        yield from islice(relax(channel), _TINY_STEPS // (4 if inexact_names(problem) else 1))
    elif problem.charge and easy and fits_programs(problem, _step(channel)):
        yield from islice(_programs(channel, _FIRST_PATIENCE), _FIRST_PROGRAMS)


def relax(channel: Channel) -> Steps:
    """The bounds whose steps are short come first: one linear program may take long."""
    problem, settings = channel.problem, channel.settings
    if not is_quick_to_look_up(problem):
        yield from bound_by_virtual_work(channel)
        if problem.redundancy and not (
            branches(problem) and (problem.charge or fits_a_tree(problem))
        ):
            yield from _balance(channel)
        if problem.bar_count > _SMALL or not (
            fits_a_tree(problem) or fits_programs(problem, _step(channel))
        ):
            yield from improve_virtual_work(channel, channel.board.lower_bound or 0.0)
    if is_determinate(problem):
        yield from meet_other_limits(
            channel, with_reserve(settings.backend, channel.notice), settings.gap, _step(channel)
        )
    elif not problem.classical and can_list(problem):
        yield from islice(_programs(channel), _FIRST_PROGRAMS)
        yield from list_designs(channel, channel.board.lower_bound or 0.0)
    elif fits_programs(problem, _step(channel)):
        yield from _programs(channel)
    elif fits_a_tree(problem):
        if problem.bar_count > _SMALL:
            yield from _collapse(channel)
        tree = Tree(channel).run()
        if branches(problem):
            yield from _for_a_while(tree, _QUICK_PROOF)
            yield from _balance(channel)
        yield from tree


def _balance(channel: Channel) -> Steps:
    """Where only yield can govern, virtual work proves about as much, and far sooner."""
    problem = channel.problem
    promising = len(problem.gauged) or (problem.compression < problem.tension).any()
    if promising and problem.tension.size <= _MOST_FOR_BALANCE:
        yield from bound_by_energy_balance(channel, lambda: channel.board.lower_bound or 0.0)


def _for_a_while(steps: Steps, work: float) -> Steps:
    for step in steps:
        yield step
        if (work := work - step) <= 0:
            return


def _programs(channel: Channel, patience: float = 1.0) -> Steps:
    backend, gap = with_reserve(channel.settings.backend, channel.notice), channel.settings.gap
    return bound_by_programs(channel, backend, gap, patience * _step(channel))


def _step(channel: Channel) -> float:
    """A solver's seconds. Under a work limit the clock has no say."""
    return timing.SOLVER_STEP if channel.settings.work_limit == np.inf else np.inf


def _collapse(channel: Channel) -> Steps:
    if not channel.incumbent and replace(channel.problem, charge=0.0).classical:
        yield from look_for_collapse(channel)


def enumerate_(channel: Channel) -> Steps:
    if channel.problem.charge:
        yield from _without_the_charge(channel)
    else:
        yield from _enumerate(channel, channel)


def _enumerate(channel: Channel, ledger: Ledger) -> Steps:
    if ledger.problem.classical and not is_determinate(ledger.problem):
        yield from compiled_kernels(channel)
        from trussdsl.bounds.enumeration import enumerate_sections  # Numba is slow to import

        yield from enumerate_sections(ledger)


def _without_the_charge(channel: Channel) -> Steps:
    """Where displacements govern, these bounds are far above those of a backend's programs."""
    ledger = Uncharged(channel, channel.settings.gap)
    provers = [_enumerate(channel, ledger)]
    if ledger.problem.redundancy and fits_a_tree(ledger.problem):
        provers.append(Tree(ledger).run())
    for works in zip_longest(*provers, fillvalue=0.0):
        yield sum(works)
