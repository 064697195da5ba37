import pytest

from tests.language.snippets import errors_of, model_with
from trussdsl import ModelBuilder
from trussdsl.language.source import text_source
from trussdsl.language.writing.formatter import format_source
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Display, Unit
from trussdsl.model.topics import TOPICS


def test_display_names_a_unit_for_each_quantity():
    model = model_with("display displacement in, Force KN\ndisplay mass t")
    assert model.display == Display(None, Unit("in", 0.0254), Unit("kN", 1e3), Unit("t", 1e3))
    assert model.units == model_with("").units


def test_every_topic_can_be_accepted():
    assert model_with(f"accept {', '.join(TOPICS)}").accepted == set(TOPICS)
    assert model_with("accept Span\naccept units, span").accepted == {"span", "units"}


@pytest.mark.parametrize("line", ["display length mm", "accept span", "up = y"])
def test_what_changes_no_design_changes_no_fingerprint(line):
    assert fingerprint(model_with(line)) == fingerprint(model_with(""))


@pytest.mark.parametrize("word", ["display", "accept", "up"])
def test_the_words_are_not_reserved(word):
    model = model_with(f"let {word} = 2\nnode {word} (0,\n{word} mm)\nbar A {word}")
    assert (model.nodes[-1].name, model.nodes[-1].position) == (word, (0, 0.002))


@pytest.mark.parametrize(
    ("line", "message", "hint"),
    [
        ("display", "expected a name", "`display displacement mm, force kN`"),
        ("display mm", "but found `mm`", "`display displacement mm, force kN`"),
        ("display deflections mm", "but found `deflections`", "`displacement`"),
        ("display stress MPa", "but found `stress`", "write it like"),
        ("display force", "needs a unit", "kN"),
        ("display force, mass t", "needs a unit", "kN"),
        ("display force lb", "`lb` is a mass", "lbf"),
        ("display length yd", "unknown unit `yd`", "in or ft"),
        ("display length in mm", "`in` is the inch", "`display length mm`"),
        ("display mass t, mass kg", "given twice", ""),
        ("bars { display mass t }", "belongs at the top level", ""),
        ("for i in 1..1 { accept span }", "cannot stand in a loop", ""),
        ("accept", "expected a name", "`accept node_on_bar"),
        ("accept span, node_on_bars", "the topic `node_on_bars`", "did you mean `node_on_bar`?"),
        ("accept all", "the topic `all`", "the topics are"),
        ("up = z", "a plane truss has no direction `z`", "upright"),
        ("up = -y", "`up` must be `x`, `y` or `z`", "points up"),
        ("up y", "does not begin a statement", "`key = value`"),
        ("up = x\nup = x", "set twice", ""),
        ("bars { up = x }", "belongs at the top level", ""),
    ],
)
def test_errors(line, message, hint):
    (error,) = errors_of(line)
    assert message in error.message
    assert hint in (error.hint or "")


def test_they_are_tidied():
    source = text_source("up=x\ndisplay  length   mm ,force kN\n accept span,units", "untidy")
    assert format_source(source) == "up = x\ndisplay length mm, force kN\naccept span, units\n"


def test_the_builder_writes_them():
    builder = ModelBuilder()
    builder.up("x")
    builder.display(displacement="mm", mass="t")
    builder.accept("span", "units")
    model = model_with(builder.text())
    assert (model.up, model.accepted) == (0, {"span", "units"})
    assert model.display == Display(displacement=Unit("mm", 1e-3), mass=Unit("t", 1e3))


@pytest.mark.parametrize(
    ("lines", "topics"),
    [
        ("node C (1, 0)", {"coincident_nodes", "unused"}),
        ("bar B A", {"doubled_bar"}),
        ("case idle { }", {"no_loads", "unchecked_loads"}),
        ("scenario s { strength = false\nload B (1, 0) }", {"unchecked_loads"}),
        ("mass B 1", {"no_effect"}),
        ("curve = a", {"no_effect"}),
        ("let a = sin(30)", {"bare_number"}),
    ],
)
def test_accepting_one_warning_hides_no_other_at_its_place(lines, topics):
    assert {warning.topic for warning in model_with(lines).warnings} == topics <= set(TOPICS)
