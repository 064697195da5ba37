"""Reads supports, and what acts on a node or strains a bar."""

from __future__ import annotations

import math

from trussdsl.diagnostics import InputError, input_error
from trussdsl.language.draft import Block, Draft, NodeVector, Reference, StrainDraft, SupportDraft
from trussdsl.language.messages import duplicate
from trussdsl.language.parsing import syntax
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.sequences import read_vector
from trussdsl.model.units import FORCE, FORCE_PER_LENGTH, LENGTH, TEMPERATURE


def reference(evaluator: Evaluator, name: syntax.Name) -> Reference:
    return Reference(evaluator.label(name), name.span)


def read_support(statement: syntax.Support, evaluator: Evaluator, draft: Draft) -> None:
    node = reference(evaluator, statement.node)
    normal = None
    if vector := statement.normal:
        components = read_vector(evaluator, vector, LENGTH, "a component of a normal")
        length = math.hypot(*components)
        if length == 0:
            hint = "a normal points along the direction that is held, as in `normal (1, 1)`"
            raise input_error("this normal has no direction", vector.span, hint)
        direction = tuple(component / length for component in components)
        normal = NodeVector(node, direction, vector.span, statement.span)
    spring = None
    if statement.spring:
        spring = evaluator.positive(statement.spring, FORCE_PER_LENGTH, "a stiffness")
    support = SupportDraft(node, statement.directions, normal, statement.span, spring)
    draft.supports.append(support)


def read_load(statement: syntax.Load, evaluator: Evaluator, block: Block) -> None:
    node = reference(evaluator, statement.node)
    force = read_vector(evaluator, statement.force, FORCE, "a load")
    block.loads.append(NodeVector(node, force, statement.force.span, statement.span))


def read_selfweight(statement: syntax.Selfweight, evaluator: Evaluator, block: Block) -> None:
    if block.selfweight:
        raise InputError([duplicate("`selfweight`", statement.span, block.selfweight, "given")])
    block.selfweight = statement.span


def read_settlement(statement: syntax.Settlement, evaluator: Evaluator, block: Block) -> None:
    node = reference(evaluator, statement.node)
    shift = read_vector(evaluator, statement.shift, LENGTH, "a settlement")
    block.settlements.append(NodeVector(node, shift, statement.shift.span, statement.span))


def read_straining(statement: syntax.Straining, evaluator: Evaluator, block: Block) -> None:
    target = reference(evaluator, statement.target)
    other_end = reference(evaluator, statement.other_end) if statement.other_end else None
    change, span = evaluator.value(statement.change), statement.change.span
    if statement.keyword.type == "HEAT":
        drafts, wanted, what = block.heatings, TEMPERATURE, "the heating"
    else:
        drafts, wanted, what = block.shortenings, LENGTH, "the shortening"
    amount = evaluator.system.to_si(change, wanted, what, span)
    drafts.append(StrainDraft(target, other_end, amount, statement.span))
