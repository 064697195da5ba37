import json
from dataclasses import replace

import pytest

import trussdsl
from tests.support import BRACKET
from trussdsl.api.verifying import verify
from trussdsl.cli.main import main
from trussdsl.formulations.milo import Milo
from trussdsl.formulations.statics import Statics
from trussdsl.theorems import subject

TEXT = BRACKET + "scenario sideways { load C (-25, 0) }\n"
DESIGN = {"bars": [{"name": "strut", "area": 21e-4}, {"name": "tie", "area": 3e-4}]}


def outcomes(text=TEXT, design=DESIGN):
    return {f.name: f for f in verify(trussdsl.parse(text), design, seed=1, examples=15).findings}


def failures(findings):
    return {name for name, finding in findings.items() if finding.outcome == "failed"}


def test_everything_holds_for_a_sound_design():
    findings = outcomes()
    assert [finding.outcome for finding in findings.values()] == ["held"] * 6
    assert findings["convex combinations, by the program"].examples == 15


def test_a_continuous_design_is_verified_too():
    design = trussdsl.solve(trussdsl.parse(TEXT), method="nlp")
    assert {finding.outcome for finding in outcomes(design=design).values()} == {"held"}


def test_a_model_with_no_scenario_is_verified_as_far_as_it_can_be():
    text = BRACKET.replace("scenario down { load C (0, -30) }", "mass C 500\nlimit frequency <= 40")
    model = trussdsl.parse(text)
    verification = verify(model, DESIGN, seed=1, examples=15)
    assert [each.outcome for each in verification.findings] == ["held"] * 3 + ["does not apply"] * 3
    assert any("ray scaling does not hold" in notice for notice in verification.notices)


def test_an_overloaded_design_is_caught():
    findings = outcomes(TEXT.replace("-30", "-40"))
    assert "bar strut, buckling under down" in findings["the design is feasible"].detail
    assert [finding.outcome for finding in findings.values()] == ["failed", "does not apply"]


def test_a_formulation_with_wrong_equilibrium_is_caught_shrunk_and_repeatable(monkeypatch):
    honest = Statics.equalities
    monkeypatch.setattr(Statics, "equalities", lambda s, names, rhs: honest(s, names, 0.9 * rhs))
    findings = outcomes()
    assert failures(findings) == {name for name in findings if "program" in name}
    assert findings["ray scaling, by the program"].detail.startswith("all areas times 1:")
    assert findings["convex combinations, by the program"].detail.startswith("0.5 * down + 0.5")
    assert outcomes() == findings


def test_a_formulation_that_forgets_buckling_is_caught(monkeypatch):
    def forgetful(problem, *arguments):
        return Milo(replace(problem, compression=problem.tension), *arguments)

    monkeypatch.setattr(subject, "Milo", forgetful)
    assert failures(outcomes()) == {"the program refuses an overload"}


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        (BRACKET, "convex combinations, by analysis", "only one scenario"),
        (TEXT + "limit displacement under down <= 1", "convex combinations, by analysis", "limits"),
        (
            TEXT.replace(", 30]", "]"),
            "ray scaling, by analysis",
            "strut has its catalogue's largest",
        ),
    ],
)
def test_a_theorem_whose_conditions_fail_does_not_apply(text, name, reason):
    finding = outcomes(text)[name]
    assert finding.outcome == "does not apply"
    assert reason in finding.detail


def test_the_command_solves_first_and_sets_its_exit_status(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.truss").write_text(TEXT)
    assert main(["verify", "model.truss", "--json", "--seed", "5", "--examples", "3"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["status"], report["seed"]) == ("passed", 5)
    (tmp_path / "model.truss").write_text(TEXT.replace("-30", "-300"))
    assert main(["verify", "model.truss"]) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["model.truss"]
