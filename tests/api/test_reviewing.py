import json
import pickle

import jsonschema
import pytest

import trussdsl
from tests.review.bracket import BRACKET, SOFT, edited
from tests.support import ROOT
from trussdsl.model.topics import TOPICS

TINY = edited("size = 2", "size = 8 mm")


def test_warnings_fit_the_schema():
    record = trussdsl.check(trussdsl.parse(TINY, name="m.truss")).to_dict()
    jsonschema.validate(record, json.loads((ROOT / "docs/result.schema.json").read_text()))
    assert [(w["topic"], w["file"]) for w in record["warnings"]] == [("span", "m.truss")]


def test_an_accepted_topic_is_noted_and_passes_strict():
    result = trussdsl.check(trussdsl.parse(TINY + "accept span, material"), strict=True)
    assert (result.warnings, result.notices) == ((), ("the model accepts warnings about: span",))


@pytest.mark.parametrize("run", [trussdsl.check, trussdsl.solve])
def test_strict_keeps_a_design_that_drew_a_warning(run):
    with pytest.raises(trussdsl.InputError, match="too much for linear analysis") as refusal:
        run(trussdsl.parse(SOFT), strict=True)
    assert pickle.loads(pickle.dumps(refusal.value)).result.feasible


def test_a_plane_design_states_that_it_is_held_sideways():
    assert "held sideways at every node" in trussdsl.check(trussdsl.parse(BRACKET)).not_checked[-1]


def test_the_manual_has_every_topic():
    page = (ROOT / "docs/warnings.md").read_text("utf-8")
    assert [topic for topic in TOPICS if f"| `{topic}` |" not in page] == []
