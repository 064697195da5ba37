import shutil

import pytest


@pytest.fixture(scope="session")
def running_editor(tmp_path_factory):
    pytest.importorskip("pygls", reason="needs extra lsp")
    from tests.editor.client import Editor

    folder = tmp_path_factory.mktemp("editor") / "Büro 50% #1"  # which a URI must escape
    folder.mkdir()
    editor = Editor(folder)
    yield editor
    assert editor.quit() == (0, "")


@pytest.fixture
def editor(running_editor):
    """With no buffer open, in an empty folder. All tests share its server."""
    yield running_editor
    for uri in list(running_editor.texts):
        running_editor.close(uri)
    shutil.rmtree(running_editor.folder)
    running_editor.folder.mkdir()
