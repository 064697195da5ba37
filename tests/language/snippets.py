"""A smallest valid model, for tests to add the lines that they are about."""

from pathlib import Path

import pytest

from trussdsl.diagnostics import InputError
from trussdsl.language.reader import parse_model

STEEL = "material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 355 MPa }\n"
RODS = "catalogue rods { areas = [1, 2] cm^2 }\n"
FRAME = "node A (0, 0)\nnode B (1, 0)\nbar A B\nscenario main { load B (1, 0) }\n"


def model_with(lines, **parameters):
    return parse_model(f"{STEEL}{RODS}{FRAME}{lines}", parameters=parameters)


def errors_of(lines, **parameters):
    with pytest.raises(InputError) as caught:
        model_with(lines, **parameters)
    return caught.value.diagnostics


def write_files(folder, **texts):
    """`lib__a` is `lib/a.truss`. Gives the path of the first."""
    paths = [folder / f"{name.replace('__', '/')}.truss" for name in texts]
    for path, text in zip(paths, texts.values(), strict=True):
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
    return paths[0]


def places_of(diagnostic):
    """Its own and those of its notes, each as `stem:line`."""
    spans = [diagnostic.span, *(span for _, span in diagnostic.notes)]
    return [f"{Path(span.source.name).stem}:{span.line}" for span in spans]
