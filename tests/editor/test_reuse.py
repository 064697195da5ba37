"""Models in several files, and parts."""

import re

import pytest

from tests.support import BRACKET
from trussdsl import library

JsonRpcException = pytest.importorskip("pygls.exceptions").JsonRpcException

OFFICE = """material = S355
catalogue tubes { from = "EN10210 CHS" }
let snow = 2 kN

# Two bars to a tip.
part wedge(reach, rise = 1 m) {
  let half = rise / 2
  node foot[0] (0, 0)
  node foot[1] (0, rise)
  node tip (reach, half)
  group arms { for i in 0..1 { bar foot[i] tip } }
  for i in 0..1 { support foot[i] pinned }
}
"""
MODEL = """use "office.truss"
place left = wedge(2 m, rise = 3 m) at (1, 0)
scenario down { load left.tip (0, -snow) }
"""


@pytest.fixture
def office(editor):
    path = editor.folder / "office.truss"
    path.write_text(OFFICE)
    return path


def marked(text, place):
    return text.replace(place.replace("¦", ""), place, 1)


def test_a_file_that_is_only_meant_to_be_used_is_no_error(editor):
    assert not editor.diagnose(OFFICE, "office.truss")
    assert not editor.diagnose((library.FOLDER / "pratt.truss").read_text("utf-8"), "copy.truss")


def test_a_model_follows_the_unsaved_text_of_a_used_file_and_then_the_disk(editor, office):
    assert not editor.diagnose(MODEL)
    editor.write(OFFICE.replace("let snow", "let ice"), "office.truss")
    editor.until(editor.shown_now)
    assert editor.under(editor.shown_now()[0].range) == "snow"
    editor.close("office.truss")
    editor.until(lambda: not editor.shown_now())
    office.unlink()
    editor.until(editor.shown_now)
    assert "there is no file" in editor.shown_now()[0].message


def test_an_error_in_a_used_part_shows_at_its_place_and_leads_there(editor, office):
    office.write_text(OFFICE.replace("rise / 2", "rise / 0"))
    (error,) = editor.diagnose(MODEL)
    assert error.message == "office.truss:7: division by zero"
    assert editor.under(error.range).startswith("place left")
    inner = error.related_information[0].location
    assert (inner.uri, editor.under(inner.range, "office.truss")) == (office.as_uri(), "0")


def test_a_piece_of_a_model_is_checked_within_it(editor):
    (editor.folder / "whole.truss").write_text(f'let w = 2\n{BRACKET}use "parts/extra.truss"\n')
    piece = "node D (w, 1)\nbar D A\nbar D C\n"
    assert not editor.diagnose(piece, "parts/extra.truss")
    (error,) = editor.diagnose(piece + "bar D Z\n", "parts/extra.truss")
    assert editor.under(error.range, "parts/extra.truss") == "Z"
    assert "w = 2" in editor.hover(marked(piece, "(¦w"), "parts/extra.truss")


@pytest.mark.parametrize(
    ("place", "file", "line"),
    [
        ("off¦ice", "office.truss", 0),
        ("we¦dge", "office.truss", 5),
        ("¦rise", "office.truss", 5),
        ("left.¦tip", "office.truss", 9),
        ("le¦ft.tip", "model.truss", 1),
        ("sn¦ow", "office.truss", 2),
    ],
)
def test_definitions_are_found_across_files(editor, office, place, file, line):
    (found,) = editor.definitions(marked(MODEL, place))
    assert (found.uri, found.range.start.line) == (editor.uri(file), line)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("place we¦dge(1)", "part wedge(reach, rise = 1 m)\n```\n\n```text\nTwo bars to a tip."),
        ("braced left.¦tip", "left.tip at (3, 1.5) m"),
        ("let a = left.¦half", "left.half = 1.5 m"),
        ('use "std:pratt"\nplace p = pr¦att(8, 1)', "Nodes"),
    ],
)
def test_hover_knows_parts(editor, office, typed, expected):
    assert expected in editor.hover(MODEL + typed)


@pytest.mark.parametrize(
    ("typed", "offered", "absent"),
    [
        ('use "¦"', "std:pratt;office.truss", "tubes"),
        ("place ¦", "wedge", "snow"),
        ("place right = ¦", "wedge", "snow"),
        ("place wedge(¦", "reach =;rise =;snow", "half"),
        ("place wedge(rise = 1,\n  ¦)", "reach =", "rise ="),
        ("place wedge(1) ¦", "at;turned", "step"),
        ("bar ¦", "left", "tip"),
        ("bar left.¦", "tip;foot", "left;half"),
        ("let a = left.¦", "half", "snow;sqrt;tip"),
        ("place wedge(1)\nbar ¦", "tip;left", "half"),
        ("if snow > 1 ¦", "and;kN", "snow"),
        ("part p(w, node n) { bar ¦", "n", "w"),
    ],
)
def test_completion_knows_parts(editor, office, typed, offered, absent):
    labels = editor.complete(MODEL + typed).keys()
    assert set(offered.split(";")) <= labels
    assert not set(absent.split(";")) & labels


@pytest.mark.parametrize(("word", "place"), [("tip", "left.¦tip"), ("rise", "¦rise")])
def test_a_rename_reaches_every_model_that_uses_the_file(editor, office, word, place):
    (editor.folder / "jobs").mkdir()
    other = MODEL.replace("office", "../office")
    (editor.folder / "jobs/other.truss").write_text("\ufeff" + other, "utf-8")
    (editor.folder / "unrelated.truss").write_text("let rise = 1\nnode tip (0, rise)")
    texts = {"model.truss": MODEL, "office.truss": OFFICE, "other.truss": other}
    expected = {name: re.sub(f"(?<!to a ){word}", "fresh", text) for name, text in texts.items()}
    assert editor.rename(marked(MODEL, place), "fresh") == expected


def test_a_clash_in_another_model_is_refused(editor, office):
    (editor.folder / "other.truss").write_text(MODEL + "let ice = 1\n")
    with pytest.raises(JsonRpcException, match="clash"):
        editor.rename(marked(OFFICE, "let ¦snow"), "ice", "office.truss")


@pytest.mark.parametrize("typed", ["place ¦pratt(8, 1)", "place pratt(8, 1)\nbraced ¦T[1]"])
def test_a_name_of_the_library_stays(editor, typed):
    with pytest.raises(JsonRpcException, match="standard library"):
        editor.prepare_rename(f'use "std:pratt"\n{typed}')
