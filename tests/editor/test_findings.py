import itertools

import pytest

import trussdsl
from tests.support import BRACKET
from trussdsl.diagnostics import Source
from trussdsl.editor import findings
from trussdsl.editor.files import Files
from trussdsl.editor.tracing import Outdated


def messages(diagnostics):
    return [each.message.partition("\n")[0] for each in diagnostics]


def test_an_error_comes_with_its_hint_and_goes_when_mended(editor):
    (error,) = editor.diagnose(BRACKET.replace("A C", "A Cc"))
    assert (error.severity, editor.under(error.range)) == (1, "Cc")
    assert error.message == "unknown node `Cc`\nhint: did you mean `C`?"
    assert not editor.diagnose(BRACKET)


def test_the_warnings_are_those_of_check_until_accepted(editor):
    text = BRACKET.replace("200 GPa", "200 MPa") + "node D (9, 9)\n"
    expected = trussdsl.check(trussdsl.parse(text)).warnings
    shown = editor.diagnose(text)
    assert {each.code for each in shown} == {"material", "unused"}
    assert messages(shown) == [each.message for each in expected]
    assert {each.severity for each in shown} == {2}
    assert not editor.diagnose(text + "accept material, unused\n")


def test_a_mechanism_is_an_error(editor):
    text = BRACKET.replace("support B pinned", "")
    with pytest.raises(trussdsl.InputError) as refusal:
        trussdsl.check(trussdsl.parse(text))
    assert messages(editor.diagnose(text)) == messages(refusal.value.diagnostics)


def test_a_duplicate_points_at_the_first(editor):
    (error,) = editor.diagnose(BRACKET + "node B (1, 1)\n")
    (note,) = error.related_information
    assert (note.message, note.location.range.start.line) == ("first defined here", 5)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_places_are_right_in_any_text(editor, line_end, mark):
    text = f'{mark}project = "😀é", job = 𠮷\n# \f\u2028\nlet 𠮷 = oops{BRACKET}'
    shown = editor.diagnose(text.replace("\n", line_end))
    assert [editor.under(each.range) for each in shown] == ["𠮷", "oops"]


def test_an_untitled_buffer_is_checked(editor):
    (error,) = editor.diagnose(BRACKET + "bar A\n", "untitled:Untitled-1")
    assert error.range.start.line == BRACKET.count("\n")


def test_a_closed_buffer_shows_nothing(editor):
    assert editor.diagnose("bar")
    editor.close()
    editor.until(lambda: not editor.published[editor.uri("model.truss")].diagnostics)


def test_a_stock_list_is_watched(editor):
    text = BRACKET.replace("areas = [1, 2, 3, 10, 20, 21, 30] cm^2", 'file = "stock.csv"')
    assert "there is no file" in editor.diagnose(text)[0].message
    stock = editor.folder / "stock.csv"
    stock.write_text("name,area [cm^2],inertia [cm^4]\nbig,-30,400\n")
    editor.until(lambda: editor.shown_now()[0].message.startswith("stock.csv:2: "))
    assert editor.under(editor.shown_now()[0].range) == "stock.csv"
    stock.write_text("name,area [cm^2],inertia [cm^4]\nbig,30,400\n")
    editor.until(lambda: not editor.shown_now())


def test_a_file_without_a_truss_shows_only_its_own_errors(editor):
    office = "material = S355\ncase dead { load along top (0, -1) kN/m }\nlet snow = 1 kPa\n"
    assert not editor.diagnose(office)
    assert messages(editor.diagnose(office + "let wind = gust\n")) == ["unknown parameter `gust`"]


def test_a_check_ends_within_a_loop_once_its_text_is_outdated():
    source, looks = Source("", "for i in 1..100 { node N[i] (i, i) }"), itertools.count(1)
    with pytest.raises(Outdated):
        findings.examine(source, Files((), ()), lambda: next(looks) == 5)
    assert next(looks) == 6


def test_a_huge_model_is_read_but_not_analysed(monkeypatch):
    monkeypatch.setattr(findings, "MOST_BARS", 1)
    mechanism = Source("", BRACKET.replace("support B pinned", ""))
    (note,) = findings.examine(mechanism, Files((), ()), lambda: False).shown
    assert (note.severity, "`trussdsl check`" in note.message) == ("note", True)


def test_a_fault_of_its_own_is_shown(monkeypatch):
    monkeypatch.setattr(findings, "check", lambda model: 1 / 0)
    (error,) = findings.examine(Source("", BRACKET), Files((), ()), lambda: False).shown
    assert "ZeroDivisionError" in error.message


@pytest.mark.parametrize(
    "text",
    ["", "\0", "}}}{{{", "{" * 99, "let a = " + "(" * 99, 'use "\0"', 'use "/dev/stdin"', "\ud800"],
)
def test_nonsense_gets_an_answer_to_every_request(editor, text):
    assert not any("failed" in each.message for each in editor.diagnose(text))
    assert editor.hover(f"¦{text}") is None
    assert editor.definitions(f"{text}¦") == []
    assert editor.prepare_rename(f"{text}¦") is None
    assert isinstance(editor.complete(f"{text}¦"), dict)
    assert editor.format(text).strip() == text
