from argparse import Namespace
from pathlib import Path

import pytest

from tests.support import BRACKET
from trussdsl.cli import watch
from trussdsl.cli.main import main

pytest.importorskip("matplotlib")


@pytest.fixture
def pictures_after(tmp_path, monkeypatch):
    """Saves one file after another under `plot --watch`; gives each picture in turn."""
    monkeypatch.chdir(tmp_path)

    def run(*saves):
        pending, pictures = list(saves), []

        def save_next(stamps):
            picture = Path("model.svg")
            pictures.append(picture.read_text("utf-8") if picture.exists() else None)
            if not pending:
                raise KeyboardInterrupt
            name, text = pending.pop(0)
            Path(name).write_text(text)
            assert watch._stamps(stamps) != stamps, f"{name} is not watched"
            return wait(stamps)

        wait = watch._wait_for_change
        monkeypatch.setattr(watch, "_wait_for_change", save_next)
        monkeypatch.setattr(watch, "time", Namespace(sleep=lambda seconds: None))
        assert main(["plot", "model.truss", "--watch"]) == 130
        return pictures

    return run


def test_the_last_good_picture_stays_through_an_error(pictures_after, capsys):
    Path("model.truss").write_text("node")
    none, first, kept, second = pictures_after(
        ("model.truss", f'truss "First"\n{BRACKET}'),
        ("model.truss", f"{BRACKET}bar A nowhere\n"),
        ("model.truss", f'truss "Second"\n{BRACKET}'),
    )
    assert none is None
    assert "First" in first and kept == first and "Second" in second
    assert "unknown node `nowhere`" in capsys.readouterr().err
    assert sorted(path.name for path in Path().iterdir()) == ["model.svg", "model.truss"]


def test_a_name_that_is_no_picture_ends_it_at_once(tmp_path, capsys):
    assert main(["plot", str(tmp_path / "model.truss"), "--watch", "-o", "model.doc"]) == 2
    assert "watching" not in capsys.readouterr().err


def test_a_used_file_and_its_stock_list_are_watched(pictures_after):
    stock = 'catalogue yard { file = "stock.csv" }\ncatalogue = yard\n'
    Path("model.truss").write_text(f'use "office.truss"\n{BRACKET}')
    *none, first, second = pictures_after(
        ("office.truss", f'truss "First"\n{stock}'),
        ("stock.csv", "name,area [cm^2],inertia [cm^4]\nbig,30,400\n"),
        ("office.truss", f'truss "Second"\n{stock}'),
    )
    assert none == [None, None] and "First" in first and "Second" in second
