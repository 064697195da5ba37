"""Writes the truss that a design has chosen as a model of its own."""

from __future__ import annotations

import os
from dataclasses import replace

from trussdsl.diagnostics import InputError, input_error
from trussdsl.files import StrPath, atomic_text, require_writable
from trussdsl.language.reader import parse_model
from trussdsl.language.statements.uses import library_path
from trussdsl.language.writing.chosen import chosen_text
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Model


def write_plain_model(model: Model, chosen: Model, path: StrPath) -> None:
    """The text is read back first, so that no other truss is ever written."""
    name = os.fspath(path)
    if not model.sources:
        raise input_error("this model was not read from text, so there is none to write")
    require_writable(path, *(library_path(each.name) or each.name for each in model.sources))
    message = "the chosen truss cannot be written by editing this model's text"
    try:
        text = chosen_text(model, chosen, name)
        again = parse_model(text, name)
    except InputError as error:
        raise input_error(message, hint=error.diagnostics[0].message) from None
    if _essence(again) != _essence(chosen):
        hint = "it would read as another; have its other files changed, or do two bars share ends?"
        raise input_error(message, hint=hint)
    with atomic_text(path) as stream:
        stream.write(text)


def _essence(model: Model) -> str:
    """A load of nothing, as on a node that has gone, makes no difference; nor does rounding."""
    nodes = [(node.name, [round(x, 9) + 0.0 for x in node.position]) for node in model.nodes]
    forces = [
        [
            (
                factor,
                case.name,
                [
                    round(sum(axis), 4) + 0.0
                    for axis in zip(
                        *(load.force for load in case.loads if any(load.force)), strict=True
                    )
                ],
            )
            for factor, case in scenario.terms
        ]
        for scenario in model.scenarios
    ]
    rest = replace(model, title="", nodes=(), scenarios=(), variation=None, layout=None)
    return fingerprint((rest, nodes, forces))
