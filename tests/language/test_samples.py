import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trussdsl.diagnostics import InputError
from trussdsl.language.reader import load_model, parse_model

ROOT = Path(__file__).parents[2]
SAMPLES = sorted((ROOT / "samples").glob("*.truss"))
BENCHMARKS = ROOT.parent / "shared" / "benchmarks"
INSERTIONS = [
    *'(){}[],.=^*/+-:#"\n\t²°−\0',
    *("", "..", "<=", "0", "-1", "0.5", "1e308", "1e-320", "9" * 400, " m", " kN", " deg", " mm^4"),
    *(" step ", " at ", " under ", "\nbar ", "\nlet ", "\ngroup g {", "sqrt(", "pinned", " z"),
]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_samples_load_without_warnings(path):
    assert load_model(path).warnings == ()


def facts(model):
    """What a model says, whatever its names."""

    def rounded(numbers):
        return tuple(float(f"{number:.10g}") for number in numbers)

    places = [rounded(node.position) for node in model.nodes]
    groups = {}
    for bar in model.bars:
        ends = frozenset((places[bar.start], places[bar.end]))
        groups.setdefault(bar.group or bar.name, set()).add(ends)
    (properties,) = {bar.properties for bar in model.bars}
    metal = properties.material
    return {
        "groups": list(groups.values()),
        "material": rounded((metal.modulus, metal.density, metal.tension, metal.compression)),
        "sections": properties.catalogue.sections,
        "buckling": properties.buckling,
        "supports": {(places[support.node], support.axes) for support in model.supports},
        "loads": [
            {(places[load.node], rounded(load.force)) for load in scenario.terms[0][1].loads}
            for scenario in model.scenarios
        ],
        "limits": {
            (places[node], axis, rounded([limit.value]), limit.scenarios)
            for limit in model.limits
            for node in limit.nodes or range(len(places))
            for axis in limit.axes or range(model.dimension)
        },
    }


@pytest.mark.skipif(not BENCHMARKS.is_dir(), reason="the benchmark files are not beside the repo")
@pytest.mark.parametrize(
    ("sample", "benchmark_name"),
    [
        ("ten_bar", "10bar_42"),
        ("twenty_five_bar", "25bar_1lc"),
        ("seventy_two_bar", "72bar_aisc"),
        ("seventy_two_bar_buckling", "72bar_euler"),
    ],
)
def test_classic_samples_are_the_benchmark_problems(sample, benchmark_name):
    ours = load_model(ROOT / "samples" / f"{sample}.truss")
    assert facts(ours) == facts(load_model(BENCHMARKS / f"{benchmark_name}.truss"))


@st.composite
def mutations(draw, path):
    pieces = re.findall(r"\w+|\s+|.", path.read_text(encoding="utf-8"))
    places = st.integers(0, len(pieces) - 1)
    replacements = (
        st.sampled_from(INSERTIONS) | places.map(pieces.__getitem__) | st.text(max_size=2)
    )
    for _ in range(draw(st.integers(1, 3))):
        place = draw(places)
        pieces[place] = draw(st.sampled_from(["", pieces[place]])) + draw(replacements)
    return "".join(pieces)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.data())
def test_a_mutated_sample_gives_a_model_or_diagnostics(path, data):
    text = data.draw(mutations(path))
    try:
        model = parse_model(text)
    except InputError as error:
        assert "error: " in str(error)
    else:
        assert model.bars and model.scenarios
        assert all(len(node.position) == model.dimension for node in model.nodes)
