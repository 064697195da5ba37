"""Steps that give a girder its loads and their limits. One that cannot apply returns False."""

from itertools import pairwise


def nodal_loads(girder, rng):
    tops = [name for name in girder.nodes if name[0] == "U"]
    girder.cases["dead"] += [f"load {name} {girder.vector(0, -0.3, 0, '*P')}" for name in tops]
    push = girder.vector(rng.normal(0, 0.3), rng.normal(-0.5, 0.6), rng.normal(0, 0.2), "*P")
    girder.cases["live"].append(f"load {rng.choice([*tops, 'L[1]'])} {push}")
    girder.cases["dead"] += ["selfweight"] * (rng.random() < 0.4)


def loads_along_bars(girder, rng):
    for case in "dead", "live":
        bars, clause = rng.choice(["top", "bottom"]), rng.choice(["", "", "projected", "normal"])
        size = -(10 ** rng.uniform(-1.7, -0.4))
        load = girder.vector(0.2 * size * rng.normal(), size, 0.2 * size * rng.normal())
        purlins = " at nodes" * (rng.random() < 0.2)
        girder.cases[case].append(f"load along {bars} {load} * P {clause}{purlins}")


def loads_on_bars(girder, rng):
    load = girder.vector(rng.normal(0, 0.05), rng.normal(-0.1, 0.1))
    bars = rng.choice(["top", "L[0]-L[1]"])
    girder.cases["live"].append(f"load on {bars} {load} * P share {rng.uniform(0.1, 0.9):.2f}")


def loads_over_panels(girder, rng):
    if not girder.spatial:
        return False
    clause = rng.choice(["", "spanning (0, 1, 0)", "at nodes"])
    load = girder.vector(0, -rng.uniform(0.03, 0.2))
    girder.cases["live"].append(f"load over L[0] L[2] R[2] R[0] {load} * P {clause}")


def wind_and_ice(girder, rng):
    pressure = girder.vector(*rng.normal(0, 0.1, 3))
    iced = not girder.groups["web"].optional and rng.random() < 0.5
    girder.cases["gale"] = [f"wind {pressure} * P drag 1.6" + " iced 20 mm" * iced]
    girder.cases["gale"] += ["ice 20 mm density 900"] * iced


def imposed_strains(girder, rng):
    sunk = f"settle L[0] {girder.vector(0, -rng.uniform(0.5, 4))} mm"
    short = f"shorten posts by {rng.uniform(-1, 1):.2f} mm"
    kinds = [sunk, f"heat bottom by {rng.integers(5, 30)}", *[short] * ("posts" in girder.groups)]
    girder.cases["strain"] = [str(rng.choice(kinds))]


def train(girder, rng):
    axles = ", ".join(f"{axle:.2f}" for axle in rng.uniform(0.2, 1.2, 2))
    step = f" step {0.8 * girder.bay:.2f}" * (rng.random() < 0.2)
    gap = rng.uniform(0.8, 3)
    girder.cases["van"] = [f"train [{axles}] * P spaced {gap:.1f} along {girder.deck}{step}"]


def pattern(girder, rng):
    """Along the top it may go out and back, so that the worst pattern is none of those listed."""
    if girder.has("tension_only"):
        return False
    path = girder.deck
    if girder.frame != "spatial" and rng.random() < 0.6:
        path = ", ".join(stops := rng.permutation(list(girder.nodes))[:5])
        steps = set(map(frozenset, pairwise(stops)))
        for group in girder.groups.values():
            group.on_a_path = not steps.isdisjoint(map(frozenset, group.bars))
    load = girder.vector(rng.normal(0, 0.3) * (rng.random() < 0.5), -rng.uniform(0.2, 0.8))
    girder.cases["crowd"] = [f"pattern {load} * P along {path}"]


def combinations(girder, rng):
    european = girder.code == "en1993" or (girder.code == "none" and rng.random() < 0.5)
    for name, case in girder.cases.items():
        kind = {"dead": "dead", "strain": "dead", "gale": "wind", "live": "snow"}.get(name, "live")
        case.append(f"action = {kind}")
        case += [f"psi0 = {rng.choice([0, 0.5, 0.7])}"] * (european and kind != "dead")
        case += ["exclusive = traffic"] * (kind == "live")
    rules = (
        ["6.10", "6.10ab"] if european else ["allowable" if "asd" in girder.code else "strength"]
    )
    standard = "en1990" if european else "asce7"
    girder.scenarios.append(f"combine uls by {standard} {{ rule = {rng.choice(rules)} }}")


def written_scenarios(girder, rng):
    if not girder.scenarios:
        for h, name in enumerate(list(girder.cases)[1:]):
            girder.scenarios.append(f"scenario uls[{h}] = 1.35 * dead + 1.5 * {name}")


def deflection(girder, rng):
    girder.parameters["sag"] = 0.01
    girder.scenarios.append(
        f"scenario sls = dead + {list(girder.cases)[-1]} {{ strength = false }}"
    )
    what = rng.choice(["", "", "total", "at U[1] from L[1]"])
    girder.lines.append(f"limit displacement {what} under sls <= sag")


def vibration(girder, rng):
    if girder.has("tension_only"):
        return False
    girder.parameters["hertz"] = 10.0
    girder.lines += ["mass from dead", "limit frequency >= hertz"]


def no_stability(girder, rng):
    girder.lines.append("stability = none")
