"""Which kind of truss has which number, and the solves of one."""

from tests.hunt.cases import RUNS_OF_A_TRUSS, Outcome, Quarry
from tests.hunt.choices import Layouts, Shapes
from tests.hunt.judged import Girders
from tests.hunt.runs import NO_RUN

_KINDS = {18: Shapes, 19: Layouts} | dict.fromkeys((2, 5, 8, 11, 14, 17), Girders)


def kind_of(number):
    return _KINDS.get(number % 20, Quarry)


def hunt_one(seed, solves, only, number):
    """The outcomes of one truss in a hunt of this many solves, if they have all of `only`."""
    kind, left = kind_of(number), solves - number * RUNS_OF_A_TRUSS
    if any(each.word in only and kind is not each for each in _KINDS.values()):
        return []
    try:
        quarry = kind(seed, number)
    except Exception as error:
        return [crashed(seed, number, f"the truss was not made: {error!r}")]
    indices, wanted = range(min(left, RUNS_OF_A_TRUSS)), set(only) - set(quarry.features())
    return [quarry.attempt(index) for index in indices if wanted <= quarry.run(index).labels]


def crashed(seed, number, reason):
    return Outcome(f"{seed}.{number}.0", [], NO_RUN, "raised", [("crash", reason)], 0.0)
