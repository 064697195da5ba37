from tests.review.bracket import edited, topics, warnings

UPRIGHT = edited(
    *("(0, 0)", "(0, 0, 0)", "(0, size)", "(0, size, 0)", "(size, 0)", "(size, 0, 0)"),
    *("scenario s { load c (0, -10) }", "support c z\nscenario s { load c (0, -10, 0) }"),
)


def test_selfweight_across_a_plane_truss():
    (warning,) = warnings("load c", "selfweight\nload c", text=UPRIGHT)
    assert warning.topic == "load_on_support" and "`up = y`" in warning.hint
    assert topics("load c", "selfweight\nload c", "let", "up = y\nlet", text=UPRIGHT) == []


def test_loads_along_what_is_held():
    assert topics("load c", "load a") == ["load_on_support"]
    assert topics("(0, -10, 0)", "(0, 0, -10)", text=UPRIGHT) == ["load_on_support"]
    assert topics("load c (0, -10)", "load c (0, -10)\nload a (0, -20)") == []
