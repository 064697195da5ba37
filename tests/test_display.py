import pickle
import subprocess
import sys

import pytest

import trussdsl
from tests.support import ROOT, SAMPLES

SHOW = """
import pickle, sys
model, result = pickle.load(sys.stdin.buffer)
assert "trussdsl.pictures" not in sys.modules
print("<svg" in model._repr_svg_(), result._repr_html_()[:4])
"""


def test_a_model_and_a_result_show_themselves_however_they_arrive():
    pytest.importorskip("matplotlib")
    model = trussdsl.load(SAMPLES / "three_bar.truss")
    sent = pickle.dumps((model, trussdsl.solve(model, work_limit=0.05)))
    run = subprocess.run([sys.executable, "-c", SHOW], input=sent, capture_output=True, cwd=ROOT)
    assert run.stdout.split() == [b"True", b"<img"], run.stderr.decode()
