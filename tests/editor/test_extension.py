import json
import shutil
import subprocess

import pytest

import trussdsl
from tests.support import ROOT


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_package_gathers_every_file_that_its_manifest_names(tmp_path):
    folder = tmp_path / "editors/vscode"
    made = shutil.ignore_patterns("node_modules", "LICENSE", "*.tmLanguage.json", "*.vsix")
    shutil.copytree(ROOT / "editors/vscode", folder, ignore=made)
    shutil.copytree(ROOT / "grammar", tmp_path / "grammar")
    shutil.copy(ROOT / "LICENSE", tmp_path)
    manifest = json.loads((folder / "package.json").read_text("utf-8"))
    subprocess.run(manifest["scripts"]["vscode:prepublish"].split(), cwd=folder, check=True)
    (language,), (grammar,) = (manifest["contributes"][key] for key in ("languages", "grammars"))
    for name in (manifest["main"], language["configuration"], grammar["path"]):
        assert (folder / name).is_file() and name.removeprefix("./") in manifest["files"]
    scope = json.loads((folder / grammar["path"]).read_text("utf-8"))["scopeName"]
    assert (grammar["scopeName"], manifest["version"]) == (scope, trussdsl.__version__)
