import pytest

MODEL = """let a = 1
node a (0, 0)
node N[1] (1, 0)
node N[2] (2, 0)
group a { bar a N[1] }
case a { load a (a, 0) }
for a in 1..a {
"""


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("}\nlet b = ¦a", [0]),
        ("let b = ¦a }", [6]),
        ("bar N[1] ¦a }", [1]),
        ("bar a ¦N[2] }", [3]),
        ("bar a ¦N[a] }", [2, 3]),
        ("}\ncase b { heat ¦a by 3 }", [4]),
        ("}\nscenario s = ¦a * a", [0]),
        ("}\nscenario s = a * ¦a", [5]),
        ("}\nlet b = 2 kPa*¦a", [0]),
        ("bar ) oops\nbar N[1] a¦", [1]),
        ("bar a ¦nowhere }", []),
    ],
)
def test_a_name_leads_to_its_own_kind_and_scope(editor, typed, lines):
    assert [each.range.start.line for each in editor.definitions(MODEL + typed)] == lines
