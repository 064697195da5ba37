from tests.review.bracket import topics, warnings

SHALLOW = "node b (0, size)", "node b (0, 0.1)", "-10", "-P", "let size", "let P = 30\nlet size"


def test_a_bar_that_turns_far():
    (warning,) = warnings(*SHALLOW, "P = 30", "P = 150")
    tie = (4 + 0.01) ** 0.5
    sag = 150e3 * (20**2 * 2 + (tie / 0.1) ** 2 * tie) / (210e9 * 1e-3)
    assert f"moves {sag:.2f} m" in warning.message and f"{sag / 2:.2f} rad" in warning.message
    assert topics(*SHALLOW) == []


def test_bars_that_fold_are_questioned_sooner():
    rafters = "node b (0, size)", "node b (4, 0)", "node c (size, 0)", "node c (2, -0.1)"
    (warning,) = warnings(*rafters, "-10", "-100")
    assert "bars strut and tie changes by 0.19 rad" in warning.message  # P / (EA sin²)
    assert topics(*rafters) == []
