import codecs
import os
import pickle
import shutil

import pytest

from tests.language.snippets import FRAME, RODS, STEEL, places_of, write_files
from trussdsl.diagnostics import InputError
from trussdsl.language.reader import load_model, parse_model
from trussdsl.language.source import read_source
from trussdsl.language.statements import uses
from trussdsl.model.fingerprint import fingerprint

REST = f"{STEEL}{RODS}{FRAME}"


def error_of(path, **parameters):
    with pytest.raises(InputError) as caught:
        load_model(path, parameters)
    (error,) = caught.value.diagnostics
    return error


def test_a_used_file_reads_as_if_written_in_its_place(tmp_path):
    office = f"units m kN kg\nlet pull = 2\n{STEEL}"
    path = write_files(
        tmp_path,
        main=f'use "lib/office.truss"\n{FRAME}case c {{ use "lib\\loads.truss" }}\nscenario s = c',
        lib__office=f'{office}use "../rods.truss"',
        lib__loads="load B (pull, 0)",
        rods=RODS,
    )
    flat = f"{office}{RODS}{FRAME}case c {{ load B (pull, 0) }}\nscenario s = c"
    for parameters in ({}, {"pull": 7}):
        assert load_model(path, parameters) == parse_model(flat, "main", parameters)


def test_a_file_counts_once_in_a_block_and_again_in_another(tmp_path):
    cases = "".join(f'scenario {name} {{ use "pull.truss"\nuse "pull.truss" }}\n' for name in "pq")
    path = write_files(
        tmp_path,
        main=f'use "a.truss"\nuse "./steel.truss"\n{RODS}{FRAME}{cases}',
        a='use "steel.truss"',
        steel=STEEL,
        pull="load B (1, 0)",
    )
    assert [len(each.terms[0][1].loads) for each in load_model(path).scenarios] == [1, 1, 1]


def test_a_stock_list_lies_beside_the_file_that_names_it(tmp_path):
    yard = 'catalogue yard { file = "stock.csv" }'
    path = write_files(tmp_path, main=f'use "lib/yard.truss"\n{STEEL}{FRAME}', lib__yard=yard)
    for folder, name in ((tmp_path, "wrong"), (tmp_path / "lib", "right")):
        (folder / "stock.csv").write_text(f"name,area cm^2,inertia cm^4\n{name},20,300\n")
    assert load_model(path).bars[0].properties.catalogue.sections[0].name == "right"
    inputs = [tmp_path / "lib" / name for name in ("yard.truss", "stock.csv")]
    assert uses.input_paths(read_source(path)) == list(map(str, inputs))


def test_the_fingerprint_sees_what_a_used_file_says_but_not_its_comments(tmp_path):
    def of(steel):
        path = write_files(tmp_path, main=f'use "a.truss"\n{RODS}{FRAME}', a=steel)
        return fingerprint(load_model(path))

    assert of(STEEL) == of(f"# ours\n{STEEL}") != of(STEEL.replace("355", "235"))


def test_a_model_makes_other_shapes_without_its_files(tmp_path):
    path = write_files(
        tmp_path,
        lib__main=f'use "arm.truss"\n{REST}place arm(twice(h))',
        lib__arm="vary h in 1..2\nlet twice(x) = 2 * x\npart arm(y) { node C (0, y)\nbar B C }",
    )
    sent = pickle.dumps(load_model(path))
    shutil.rmtree(path.parent)
    assert pickle.loads(sent).variation.make((1.25,)).nodes[2].position == (0, 2.5)


@pytest.mark.parametrize("line", ["bar A Z", "node (", "let x = 1 m + 1 kg", 'use "none.truss"'])
def test_an_error_shows_each_use_that_led_to_it(tmp_path, line):
    path = write_files(
        tmp_path, main=f'use "a.truss"\n{REST}', a='\nuse "b.truss"', b=f"\n\n{line}"
    )
    error = error_of(path)
    assert places_of(error) == ["b:3", "a:2", "main:1"]
    assert "main.truss:1:1: note: in the file used here" in str(error)


def test_units_may_be_stated_again_but_not_otherwise(tmp_path):
    path = write_files(tmp_path, main=f'use "a.truss"\nunits m kN kg\n{REST}', a="units m KN kg")
    assert load_model(path).units.force.name == "kN"
    write_files(tmp_path, a="units mm N kg")
    assert places_of(error_of(path)) == ["a:1", "main:1", "main:2"]


def test_stock_that_a_used_file_offers_need_not_be_used(tmp_path):
    other = STEEL.replace("steel", "other")
    path = write_files(tmp_path, main=f'use "a.truss"\nmaterial = steel\n{REST}', a=other)
    assert load_model(path).warnings == ()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("main.truss", "would use itself"),
        ("a.truss", "would use itself"),
        ("", "is empty"),
        (".", "folder"),
        ("pratt", '`use "std:pratt"`'),
        ("std:prat", "did you mean `std:pratt`"),
        ("std:../library/pratt", "the library has no"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, name, words):
    path = write_files(tmp_path, main=f'use "{name}"\n{REST}', a='use "main.truss"')
    assert words in str(error_of(path))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "regular file" in error_of(write_files(tmp_path, main='use "pipe"')).message


def test_depth_count_and_size_have_limits(tmp_path, monkeypatch):
    chain = {f"f{i}": f'use "f{i + 1}.truss"' for i in range(40)}
    assert "limit of 32" in error_of(write_files(tmp_path, **chain)).message
    doubling = {f"f{i}": f'bars {{ use "f{i + 1}.truss" }}\n' * 2 for i in range(12)}
    assert "limit of 1,000" in error_of(write_files(tmp_path, **doubling, f12="")).message
    path = write_files(tmp_path, main='bars { use "a.truss" }\n' * 3, a="#" * 600_000)
    assert "limit of 1 MB" in error_of(path).message
    monkeypatch.setattr(uses, "MAX_FILE_BYTES", 500_000)
    assert "limit of 0.5 MB" in error_of(path).message


@pytest.mark.parametrize(
    ("mark", "encoding", "line_end"),
    [(codecs.BOM_UTF8, "utf-8", "\r\n"), (b"", "utf-16", "\r"), (b"", "cp1252", "\n")],
)
def test_a_used_file_has_an_encoding_of_its_own(tmp_path, mark, encoding, line_end):
    path = write_files(tmp_path, main=f'use "Büro.truss"\nmaterial = Güte\n{RODS}{FRAME}')
    text = f"# unser\n{STEEL}".replace("steel", "Güte").replace("\n", line_end)
    (tmp_path / "Büro.truss").write_bytes(mark + text.encode(encoding))
    assert load_model(path).bars[0].properties.material.name == "Güte"
