"""Small girders of stock sections, as an engineer would write them. In m, kN and kg."""

from dataclasses import dataclass, field


@dataclass
class Group:
    bars: list  # pairs of nodes
    chord: bool
    sections: list = field(default_factory=list)  # by name
    properties: list = field(default_factory=list)
    price: str = ""
    optional: bool = False
    on_a_path: bool = False  # of a moving load, so that it stays even if it is optional


@dataclass
class Girder:
    """Its nodes are L[i] and U[i], and in space R[i]. Loads are multiples of the parameter P."""

    frame: str
    panels: int
    bay: float
    nodes: dict  # coordinates, as text
    groups: dict
    supports: list
    parameters: dict  # `depth` and P; and with those limits, `sag` and `hertz`
    code: str = "none"
    family: str = ""  # of the web's sections
    lines: list = field(default_factory=list)
    cases: dict = field(default_factory=lambda: {"dead": [], "live": []})
    scenarios: list = field(default_factory=list)
    depths: tuple = ()  # that `vary` may choose among
    stepped: bool = True  # if not, it may choose between them too

    @property
    def spatial(self):
        return self.frame == "spatial"

    @property
    def deck(self):
        return f"L[0]..L[{self.panels}]"

    def has(self, words):
        own = [each for group in self.groups.values() for each in group.properties]
        lines = [*self.lines, *own, *(line for case in self.cases.values() for line in case)]
        return any(line.startswith(words) for line in lines)

    def vector(self, along, up, across=0.0, times=""):
        parts = (along, across, up) if self.spatial else (along, up)
        return f"({', '.join(f'{part:.3g}{times}' for part in parts)})"

    def text(self, depth=None, kept=None):
        """Given a `depth` or the groups that are `kept`, it leaves no such choice."""
        values = self.parameters | ({"depth": depth} if depth else {})
        lines = ["units m kN kg", f"code = {self.code}"]
        if self.depths and not depth:
            low, *_, high = self.depths
            lines.append(f"vary depth in {low}..{high}" + " step 0.25" * self.stepped)
            del values["depth"]
        lines += [f"let {name} = {value!r}" for name, value in values.items()]
        lines += [f"node {name} ({place})" for name, place in self.nodes.items()]
        for name, group in self.groups.items():
            if kept is None or name in kept:
                listed = ", ".join(f'"{section}"' for section in group.sections)
                lines.append(f"catalogue {name} {{ sections = [{listed}]{group.price} }}")
                lines += [f"group {name} {{", f"catalogue = {name}", *group.properties]
                lines += ["optional = true"] * (group.optional and kept is None)
                lines += [*(f"bar {a} {b}" for a, b in group.bars), "}"]
        for name, statements in self.cases.items():
            lines += [f"case {name} {{", *statements, "}"]
        return "\n".join([*lines, *self.supports, *self.scenarios, *self.lines]) + "\n"


def random_girder(rng):
    frame = str(rng.choice(["warren", "pratt", "spatial"], p=[0.45, 0.4, 0.15]))
    panels = {"warren": int(rng.integers(2, 4)), "pratt": int(rng.choice([2, 2, 4]))}.get(frame, 2)
    bay = round(rng.uniform(1.6, 2.8), 2)
    nodes = {f"L[{i}]": f"{i} * {bay}, 0" for i in range(panels + 1)}
    supports = ["support L[0] pinned", f"support L[{panels}] y"]
    bottom = _chain("L", 0, panels)
    if frame == "pratt":
        nodes |= {f"U[{i}]": f"{i} * {bay}, depth" for i in range(panels + 1)}
        top = _chain("U", 0, panels)
        webs = {
            "posts": [(f"L[{i}]", f"U[{i}]") for i in range(panels + 1)],
            "web": diagonals(panels, "UL"),
        }
    else:
        nodes |= {f"U[{i}]": f"{i - 0.5} * {bay}, depth" for i in range(1, panels + 1)}
        top = _chain("U", 1, panels)
        webs = {"web": _zigzag("L", panels)}
    if frame == "spatial":
        nodes |= {f"R[{i}]": nodes[f"L[{i}]"] for i in range(panels + 1)}
        across = {"L": 0, "U": 0.9, "R": 1.8}
        nodes = {name: at.replace(",", f", {across[name[0]]},") for name, at in nodes.items()}
        bottom += _chain("R", 0, panels)
        webs["web"] += _zigzag("R", panels)
        webs["floor"] = [(f"L[{i}]", f"R[{i}]") for i in range(panels + 1)]
        webs["floor"] += diagonals(panels, "LR")
        supports[1:] = [f"support L[{panels}] y z", "support R[0] z", f"support R[{panels}] z"]
    chords = {"bottom": bottom, "top": top}
    if len(top) > 1 and rng.random() < 0.5:  # a chord that changes its section
        chords |= {"top": top[:1], "top_end": top[1:]}
    groups = {name: Group(bars, name in chords) for name, bars in (chords | webs).items()}
    depth = round(bay * rng.uniform(0.7, 1.0), 1)
    return Girder(frame, panels, bay, nodes, groups, supports, {"depth": depth, "P": 40.0})


def diagonals(panels, rows):
    """Each runs from the first of `rows` to the second, towards the middle."""
    ends = [(i, i + 1) if 2 * i < panels else (i + 1, i) for i in range(panels)]
    return [(f"{rows[0]}[{i}]", f"{rows[1]}[{j}]") for i, j in ends]


def _chain(row, first, last):
    return [(f"{row}[{i}]", f"{row}[{i + 1}]") for i in range(first, last)]


def _zigzag(row, panels):
    return [(f"{row}[{j}]", f"U[{i}]") for i in range(1, panels + 1) for j in (i - 1, i)]
