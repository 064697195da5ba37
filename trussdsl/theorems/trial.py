"""Has Hypothesis search for a counter-example to a property, and shrink it."""

from __future__ import annotations

from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

import hypothesis
from hypothesis import configuration

from trussdsl.phrases import counted
from trussdsl.theorems.properties import Property
from trussdsl.theorems.subject import Falsified


class Trial(NamedTuple):
    outcome: Literal["held", "failed", "does not apply"]
    examples: int
    detail: str


def try_property(claim: Property, seed: int, examples: int) -> Trial:
    if isinstance(claim.examples, str):
        return Trial("does not apply", 0, claim.examples)
    tried: list[Any] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(claim.examples)
    def test(example: Any) -> None:
        tried.append(example)
        claim.test(example)

    with TemporaryDirectory() as scratch:  # or Hypothesis leaves a folder in the user's
        configuration.set_hypothesis_home_dir(scratch)
        try:
            test()
        except Falsified as failure:  # the last example run is the shrunk one
            return Trial("failed", len(tried), f"{claim.describe(tried[-1])}: {failure}")
        finally:
            configuration.set_hypothesis_home_dir(None)
    return Trial("held", len(tried), f"over {counted(len(tried), 'example')}")
