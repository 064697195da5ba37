"""A sound model, and slips made in it by replacing some of its text."""

import trussdsl

BRACKET = """units m kN kg
material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 355 MPa }
catalogue rods { section "R" { area = 10 cm^2, inertia = 30 cm^4 } }
let size = 2
node a (0, 0)
node b (0, size)
node c (size, 0)
bar strut: a c
bar tie: b c
support a pinned
support b pinned
scenario s { load c (0, -10) }
"""


def edited(*changes, text=BRACKET):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def warnings(*changes, text=BRACKET):
    return trussdsl.check(trussdsl.parse(edited(*changes, text=text))).warnings


def topics(*changes, text=BRACKET):
    return [warning.topic for warning in warnings(*changes, text=text)]


# Feasible, but it moves too far.
SOFT = edited("210 GPa", "1 GPa", "-10", "-200", "355", "900", "let", "buckling = none\nlet")
SOFT += "stability = none\n"
