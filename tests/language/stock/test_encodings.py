import pytest

import trussdsl
from tests.support import BRACKET


@pytest.mark.parametrize(
    ("name", "encoding", "doubted"),
    [("Труба", "cp1251", True), ("강관", "cp949", True), ("Труба", "utf-8", False)],
)
def test_a_stock_list_whose_names_may_be_garbled_says_so(tmp_path, name, encoding, doubted):
    rows = f"name,A [cm2],I [cm4]\n{name} 90,10.7,96.3\n"
    (tmp_path / "stock.csv").write_bytes(rows.encode(encoding))
    text = BRACKET.replace("areas = [1, 2, 3, 10, 20, 21, 30] cm^2", 'file = "stock.csv"')
    (tmp_path / "model.truss").write_text(text)
    result = trussdsl.check(trussdsl.load(tmp_path / "model.truss"))
    assert any("encoding is in doubt" in notice for notice in result.notices) == doubted
