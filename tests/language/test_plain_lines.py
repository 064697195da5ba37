"""The short cut for plain lines against the grammar, and the grammar's kept tables."""

import random

import lark
import pytest

from trussdsl.diagnostics import InputError, Source
from trussdsl.language.parsing import lexer, parser, tables
from trussdsl.language.parsing.plain_lines import SkippingLexer

WORDS = [
    *("A", "n12", "7", "2e3", "_", "T[3]", "T[1, -2]", "T[1,2.5]", "x", "pinned", "m", "in", "by"),
    *("step", "normal", "spring", "along", "on", "over", "within", "if", "else", "and", "or"),
    *("not", *lexer.STATEMENT_WORDS[:12], *lexer.LOAD_CLAUSES, *lexer.LIMIT_CLAUSES),
]
NUMBERS = ["0", "-0", "12", "-1.5", "007", "1e3", "2.5E-07", "1e999"]
OTHER_LINES = ["", "  # a {", "}", "group g {", "{", "let a = (1 +", "E = 1,", "else {", "oops"]
SLIPS = [*' \t\n\f\x1c#{}()[],.:=-+*eE_09"é²\u00a0\u2212\u2028', "..", " kN", "\n\n{", ""]


def line(rng):
    a, b, c = rng.choices(WORDS, k=3)
    vector = rng.choice([",", ", "]).join(rng.choices(NUMBERS, k=rng.randint(1, 3)))
    unit = rng.choice(["", "", " m", " mm", " in", " kN", " kip", " kips", " step"])
    plain = [
        f"node {a} ({vector}){unit}",
        f"load {a}({vector}){unit}",
        f"load {a} ({vector}){unit}",
        f"bar {a} {b}",
        f"bar {a}: {b}  {c}",
        f"support {a} {rng.choice(['pinned', 'x', 'y z', b])}",
    ]
    return rng.choice(["", "  ", "\t"]) + rng.choice(plain) + rng.choice(["", "", " ", " # }"])


def text_of(rng):
    lines = [line(rng) if rng.random() < 0.95 else rng.choice(OTHER_LINES) for _ in range(3)]
    text = rng.choice(["\n{}\n", "\n{}", "case c {{\n{}\n}}\nbar A B\n"]).format("\n".join(lines))
    for _ in range(rng.choice([0, 0, 1, 2])):
        place = rng.randrange(len(text))
        text = text[:place] + rng.choice(SLIPS) + text[place + rng.randint(0, 1) :]
    return text


def outcome(source):
    """As text, since tuples of different classes may be equal."""
    try:
        return repr(parser.parse_file(source))
    except InputError as error:
        return error.diagnostics


def test_it_gives_the_same_trees_and_the_same_errors_as_the_grammar(monkeypatch):
    rng, taken, real = random.Random(0), [], SkippingLexer.plain_lines
    sources = [Source("text", text_of(rng)) for _ in range(800)]

    def counted(self):
        lines = real(self)
        taken.extend(lines.statements if lines else ())
        return lines

    monkeypatch.setattr(SkippingLexer, "plain_lines", counted)
    quick = [outcome(source) for source in sources]
    monkeypatch.setattr(SkippingLexer, "plain_lines", lambda self: None)
    for source, found in zip(sources, quick, strict=True):
        assert found == outcome(source), source.text
    assert len(taken) > 2 * len(sources)
    assert {type(each).__name__ for each in taken} == {"Node", "Bar", "Load", "Support"}
    assert 0.3 < sum(isinstance(each, str) for each in quick) / len(quick) < 0.8


def grammar(word):
    return f'file: "{word}" -> words\nparameter: "p" -> words\n'.encode()


def test_kept_tables_are_used_unless_stale_or_damaged(tmp_path, monkeypatch):
    path = tmp_path / "cache" / "tables.lark"
    tables.kept_parser(grammar("a"), path)
    with monkeypatch.context() as patch:
        patch.setattr(lark.Lark, "__init__", lambda *_, **__: pytest.fail("built again"))
        assert tables.kept_parser(grammar("a"), path).parse("a", "file") == ()
    assert tables.kept_parser(grammar("b"), path).parse("b", "file") == ()
    path.write_bytes(damaged := path.read_bytes()[:-9])
    assert tables.kept_parser(grammar("b"), path).parse("b", "file") == ()
    assert path.read_bytes() != damaged
    assert list(path.parent.iterdir()) == [path]


def test_tables_that_cannot_be_kept_are_built(tmp_path):
    (tmp_path / "file").touch()
    assert tables.kept_parser(grammar("a"), tmp_path / "file" / "x").parse("a", "file") == ()
