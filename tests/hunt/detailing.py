"""Steps that give a girder its bars, sections and rules. One that cannot apply returns False."""

from functools import cache

from tests.hunt.girders import Group, diagonals
from trussdsl.stock.families import family

_MOST_DESIGNS = 110
_TUBES = {
    "en1993": ["EN10210 CHS", "EN10210 SHS", "EN10210 RHS", "EN10219 CHS", "EN10219 RHS"],
    "aisc360": ["HSS round", "HSS square", "HSS rect"],
}
_OPEN_CHORDS = ["IPE", "HEA", "UPN", "W", "WT", "C", "EN10056 2L", "US 2L LLBB"]
_OPEN_WEBS = ["EN10056 L", "EN10056 L unequal", "US L", "EN10056 2L", "US 2L SLBB", "UPN"]


def crossed(girder, rng):
    if girder.frame != "pratt":
        return False
    girder.groups["counters"] = Group(diagonals(girder.panels, "LU"), chord=False)


def optional_diagonals(girder, rng):
    if "counters" not in girder.groups:
        return False
    girder.groups["web"].optional = girder.groups["counters"].optional = True


def slack_diagonals(girder, rng):
    if "counters" not in girder.groups:
        return False
    for name in "web", "counters":
        girder.groups[name].properties.append("tension_only = true")


def further_support(girder, rng):
    up = "z" if girder.spatial else "y"
    spring = f" spring {10 ** rng.uniform(3.5, 5.5):.0f}" * (rng.random() < 0.3)
    node = f"L[1] {up}" if rng.random() < 0.6 else f"L[{girder.panels}] x"
    girder.supports.append(f"support {node}{spring}")


def varied_depth(girder, rng):
    if _chooses(girder):
        return False
    low = girder.parameters["depth"]
    girder.depths, girder.stepped = (low, low + 0.25, low + 0.5), rng.random() < 0.7


def code(girder, rng):
    girder.code = str(rng.choice(["en1993", "en1993", "aisc360", "aisc360_asd"]))
    if girder.code == "en1993" and rng.random() < 0.3:
        girder.lines.append("gamma_m1 = 1.1")


def tubes(girder, rng):
    names = _TUBES.get(girder.code, _TUBES["aisc360"])
    girder.lines.append(f"material = {rng.choice(['S275', 'S355', 'S355', 'A500'])}")
    _stock(girder, rng, str(rng.choice(names)), str(rng.choice(names)))


def welded_joints(girder, rng):
    if girder.code == "none" or _chooses(girder) or girder.has("tension_only"):
        return False
    name = girder.family
    chords = [s for s in _within(name, 8, 45) if 0.06 < s.shape.width <= s.shape.height < 0.15]
    chords = [s for s in chords if s.shape.height < 33 * s.shape.thickness]
    narrowest = rng.choice([s.shape.width for s in chords])
    chords = [s for s in chords if 0.95 < s.shape.width / narrowest < 1.45]
    braces = [s for s in _within(name, 2, 16) if 0.42 < s.shape.width / narrowest < 1.05]
    for group in girder.groups.values():
        group.sections = _some(
            rng, chords if group.chord else braces or chords, len(group.sections)
        )
    girder.lines.append("joints = welded")
    girder.lines += [
        f"joint_{o} = false" for o in ("overlap", "eccentricity") if rng.random() < 0.15
    ]


def open_sections(girder, rng):
    if girder.has("joints"):
        return False
    _stock(girder, rng, str(rng.choice(_OPEN_CHORDS)), str(rng.choice(_OPEN_WEBS)))
    if "2L" in girder.family and girder.code != "none" and rng.random() < 0.5:
        girder.groups["web"].properties.append(f"connectors = {rng.integers(1, 4)}")


def member_ends(girder, rng):
    if girder.code == "none" or girder.has("joints"):
        return False
    welded = f"ends = welded, weld_length = {rng.integers(130, 260)} mm"
    bolted = f"ends = bolted, bolts = {rng.integers(2, 5)}, bolt_pitch = 50 mm, "
    bolted += f"bolt_diameter = {rng.choice([12, 12, 16])} mm"
    if girder.family in _OPEN_WEBS:
        parts = ["web", "all"] if girder.family == "UPN" else ["leg", "leg", "all"]
        parts += ["short_leg"] * ("unequal" in girder.family)
        part = rng.choice(parts)
        ends = f"{bolted if part == 'all' or rng.random() < 0.7 else welded}, connected = {part}"
    else:
        ends = f"{welded}, connected = slot, gusset_thickness = {rng.integers(8, 16)} mm"
    girder.groups["web"].properties.append(ends)


def braced(girder, rng):
    if girder.spatial:
        return False
    tops = [name for name in girder.nodes if name[0] == "U"]
    held = {"L[0]", f"L[{girder.panels}]", *[tops[0], tops[-1]] * (rng.random() < 0.8)}
    held |= {name for name in girder.nodes if rng.random() < 0.15}
    girder.lines.append(f"braced {', '.join(sorted(held))}")


def buckling_lengths(girder, rng):
    for group in girder.groups.values():
        axis = rng.choice(["", "_strong", "_weak", "_torsion"])
        group.properties.append(f"length_factor{axis} = {rng.choice([0.5, 0.9, 1.5])}")
        group.properties += ["orientation = flat"] * (rng.random() < 0.4)


def proportions(girder, rng):
    girder.lines.append(f"max_slenderness = {rng.integers(130, 260)}")
    if girder.depths and girder.frame == "pratt":
        girder.lines.append(f"min_length = {min(girder.depths[1], girder.bay) - 0.01:.2f}")


def fixed_section(girder, rng):
    group = girder.groups["bottom"]
    group.sections = group.sections[-1:]
    group.properties.append(f'section = "{group.sections[0]}"')


def few_sections(girder, rng):
    """A cap, or a price for each."""
    if girder.has("section"):
        return False
    for group in girder.groups.values():
        group.sections = girder.groups["top" if group.chord else "web"].sections
    if rng.random() < 0.6:
        girder.lines.append(f"limit sections <= {rng.integers(2, 4)}")
    else:
        painted(girder, rng)
        girder.lines.append(f"price_per_section = {rng.integers(5, 150)}")


def painted(girder, rng):
    if girder.has("minimise"):
        return False
    for group in girder.groups.values():
        group.price = f", price = [{rng.uniform(0.5, 3):.2f} / kg, {rng.integers(5, 90)} / m^2]"
    girder.lines.append("minimise cost")


def _chooses(girder):
    return bool(girder.depths) or girder.groups["web"].optional


def _stock(girder, rng, chords, webs):
    most = _MOST_DESIGNS / (2 if _chooses(girder) else 1)
    girder.family, left = webs, len(girder.groups)
    for name in rng.permutation(list(girder.groups)):
        group, count = girder.groups[name], max(2, min(5, int(most ** (1 / left))))
        on_offer = _within(chords, 8, 35) if group.chord else _within(webs, 3, 18)
        group.sections = _some(rng, on_offer, count)
        most, left = most / count, left - 1


@cache
def _within(name, least, most):
    """The areas are in cm²."""
    return [section for section in family(name) if least < section.area * 1e4 < most]


def _some(rng, sections, count):
    return [sections[k].name for k in sorted(rng.permutation(len(sections))[:count])]
