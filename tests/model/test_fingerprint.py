import trussdsl
from tests.support import BRACKET
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Section


def test_a_model_of_stock_shapes_keeps_the_fingerprint_in_its_saved_results():
    text = BRACKET.replace("areas = [1, 2, 3, 10, 20, 21, 30] cm^2", 'from = "EN10210 RHS"')
    released = "9e1bd97cfd106926f5b3972f1ed14747c08877006b7380906cdb898a1b7b166c"
    assert fingerprint(trussdsl.parse(text)) == released


def test_a_strong_inertia_counts_where_no_shape_gives_it():
    sections = [Section("a", 1.0, 1.0, strong_inertia=strong) for strong in (None, 2.0, 3.0)]
    assert len(set(map(fingerprint, sections))) == 3
