import itertools

import pytest

from tests.language.snippets import errors_of, model_with


def holds(condition, lets=""):
    model = model_with(f'{lets}\nif {condition} {{ truss "yes" }} else {{ truss "no" }}')
    return model.title == "yes"


@pytest.mark.parametrize(
    "condition",
    [
        "a < b",
        "a <= b < c",
        "a == b or b != c and a >= c",
        "not a > b and not (b == c or (a + 1) * 2 > c)",
        "not not a == 1",
        "a > 0 and b / a > 0.5",
    ],
)
def test_a_condition_means_what_it_does_in_python(condition):
    for a, b, c in itertools.product((0, 1), (0, 1), (1, 3)):
        expected = eval(condition, {"a": a, "b": b, "c": c})
        assert holds(condition, f"let a = {a}\nlet b = {b}\nlet c = {c}") == expected


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("0.1 + 0.2 == 0.3", True),
        ("0.1 + 0.2 > 0.3", False),
        ("12 in == 1 ft", True),
        ("1 mm^4 > 0", True),
        ("999 mm ≥ 1", False),
        ("true != false", True),
    ],
)
def test_rounding_and_units_decide_nothing(condition, expected):
    assert holds(condition) == expected


def test_branches_make_the_truss_that_is_written_out():
    chosen = model_with("""
        for i in 1..3 {
          if i == 1 { let y = 1 } else if i == 2 { let y = 5 }
          else { let y = 7 }
          node N[i] (0, y)
          if i != 2 { length_factor = 2
            bar B N[i] }
          bar A N[i]
        }
        if 1 < 2 { buckling = none }
        if 1 > 2 { bar missing too }""")
    assert chosen == model_with("""
        node N[1] (0, 1)
        node N[2] (0, 5)
        node N[3] (0, 7)
        bars { length_factor = 2
          bar B N[1] }
        bar A N[1]
        bar A N[2]
        bars { length_factor = 2
          bar B N[3] }
        bar A N[3]
        buckling = none""")


def test_a_let_that_ends_with_its_branch_is_pointed_out():
    (warning,) = model_with("let d = 1\nif d > 0 { let d = 2 }").warnings
    assert "ends with its block" in warning.message


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("if 1 m < 1 kg { }", "cannot compare a length and a mass"),
        ("let a = 1\nif a = 1 { }", "compared with `==`"),
        ("let a = 1\nif a { }", "a comparison such as"),
        ("else { }", "follows no `if`"),
        ("vary h in 1..2\nif h > 1 { }", "cannot reach an `if`"),
        ("if 1 < 2 { let y = 1 }\nnode C (0, y)", "unless every branch"),
        ("let n = 3\nrequire n > 4", "`n > 4` does not hold"),
        ('let n = 3 m\nrequire n > 4 "too short"', "`n` is 3 m"),
        ("for i in 1..2 { if i == 2 { for j in 1..1e9 { let k = j } } }", "limit of 2,000,000"),
    ],
)
def test_a_slip_is_one_error(lines, words):
    (error,) = errors_of(lines)
    assert words in str(error)


WORDS = "if else use part place require and or not at turned true round exp ln s h km sec rpm"


@pytest.mark.parametrize("word", WORDS.split())
def test_no_word_is_reserved(word):
    def model(name):
        return model_with(f"""
            let {name} = 2
            node {name} (0,
              {name} m)
            group {name} {{ bar {name}: B {name} }}
            for {name} in 1..1 {{ mass B {name} kg }}
            case {name} {{ load {name} (0, -4 kN/{name}) }}
            scenario {name} = 2 * {name}""")

    named, plain = model(word), model("w")
    assert named.nodes[2].position == plain.nodes[2].position
    assert named.scenarios[1].terms[0][1].loads == plain.scenarios[1].terms[0][1].loads
    assert holds(f"{word} == 2 and 1 < {word}", f"let {word} = 2")
