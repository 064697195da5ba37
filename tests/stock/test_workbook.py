import datetime
import zipfile

import pytest

from trussdsl.diagnostics import InputError
from trussdsl.language.source import read_sheets
from trussdsl.stock import workbook
from trussdsl.stock.table import read_numbers, read_table

openpyxl = pytest.importorskip("openpyxl")
SHEET = "xl/worksheets/sheet1.xml"


def saved(tmp_path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "Stock"
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[SHEET] = parts[SHEET].replace(b" />", b"/>").replace(b"<v></v>", b"<v/>")
    assert old in parts[SHEET]
    parts[SHEET] = parts[SHEET].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def areas(path):
    table = read_table(read_sheets(path)[0], lambda row: row[0].text == "name")
    return list(read_numbers((row[1] for row in table.rows), table.delimiter).values())


def test_a_sheet_and_a_csv_file_give_the_same_table(tmp_path):
    rows = [["Tubes"], [], ["name", "area"], ["a", 1.234], [], ["b", "2,5"]]
    (tmp_path / "list.csv").write_text("Tubes\n\nname;area\na;1,234\n\nb;2,5\n")
    assert areas(saved(tmp_path, rows)) == areas(tmp_path / "list.csv") == [1.234, 2.5]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=1+1", "formula has no saved value"),
        ("#DIV/0!", "holds the error #DIV/0!"),
        (datetime.date(2020, 5, 1), "holds a date or time, 2020-05-01"),
        (True, "`True` is not a number"),
        (None, "a number is missing"),
    ],
)
def test_a_cell_without_a_number_is_named(tmp_path, value, message):
    with pytest.raises(InputError, match=rf"book.xlsx\[Stock!B3\].*{message}"):
        areas(saved(tmp_path, [[], ["name", "area"], ["a", value]]))


def test_a_formula_gives_its_saved_value_but_not_a_placeholder(tmp_path):
    rows = [["name", "area"], ["a", "=1+1"]]
    assert areas(rewritten(saved(tmp_path, rows), b"<v/>", b"<v>2</v>")) == [2]
    with pytest.raises(InputError, match="no saved value"):
        areas(rewritten(saved(tmp_path, rows), b"<v/>", b"<v>0</v>"))


def test_merged_and_hidden_cells_are_read_and_noted(tmp_path):
    def change(sheet):
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[4].hidden = True
        sheet.parent.create_sheet("Old").sheet_state = "hidden"

    path = saved(tmp_path, [["name", "area"], ["a", 1], ["b"], ["c", 3]], change)
    shown, hidden = read_sheets(path)
    assert areas(path) == [1, 1, 3]
    assert [note.rpartition(": ")[2] for note in shown.notes] == ["4", "B2:B3"]
    assert hidden.hidden and not shown.hidden


def test_vast_dimensions_cost_nothing(tmp_path):
    path = saved(tmp_path, [["name", "area"], ["a", 1]])
    rewritten(path, b'ref="A1:B2"', b'ref="A1:XFD1048576"')
    merge = b'</sheetData><mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'
    assert areas(rewritten(path, b"</sheetData>", merge)) == [1]


@pytest.mark.parametrize(
    ("filling", "times", "limit"),
    [(b" ", workbook.MAX_UNPACKED_BYTES, "50 MB"), (b"<c />", workbook.MAX_CELLS, "500,000 cells")],
)
def test_too_much_is_refused(tmp_path, filling, times, limit):
    path = rewritten(saved(tmp_path, [["name"]]), b"</row>", filling * times + b"</row>")
    with pytest.raises(InputError, match=f"larger than the limit of {limit}"):
        read_sheets(path)


def test_scattered_cells_count_with_the_gaps_between_them(tmp_path):
    path = saved(tmp_path, [], lambda sheet: [sheet.cell(n, n, 1) for n in range(1, 800)])
    with pytest.raises(InputError, match="500,000 cells"):
        read_sheets(path)


def test_other_and_damaged_files_are_named(tmp_path):
    path = saved(tmp_path, [["name"]])
    whole = path.read_bytes()
    broken = rewritten(path, b"</row>", b"").read_bytes()
    for content in (whole[:-200], b"", b"name,area", broken):
        path.write_bytes(content)
        with pytest.raises(InputError, match="is damaged, or is not an"):
            read_sheets(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    with pytest.raises(InputError, match=r"old \.xls workbook"):
        read_sheets(path)
