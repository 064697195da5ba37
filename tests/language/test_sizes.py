import pytest

from tests.language.snippets import errors_of, model_with
from trussdsl.language.sizes import MAX_NESTING, MAX_REPORTS

TOO_LARGE = {
    "one loop": "for i in 0..1e12 { node N[i] (i, 1) }",
    "empty body": "for i in 0..1e300 step 1e-300 { }",
    "nested": "for i in 1..2000 { for j in 1..2000 { } }",
    "dependent": "for i in 0..1e5 { let n = i^3\n for j in 0..n { } }",
    "deep": "for i in 1..2 { " * 30 + "}" * 30,
    "long statement": "for i in 1..1e5 { let a = " + "+".join("i" * 2000) + " }",
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_too_large_a_model_is_refused_before_it_is_unrolled(name):
    (error,) = errors_of(TOO_LARGE[name])
    assert "limit of 2,000,000" in error.message


def test_the_sections_of_all_catalogues_count_together():
    (error,) = errors_of("for i in 1..1000 { catalogue c[i] { areas = [1..50000] } }")
    assert "limit of 100,000 sections" in error.message


@pytest.mark.parametrize("lines", ["let a = " + "(" * 5000, "bars {" * 5000], ids=["(", "{"])
def test_too_deep_nesting_is_refused(lines):
    (error,) = errors_of(lines)
    assert f"limit of {MAX_NESTING}" in error.message


def test_the_deepest_nesting_allowed_fits_the_stack():
    value = "0 + 1 * -abs(1^-" * MAX_NESTING + "1" + ")^1" * MAX_NESTING
    loops = "for i in 1..1 { " * MAX_NESTING
    assert model_with(f"{loops}let a = {value}{'}' * MAX_NESTING}").warnings == ()


@pytest.mark.parametrize("line", ["nod A", "let a{0} = b{0}", "bar A Z{0}"])
def test_errors_are_capped(line):
    errors = errors_of("\n".join(line.format(number) for number in range(3 * MAX_REPORTS)))
    assert len(errors) == MAX_REPORTS + 1
    assert f"more than {MAX_REPORTS} errors" in errors[-1].message
