import json
import os
import subprocess

import pytest

from tests.support import BRACKET, command

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")

FAULTS = [("full", 2), ("pipe", 141), ("closed", 2)]


@pytest.fixture(autouse=True)
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    (tmp_path / "m.truss").write_text(BRACKET)


def broken(fault, descriptors, *arguments):
    def prepare():
        reading, writing = os.pipe()
        os.close(reading)
        target = os.open("/dev/full", os.O_WRONLY) if fault == "full" else writing
        for descriptor in descriptors:
            os.close(descriptor) if fault == "closed" else os.dup2(target, descriptor)

    return subprocess.run(
        command(*arguments), capture_output=True, text=True, preexec_fn=prepare, timeout=120
    )


@pytest.mark.parametrize(("fault", "status"), FAULTS)
@pytest.mark.parametrize("arguments", [["--help"], ["check", "m.truss", "--watch"]])
def test_lost_output_gives_one_line(fault, status, arguments):
    done = broken(fault, [1], *arguments)
    [line] = done.stderr.splitlines()
    assert (done.returncode, "cannot write to standard output" in line) == (status, True)


@pytest.mark.parametrize(("fault", "status"), FAULTS)
def test_files_are_written_when_nothing_can_be_printed(fault, status, tmp_path):
    pytest.importorskip("plotly")
    done = broken(fault, [1, 2], "solve", "m.truss", "-o", "r.json", "--report", "r.html")
    assert done.returncode == status
    assert json.loads((tmp_path / "r.json").read_text())["status"] == "optimal"
    assert "</html>" in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("fault", ["full", "pipe", "closed"])
def test_a_lost_message_changes_neither_status_nor_output(fault):
    done = broken(fault, [2], "check", "missing.truss", "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, "invalid")
