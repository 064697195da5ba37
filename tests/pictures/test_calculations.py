import html
import math
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import trussdsl
from tests.pictures.subjects import BENT, PROP, SPRING, checked, hostile_model, uniform_design
from tests.support import BRACKET, SAMPLES
from trussdsl.cli.main import main
from trussdsl.codes.steps import Calculation, Step
from trussdsl.model.fingerprint import fingerprint
from trussdsl.pictures.calculations.contents import calculations
from trussdsl.pictures.calculations.document import Figure, Heading, Paragraph, Table, steps
from trussdsl.pictures.calculations.html import as_html
from trussdsl.pictures.calculations.pdf import as_pdf
from trussdsl.pictures.response import judge_again, response_of

MARKUP = '#panic("x") ] $a$ *b* @c <d> \\ `e`'


def document_of(model, result):
    judged = judge_again(model, result) if result.bars else None
    return calculations(model, result, judged, fingerprint(model))


def rows_of(document):
    return [tuple(row) for part in document.blocks if isinstance(part, Table) for row in part.rows]


def text_of(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("needs `pdftotext` on PATH")
    read = subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True
    )
    return read.stdout.decode()


def squeezed(words):
    return re.sub(r"[\s\u200b\xad]", "", words)


def test_both_renderers_print_every_word():
    pytest.importorskip("typst")
    document = document_of(*checked(BENT + 'project = "Mill"\njob = "7"\nrevision = "C"'))
    page = squeezed(html.unescape(re.sub("<[^>]*>", "", as_html(document))))
    paper = squeezed(text_of(as_pdf(document)))
    prose = [part.text for part in document.blocks if isinstance(part, Heading | Paragraph)]
    for words in [*prose, *(cell for row in rows_of(document) for cell in row)]:
        assert squeezed(words) in page and squeezed(words) in paper
    assert paper.count("job7·revisionC") == paper.count("Page") > 3


def test_names_stay_text_on_paper():
    pytest.importorskip("typst")
    model = replace(
        hostile_model(), title=MARKUP, project=(("project", "梁\x1b"), ("job", "9" * 200))
    )
    document = document_of(model, trussdsl.check(model, uniform_design(model, 0)))
    paper = squeezed(text_of(as_pdf(document)))
    for name in (MARKUP, model.bars[0].name, "[U+6881]\\x1b", "9" * 200):
        assert squeezed(name) in paper
    for figure in (part for part in document.blocks if isinstance(part, Figure)):
        tags = {element.tag.split("}")[1] for element in ElementTree.fromstring(figure.svg).iter()}
        assert tags <= {"svg", "path", "rect", "text"}


def test_every_input_is_stated():
    rows = rows_of(document_of(*checked(BENT)))
    assert {
        ("Along the bar", "(0; -2) kN/m", "beam"),
        ("Force at 1 m from the start", "(0; -6) kN", "beam"),
        ("Force", "(0; -7) kN", "D"),
        ("On the section's width", "(1; 0) kPa", "A-D"),
        ("Made too short", "0.1 mm", "rising"),
        ("B", "y, by a spring of 5,000 kN/m"),
        ("floor", "0.00", "-21.00"),
    } <= set(rows)


def test_the_command_lists_every_failure_first(tmp_path):
    pytest.importorskip("typst")
    (tmp_path / "m.truss").write_text(PROP.replace("-1000", "-3000"))
    assert main(["report", str(tmp_path / "m.truss"), "-o", str(tmp_path / "c.PDF")]) == 1
    first, second, *_ = map(squeezed, text_of((tmp_path / "c.PDF").read_bytes()).split("\f"))
    result = trussdsl.check(trussdsl.load(tmp_path / "m.truss"))
    assert "Fails." in first and "Approvedby" in first and len(result.violations) > 1
    assert all(squeezed(limit.text) in second for limit in result.violations)


@pytest.mark.parametrize("status", ["valid", "infeasible", "no_design"])
def test_nothing_passes_without_a_design(status):
    model = trussdsl.parse(BRACKET)
    document = document_of(model, replace(trussdsl.check(model), status=status))
    assert not [part for part in document.blocks if getattr(part, "tone", "") == "good"]


def test_a_truss_that_only_vibrates():
    document = document_of(*checked(SPRING))
    assert Heading("Frequencies", 1) in document.blocks and ("1", "16.75") in rows_of(document)


def test_a_large_model_works_out_few_groups_but_each_section():
    model = trussdsl.load(SAMPLES / "mast.truss")
    model = replace(model, bars=tuple(replace(bar, group=None) for bar in model.bars))
    design = uniform_design(model)
    design["bars"][-1] = uniform_design(model, -2)["bars"][-1]
    document = document_of(model, trussdsl.check(model, design))
    worked = [p.text for p in document.blocks if isinstance(p, Heading) and ": " in p.text]
    assert len(worked) < 40 < len(model.bars)
    assert f"Bar {model.bars[-1].name}: {design['bars'][-1]['section']}" in worked


def test_a_strut_can_be_followed_from_its_printed_numbers():
    rows = rows_of(document_of(*checked(PROP)))
    start = next(k for k, row in enumerate(rows) if row[0].startswith("section = CHS 219.1x10"))
    printed = " ".join(cell for row in rows[start : start + 30] for cell in row[:3:2])

    def value(symbol):
        return float(re.search(rf" {symbol} = ([0-9.,]+)", printed)[1].replace(",", ""))

    squash = value("A") * value("fy")
    slenderness = math.sqrt(squash * value("Lc") ** 2 / (math.pi**2 * value("E") * value("I")))
    phi = (1 + value("α") * (slenderness - 0.2) + slenderness**2) / 2
    chi = 1 / (phi + math.sqrt(phi**2 - slenderness**2))
    assert value("χ") == pytest.approx(chi, rel=1e-3)
    assert value("η") == pytest.approx(1e3 * value("NEd") / (chi * squash), rel=2e-3)


def test_what_rounding_leaves_of_a_zero_is_printed_as_zero():
    numbers = "0.0000000000000000036283 kNm + 2.1684e-16 mm + 0.00012 + 1.5e-05 + 2.1e+18"
    (row,) = steps(Calculation("", (Step("moment", "M", 1.8e-18, "kNm", "x", numbers),), 0)).rows
    assert row[1:3] == ("x = 0 kNm + 0 mm + 0.00012 + 1.5e-05 + 2.1e+18", "M = 0 kNm")


def test_slenderness_is_given_beside_its_limit():
    rows = rows_of(document_of(*checked("max_slenderness = 400\n" + PROP)))
    row = next(row for row in rows if row[0] == "bar brace, slenderness")
    assert f"{7000 / (math.hypot(60.3, 52.3) / 4):.4g} of 400" in row


def test_a_bar_that_fails_only_in_bending_is_shown_to_fail():
    model, result = checked(BENT.replace("(0, -2) kN/m", "(0, -9) kN/m"))
    assert [(limit.kind, limit.name) for limit in result.violations] == [("bending", "beam")]
    assert response_of(model, result).failing(None).tolist() == [k == 2 for k in range(6)]
    blocks = document_of(model, result).blocks
    after = blocks[blocks.index(Heading("Bar beam, axial force with bending", 3)) :]
    assert (after[2].style, after[3].lead) == ("steps", "FAILS:")


def test_long_workings_are_kept_for_the_groups_that_matter():
    model = trussdsl.load(SAMPLES / "angle_tower.truss")
    bars = [{"name": bar.name, "section": "L 100x100x10"} for bar in model.bars]
    result = trussdsl.check(model, {"bars": bars})
    document = document_of(model, result)
    headings = [part for part in document.blocks if isinstance(part, Heading)]
    worked = {part.text.removeprefix("Bar ") for part in headings if part.level == 3}
    groups = {bar.group for bar in result.bars if any(w.startswith(bar.name) for w in worked)}
    busy = {bar.group for bar in result.bars if bar.utilisation >= 0.5}
    assert busy and busy < groups and len(groups) <= 4
    assert sum(part.text.startswith("Group ") for part in headings) == 9
    assert ("wind (x, y, 0) * 0.9 kPa drag 2",) in rows_of(document)
