"""The report, as headless Chromium shows it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import trussdsl
from tests.pictures.subjects import HOSTILE, SPRING, checked, hostile_model, uniform_design
from tests.support import BRACKET, SAMPLES

pytest.importorskip("plotly")

from trussdsl.pictures import report_data
from trussdsl.pictures.report import write_report

CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs `chromium` on PATH")

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --virtual-time-budget=3000 --dump-dom"""

# Uses the page as a reader would, and writes down what it saw.
READER = """<script>setTimeout(async () => {
  const texts = (query) => [...document.querySelectorAll(query)].map((e) => e.textContent);
  const names = () => texts("#members tbody tr:first-child td:first-child");
  const seen = { drawn: byId("view").dataset.drawn, atFirst: names() };
  for (const order of ["rising", "falling"]) {
    document.querySelector("#members th button").click();
    seen[order] = names();
  }
  byId("scenario").selectedIndex = byId("scenario").length > 1 ? 1 : 0;
  byId("scenario").dispatchEvent(new Event("change"));
  seen.caption = byId("caption").textContent;
  seen.marks = document.querySelectorAll("#view .js-line, #view .gl-container canvas").length;
  seen.labels = texts("#view .textpoint");
  const firstNode = { curveNumber: byId("view").data.length - 1, pointNumber: 0 };
  if (!spatial) Plotly.Fx.hover("view", [firstNode]);
  seen.hover = texts("#view .hovertext");
  byId("find").value = "no such bar";
  byId("find").dispatchEvent(new Event("input"));
  dispatchEvent(new Event("beforeprint"));
  seen.printedBars = names().length;
  seen.printedNote = byId("shown").textContent;
  seen.stillFolded = document.querySelectorAll("details:not([open])").length;
  seen.printedLines = document.querySelectorAll("#view .js-line").length;
  seen.modes = [...document.querySelectorAll(".modes svg")].map((svg) => svg.clientWidth);
  seen.injected = Boolean(byId("injected"));
  document.body.replaceChildren(Object.assign(document.createElement("output"),
    { textContent: JSON.stringify(seen) }));
}, 500)</script>"""


def seen_in_browser(tmp_path, model, result):
    page = tmp_path / "report.html"
    write_report(model, result, page)
    with page.open("a") as stream:
        stream.write(READER)
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    flags = [*FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * as_root]
    shown = subprocess.run(
        [CHROMIUM, *flags, page.as_uri()], capture_output=True, encoding="utf-8", timeout=120
    )
    found = re.search("<body><output>(.*)</output>", shown.stdout)
    assert found, shown.stderr
    return json.loads(html.unescape(found[1]))


def test_a_plane_truss_with_hostile_names(tmp_path):
    model = hostile_model()
    seen = seen_in_browser(tmp_path, model, trussdsl.check(model, uniform_design(model)))
    assert seen["drawn"] and seen["marks"] and not seen["injected"]
    assert seen["rising"] == [f"strut{HOSTILE}", f"tie{HOSTILE}"] == seen["falling"][::-1]
    assert f"Scenario down{HOSTILE}" in seen["caption"]
    assert f"A{HOSTILE}" in seen["labels"]
    assert f"A{HOSTILE}" in seen["hover"][0]


def test_a_space_truss(tmp_path):
    model = trussdsl.load(SAMPLES / "twenty_five_bar.truss")
    result = trussdsl.check(model, uniform_design(model))
    seen = seen_in_browser(tmp_path, model, result)
    assert seen["drawn"] and seen["marks"] and seen["printedLines"]
    assert seen["printedBars"] == 25
    assert seen["atFirst"][0] == result.governing[0].name
    assert seen["atFirst"] != seen["rising"] == seen["falling"][::-1]


def test_a_print_unfolds_everything_and_says_what_it_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setattr(report_data, "MOST_PRINTED", 1)
    model = trussdsl.parse(BRACKET + "for i in 1..45 { scenario s[i] { load C (0, -i) } }")
    seen = seen_in_browser(tmp_path, model, trussdsl.check(model, uniform_design(model)))
    assert (seen["stillFolded"], seen["printedBars"]) == (0, 1)
    assert "Left out of this print: the last 1 in falling order" in seen["printedNote"]


def test_a_truss_that_only_vibrates(tmp_path):
    seen = seen_in_browser(tmp_path, *checked(SPRING))
    assert seen["drawn"] and seen["marks"] and seen["atFirst"] == ["A-B"]
    assert "Rings are masses" in seen["caption"]
    assert seen["modes"][0] > 100
