import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trussdsl.diagnostics import InputError
from trussdsl.language.parsing.lexer import Lexer
from trussdsl.language.reader import parse_model
from trussdsl.language.source import text_source
from trussdsl.language.writing.formatter import format_source

SAMPLES = sorted((Path(__file__).parents[3] / "samples").glob("*.truss"))
each_sample = pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)


def tidy(text):
    return format_source(text_source(text, "model"))


@each_sample
def test_samples_are_tidy(path):
    text = path.read_text(encoding="utf-8")
    assert tidy(text) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let a=10kN /n+2kg/m^3", "let a = 10 kN / n + 2 kg/m^3"),
        ("let a=- sin (30 °)*b ² -2 ^ - 1", "let a = -sin(30°) * b² - 2^-1"),
        ("node N [i,j](0,-max (1,2))m", "node N[i, j] (0, -max(1, 2)) m"),
        ("for i in 1. .. .5 step-1{ }", "for i in 1. .. .5 step -1 {}"),
        ("case c{heat A - B by-3K}", "case c { heat A-B by -3 K }"),
        ("bar top :A\u00a0B", "bar top: A B"),
        ("truss 'a  # b'#c ", "truss 'a  # b'".ljust(33) + "#c"),
        ("\n\nbars{\n\n#c\n\n\n\tbar A B\n\n }\n\n", "bars {\n  #c\n\n  bar A B\n}"),
        ("a=[\n1,\n# c\n2,\n  ]", "a = [\n  1,\n  # c\n  2,\n]"),
        ("let a   = 1\nlet bb = 2", "let a  = 1\nlet bb = 2"),
        ("let a = 1\nlet bb = 2", "let a = 1\nlet bb = 2"),
        ("# only\n\n# comments", "# only\n\n# comments"),
    ],
)
def test_layout(text, expected):
    assert tidy(text) == tidy(expected) == expected + "\n"


def test_an_empty_file_stays_empty():
    assert tidy("") == tidy("\n \n") == ""


def test_decimal_commas_are_not_made_into_more_areas():
    with pytest.raises(InputError, match="decimal comma"):
        tidy("catalogue rods { areas = [1,5, 2, 2,5] }")


@each_sample
@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.randoms(use_true_random=True))
def test_tidying_is_idempotent_and_keeps_model_and_comments(path, random):
    original = text = path.read_text(encoding="utf-8")
    for token in reversed(list(Lexer(text_source(original, "model")))):
        extras = ["", "", " ", "   ", "\t", "\u00a0"]
        if token.type in ("_NEWLINE", "_OPEN_BRACE", "CLOSE_ROUND"):
            extras += ["\n", "\n\n\n", " # note\n"]
        text = text[: token.span.start] + random.choice(extras) + text[token.span.start :]
    tidied = tidy(text)
    assert tidy(tidied) == tidied
    assert parse_model(tidied) == parse_model(original)
    assert re.sub(r"\s", "", tidied) == re.sub(r"\s", "", text)


@pytest.mark.parametrize(
    ("untidy", "tidy"),
    [
        ("mass  A(1+2)kg", "mass A (1 + 2) kg"),
        ("mass top [ 1 ]454kg", "mass top[1] 454 kg"),
        ("mass from -a+.3*b", "mass from -a + .3 * b"),
        ("limit frequency(k+1)>=3Hz", "limit frequency (k + 1) >= 3 Hz"),
        ("limit  stability under a,b≥3", "limit stability under a, b ≥ 3"),
        ("limit displacement at F[2]from F[1]<=1", "limit displacement at F[2] from F[1] <= 1"),
    ],
)
def test_limits_and_masses_are_spaced(untidy, tidy):
    assert format_source(text_source(untidy, "untidy")) == f"{tidy}\n"
