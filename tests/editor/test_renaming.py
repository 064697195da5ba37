import re

import numpy as np
import pytest

import trussdsl
from tests.support import BRACKET, SAMPLES
from trussdsl.editor.files import Files, is_standard
from trussdsl.editor.names import names_of
from trussdsl.language.source import read_source
from trussdsl.problem.build import build_problem

JsonRpcException = pytest.importorskip("pygls.exceptions").JsonRpcException


# Each `§` marks a word that changes; the cursor is at the first.
@pytest.mark.parametrize(
    "text",
    [
        'let §m = 2 m  # m\nnode m (§m, 3 m) \ntruss "m"\nlet b = §m * 1 kN/m',
        "let §a = 2 m\nlet b = 3 kPa*§a*§a + 1 kPa*§a^2 + 1 kPa*§a²\nlet aa = §a",
        "let §i = 1\nfor i in 1..§i { let b = i }\nlet c = §i",
        "for §i in 1..2 { node N[§i] (§i, 0) }\nfor i in 1..2 { node M[i] (i, 1) }",
        "node §x (0, 0)\nsupport §x x\nlimit displacement x at §x <= 1",
        "node §load (0, 0)\ncase load { load §load (0, 1) }",
        "node §T[1] (0, 0)\nnode T (0, 1)\nbar T §T[1]",
        "node §T[1] (0, 0)\nconnect within 2 among §T",
        "case §snow { exclusive = snow\naction = snow }\nlet snow = 2\nscenario s = snow * §snow",
        "case §1 { selfweight }\nscenario s = 1 * §1",
        "let §nodes = 1\ncase c { load along top (0, §nodes) at nodes }",
        "let §en1993 = 1\ncode = en1993\nlength_factor = §en1993",
        "let §sin = 1\nlet b = sin(§sin)",
        "material §S355 { grade = S355 }\nmaterial = §S355",
        "group §top { bar A B }\nnode top (0, 0)\ncase c { load along §top, top-A (0, 1) }",
        "let §h[1] = 1\nfor i in 1..2 { let §h[2] = 2\nlet b = §h[i] }",
        "\ufefflet §é = 1\r\nlet 𠮷 = §e\u0301 + §é\r\n",
        "let §a = 1\nbar ) oops\nlet b = §a",
        "let §a = 1\nlet f(a, b = a) = a * b\nlet g(x) = §a * f(x)\nlet a(x) = a(§a)",
        "let §f(x) = x\nlet f = §f(1)",
        "if 1 > 0 { let §d = 1 } else if 2 > 1 { let §d = 2 } else { let §d = 3 }\nlet e = §d",
        "let §d = 1\nif §d > 0 { let d = 2 } else { let d = 3 }\nrequire not §d < 0",
        "part p(§w, h = §w) { let a = §w }\nlet w = 1\nplace p(§w = w)",
        "part p { node A (§late, 0) }\nlet §late = 1\nplace p",
        "part p { let §k = 1 }\nplace p\nlet a = §k\nlet k = 2\nlet b = k",
        "part p { node §A (0, 0) }\nnode A (1, 1)\nplace f[1] = p\nbar A f[1].§A",
        "node §A (0, 0)\npart p(node A) { support A x }\npart q { support §A y }\nplace p(§A)",
        "part p(node §n) { bar §n[1] §n[2] }\nplace p(§n = n)",
        "part p { node §T (0, 0) }\npart q(part o) { braced o.§T }\nplace a = p\nplace q(a)",
        "part i { braced §A }\npart o { node §A (0, 0)\nplace i }\nplace x = o\nnode A (1, 1)",
        "part p { group §g[1] { bar A B } }\nplace a = p\ngroup a.§g { length_factor = 2 }",
        "place §a[1] = p\nlet a = §a[1].k\ngroup §a.g { length_factor = a }",
        'let §span = 8\nuse "std:pratt"\nplace pratt(span = §span, depth = §span / 8)',
    ],
)
def test_only_the_one_thing_changes(editor, text):
    renamed = editor.rename(text.replace("§", "¦", 1).replace("§", ""), "fresh")
    assert renamed == {"model.truss": re.sub("§[a-zA-Z0-9é\u0301]+", "fresh", text)}


@pytest.mark.parametrize(
    ("text", "word", "reason"),
    [
        ("let ¦a = 1\nlet b = 2", "b", "clash"),
        ("let ¦a = 1\nfor i in 1..2 { let b = a }", "i", "clash"),
        ("let ¦a = 1\nlet b = pi", "pi", "clash"),
        ("let ¦a = 1 m\nlet b = 2 kPa*a", "m", "clash"),
        ("let ¦a = 1\nlet b = 1e-5 / K", "K", "clash"),
        ("material ¦a { grade = S235 }\nmaterial = S355", "S355", "clash"),
        ("case ¦a { selfweight }\nlet b = 2\nscenario s = a * b", "b", "clash"),
        (BRACKET.replace("node B", "node ¦B"), "C", "clash"),
        ("let ¦a = 1\nlet b = 2 KN" + BRACKET, "KN", "would break"),
        ("let ¦a = 1", "two words", "is no name"),
        ("let ¦a = 1", "", "is no name"),
        ("let ¦a = 1", "2a", "digit"),
        ("let ¦a = 1\nlet b = a +", "c", "syntax error at model.truss:2"),
        ("let a = 1 ¦m", "b", "no name here"),
    ],
)
def test_what_would_change_the_model_is_refused(editor, text, word, reason):
    with pytest.raises(JsonRpcException, match=reason):
        editor.rename(text, word)


def test_only_a_defined_name_is_offered(editor):
    assert editor.prepare_rename("node ap¦ex[1] (0, 0)") == "apex"
    for text in ("no¦de A (0, 0)", "let a = 1 ¦m", "material = S3¦55", "let a = 1  # ¦a"):
        assert editor.prepare_rename(text) is None


def arrays_of(text):
    problem = build_problem(trussdsl.parse(text))
    return {name: value for name, value in vars(problem).items() if isinstance(value, np.ndarray)}


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.truss")), ids=lambda path: path.stem)
def test_a_sample_means_the_same_with_all_its_names_changed(sample):
    """All at once, and so not through the protocol, which would read it again for each."""
    source = read_source(sample)
    text, words = source.text, {}
    mentions = [each for each in names_of(source, Files((), ())).mentions if each.symbols]
    own = [each for each in mentions if not is_standard(each.all_definitions()[0].file)]
    for mention in sorted(own, key=lambda each: -each.span.start):
        word = words.setdefault(mention.symbols[0], f"{mention.word}_{len(words)}")
        text = text[: mention.span.start] + word + text[mention.span.end :]
    before, after = arrays_of(source.text), arrays_of(text)
    assert len(words) > 3 and len(before) > 5
    np.testing.assert_equal(after, before)
