import pytest

MODEL = """
let span = 24 m
material steel { grade = S355 }
catalogue tubes { section "Old pipe" { area = 5 cm^2, inertia = 20 cm^4 } }
for i in 0..4 { node L[i] (i, 0) }
node apex (2, 1)
group top { bar tie: L[0] apex }
case snow { load apex (0, -1) }
scenario uls = snow
"""


@pytest.mark.parametrize(
    ("typed", "offered", "absent"),
    [
        ("¦", "node;limit;material =;joints =", "load;section;E =;span"),
        ("case c {\n  lo¦\n}", "load;selfweight;action =;for", "node;limit;material ="),
        ("case c { for j in 1..2 { ¦", "load", "node"),
        ("group g { ¦ }", "bar;length_factor =;limit", "case;joints ="),
        ("material m { E = 1 GPa, ¦ }", "density =", "let;areas ="),
        ("combine c by asce7 { ¦ }", "sds =", "xi ="),
        ("case c = snow { ¦ }", "psi0 =", "load"),
        ("bar ¦", "apex;L", "span;top;node;m"),
        ("bar apex a¦", "apex", "m"),
        ("bar apex L[¦]", "span;min", "apex;i"),
        ("for j in 1..2 { let k = j\nnode N (¦, 0) }", "j;k;span;sqrt;pi", "i;apex;m"),
        ("let a = ¦\nlet later = 1", "span", "a;later"),
        ("let a = 3 ¦", "m;kN", "span;step"),
        ("node N (1 ¦, 2)", "mm", "span"),
        ("for j in 1..5 ¦", "step", "from"),
        ("for j ¦", "in", "m;span"),
        ("vary d in 1..2 ¦", "from;step", "by"),
        ("support apex ¦", "pinned;x;normal", "apex"),
        ("units m ¦", "kN", "m;kg"),
        ("display force ¦", "kip", "m"),
        ("accept ¦", "node_on_bar", "apex"),
        ("limit ¦", "displacement;frequency", "at"),
        ("limit displacement y ¦", "under;at;x", "uls"),
        ("limit stability ¦", "under", "at;x"),
        ("limit displacement under ¦", "uls", "snow;apex"),
        ("limit displacement at ¦", "apex", "uls"),
        ("scenario s = 1.5 * ¦", "snow;span", "uls;apex"),
        ("combine c by ¦", "en1990;asce7", "span"),
        ("case c { load ¦ }", "apex;along;over", "top"),
        ("case c { load along ¦ }", "top;tie;L", "span"),
        ("case c { load along top (0, 1) kN/m ¦ }", "projected;at", "drag"),
        ("material = ¦", "steel;S355;6061-T6", "tubes;span"),
        ("catalogue = ¦", "tubes", "steel"),
        ("code = ¦", "en1993", "span"),
        ("section = ¦", "chs", "steel"),
        ('section = "¦"', "Old pipe;CHS 60.3x3.2", "chs"),
        ('catalogue c { from = ["EN10210 SHS", "EN¦', "EN10210 CHS", "CHS 60.3x3.2"),
        ("bar (( oops\nlet broken = 3 +\nfor j in {\nlet a = ¦", "span;broken;j", "oops"),
    ],
)
def test_what_is_offered_suits_the_place(editor, typed, offered, absent):
    editor.diagnose(MODEL)
    labels = editor.complete(MODEL + typed).keys()
    assert set(offered.split(";")) <= labels
    assert not set(absent.split(";")) & labels


@pytest.mark.parametrize("typed", ["# no¦", "let ¦", "node ¦", 'truss "¦"', "bar apex L[1] ¦"])
def test_nothing_is_offered_where_nothing_known_fits(editor, typed):
    assert not editor.complete(MODEL + typed)


@pytest.mark.parametrize(
    ("typed", "label", "replaced"),
    [
        ('section = "CHS 6¦0"', "CHS 60.3x3.2", "CHS 60"),
        ("let 𠮷 = 2 * sp¦", "span", "sp"),
        ("let a = 3k¦", "kN", "k"),
        ("material = 6061-¦", "6061-T6", "6061-"),
    ],
)
def test_what_was_typed_is_replaced(editor, typed, label, replaced):
    assert editor.under(editor.complete(MODEL + typed)[label].text_edit.range) == replaced
