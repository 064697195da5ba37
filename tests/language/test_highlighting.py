import json
import re
from pathlib import Path

from trussdsl.language.limits.kinds import KINDS
from trussdsl.language.parsing.lexer import STATEMENT_WORDS, Lexer
from trussdsl.language.source import text_source
from trussdsl.model.units import MOTION_UNITS, UNITS

GRAMMAR = Path(__file__).parents[2] / "grammar"
RULES = json.loads((GRAMMAR / "truss.tmLanguage.json").read_text(encoding="utf-8"))["repository"]
STATEMENTS = RULES["statements"]["patterns"]
VALUES = RULES["values"]["patterns"]


def test_every_statement_is_highlighted_but_no_property_of_its_name():
    for word in (*STATEMENT_WORDS, "catalog"):
        assert any(re.match(rule["begin"], f"  {word.upper()} x") for rule in STATEMENTS), word
        assert not any(re.match(rule["begin"], f"{word} = x") for rule in STATEMENTS), word


def test_every_inner_keyword_is_highlighted():
    declared = re.findall(r"%declare (.*)", (GRAMMAR / "truss.lark").read_text(encoding="utf-8"))
    terminals = {name for name in " ".join(declared).split() if name.startswith("_")}
    symbols = {
        token.type for token in Lexer(text_source("heat A-B[^]..=<=:,{}\nmass a.A 1", "symbols"))
    }
    rules = [*VALUES, *(inner for rule in STATEMENTS for inner in rule["patterns"])]
    keywords = [rule["match"] for rule in rules if rule.get("name") == "keyword.other.truss"]
    assert "_STEP" in terminals - symbols
    for terminal in terminals - symbols:
        assert any(
            re.search(pattern, f" {terminal.rpartition('_')[2]} ") for pattern in keywords
        ), terminal


def test_every_kind_of_limit_is_highlighted():
    (rule,) = (rule for rule in STATEMENTS if re.match(rule["begin"], "limit x"))
    for word in ("total", *(word for kind in KINDS for word in (kind.word, *kind.spellings))):
        assert re.fullmatch(rule["patterns"][0]["match"], word), word


def test_every_unit_is_highlighted():
    assert {*UNITS, *MOTION_UNITS} <= set(re.findall(r"\w+", json.dumps(VALUES)))
