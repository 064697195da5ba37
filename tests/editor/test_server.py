import pytest

from trussdsl.cli import lsp
from trussdsl.cli.main import main


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("let a=1\n\n\nbars{\nbar A  B\n}", "let a = 1\n\nbars {\n  bar A B\n}\n"),
        ("\ufefflet 𠮷=1\r\nlet b=2\r\n", "\ufefflet 𠮷 = 1\r\nlet b = 2\r\n"),
        ("let a=(1\n", "let a=(1\n"),
    ],
)
def test_formatting_keeps_line_ends_and_leaves_errors_alone(editor, text, tidy):
    assert editor.format(text) == tidy


def test_a_buffer_keeps_the_editors_spelling_of_its_uri(editor):
    uri = editor.uri("x").replace("%C3%BC", "%c3%bc") + "%40.truss"
    (found,) = editor.definitions("let a = 1\nlet b = ¦a", uri)
    assert found.uri == uri


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_columns_are_counted_as_the_editor_asks(encoding, column):
    position = pytest.importorskip("lsprotocol.types").Position
    from trussdsl.editor.positions import Ruler

    ruler = Ruler("a\né𠮷b\nc", encoding)
    assert (ruler.position(4), ruler.offset(position(1, column))) == (position(1, column), 4)
    assert (ruler.offset(position(1, 99)), ruler.offset(position(9, 0))) == (5, 7)


def test_without_pygls_it_names_the_extra(monkeypatch, capsys):
    monkeypatch.setattr(lsp, "find_spec", lambda name: None)
    assert main(["lsp"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, ".[lsp]" in printed.err) == ("", True)
