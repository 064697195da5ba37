"""Nominal flexural strength by chapter F of AISC 360-22, for Cb = 1 and the worse sense."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Bools, Floats
from trussdsl.codes import elastic
from trussdsl.codes.batch import Batch, X, Y
from trussdsl.codes.plates import Plate, elastic_modulus, plastic_modulus, plates_of
from trussdsl.codes.resistances import UNCOVERED

_Case = tuple[Bools | bool, Floats, str, str]


def nominal_moment(batch: Batch, axis: int) -> Floats:
    """Its symbol is Mn1 about X, and Mn2 about Y."""
    states = _States(batch, axis)
    by_kind = {
        "i": states.of_beam,
        "channel": states.of_beam,
        "rhs": states.of_box,
        "chs": states.of_pipe,
        "round": states.of_rod,
        "tee": states.of_tee,
        "double_angle": states.of_pair,
        "angle": states.of_angle,
    }
    by_kind[batch.kind]()
    least = np.min(np.broadcast_arrays(*states.found.values()), axis=0)
    equation = f"Mn{axis + 1} = min({', '.join(states.found)})"
    return batch.put(f"nominal flexural strength about {states.name}", equation, least, "moment")


class _States:
    """The limit states of bending about one axis."""

    def __init__(self, batch: Batch, axis: int) -> None:
        self.batch, self.axis, self.name, self.i = batch, axis, batch.letters[axis], axis + 1
        self.stress, self.plates = batch.stresses.compression, plates_of(batch, "B4.1")
        self.root = np.sqrt(batch.modulus / self.stress)
        self.modulus = elastic_modulus(batch, axis)
        self.my, self.mp = f"My{self.i}", f"Mp{self.i}"
        equation = f"{self.my} = Fy·S{self.name}"
        self.yielding = batch.put(
            f"yield moment about {self.name}", equation, self.stress * self.modulus, "moment"
        )
        self.lateral = axis == X and batch.properties.may_buckle
        self.found: dict[str, Floats] = {}

    def of_beam(self) -> None:
        web, flange = self.plates
        plastic = self._plastic("F2.1" if self.axis == X else "F6.1", self.axis == Y)
        slenderness = self._relative(flange)
        between = plastic - (plastic - 0.7 * self.yielding) * (slenderness - 0.38) / 0.62
        formula = f"{self.mp} − ({self.mp} − 0.7·{self.my})·(y2 − 0.38) / 0.62"
        clause = "F3.2" if self.axis == X else "F6.2"
        slender = self.yielding / slenderness**2
        last: _Case = (True, 0.7 * slender, f"0.7·{self.my} / y2²", clause)
        if self.axis == X:
            factor = np.clip(4 / np.sqrt(web.ratio), 0.35, 0.76)
            last = (
                True,
                0.9 * factor * slender,
                "0.9·min(0.76, max(0.35, 4 / √(c1/t)))·My1 / y2²",
                clause,
            )
            self._refuse(self._relative(web) > 3.76, "a web that is not compact")
        self._state(
            "flange local buckling",
            "Mf",
            (slenderness <= 0.38, plastic, self.mp, "compact"),
            (slenderness <= 1, between, formula, clause),
            last,
        )
        if self.lateral:
            self._beam_sideways(plastic)

    def _beam_sideways(self, plastic: Floats) -> None:
        batch, put = self.batch, self.batch.put
        critical = elastic.lateral_torsional_moment(batch, "F2.2, user note")
        length = elastic.unbraced_length(batch)
        inertia, limit = batch.inertia(Y), 0.7 * self.yielding
        short = put(
            "limiting length",
            "Lp = 1.76·√(Iy/A)·√(E/Fy)",
            1.76 * np.sqrt(inertia / batch.area) * self.root,
            "L",
            "(F2-5)",
        )
        twist = elastic.shear_modulus(batch) * elastic.torsion_constant(batch)
        warp = 4 * elastic.warping_constant(batch) / inertia * (limit / twist) ** 2
        long = (
            np.pi / limit * np.sqrt(batch.modulus * inertia * twist / 2 * (1 + np.sqrt(1 + warp)))
        )
        equation = "Lr = π / (0.7·My1)·√(E·Iy·G·J / 2·(1 + √(1 + 4·Cw/Iy·(0.7·My1 / (G·J))²)))"
        put("length at which Mcr is 0.7·My1", equation, long, "L", "(F2-6)")
        self._sideways(plastic, length, short, long, (True, critical, "Mcr", "(F2-3)"), "(F2-2)")

    def _sideways(
        self, plastic: Floats, length: Floats, short: Floats, long: Floats, last: _Case, clause: str
    ) -> None:
        between = plastic - (plastic - 0.7 * self.yielding) * (length - short) / (long - short)
        self._state(
            "lateral-torsional buckling",
            "Ml",
            (length <= short, plastic, "Mp1", "Lb ≤ Lp"),
            (length <= long, between, "Mp1 − (Mp1 − 0.7·My1)·(Lb − Lp) / (Lr − Lp)", clause),
            last,
        )

    def of_box(self) -> None:
        batch, put, mp, my = self.batch, self.batch.put, self.mp, self.my
        plastic, (web, flange) = self._plastic("F7.1"), self.plates[:: 1 if self.axis == X else -1]
        wide, deep, f, w = self._relative(flange), self._relative(web), flange.mark, web.mark
        depth, d = (batch.size("height"), "h") if self.axis == X else (batch.size("width"), "b")
        # Both flanges lose their middle, which keeps the neutral axis and errs on the safe side.
        kept = np.minimum(1.92 / wide * (1 - 0.38 / np.maximum(wide, 1.4)), 1.0)
        slender = self.yielding - self.stress * (1 - kept) * flange.width * flange.thickness * depth
        self._state(
            "flange local buckling",
            "Mf",
            (wide <= 1.12, plastic, mp, "compact"),
            (
                wide <= 1.4,
                plastic - (plastic - self.yielding) * (wide - 1.12) / 0.28,
                f"{mp} − ({mp} − {my})·(y{f} − 1.12) / 0.28",
                "(F7-2)",
            ),
            (
                True,
                np.maximum(slender, UNCOVERED * plastic),
                f"max({my} − Fy·(1 − min(1, 1.92/y{f}·(1 − 0.38/y{f})))·c{f}·t·{d}, "
                f"{UNCOVERED}·{mp})",
                "(F7-3), (F7-4)",
            ),
        )
        between = plastic - (plastic - self.yielding) * np.minimum((deep - 2.42) / 3.28, 1.0)
        formula = f"{mp} − ({mp} − {my})·min((y{w} − 2.42) / 3.28, 1)"
        self._state(
            "web local buckling",
            "Mw",
            (deep <= 2.42, plastic, mp, "compact"),
            (True, between, formula, "(F7-6)"),
        )
        self._refuse(deep > 5.7, "a slender web")
        square = batch.size("height") == batch.size("width")
        if self.lateral and not square.all():
            length = elastic.unbraced_length(batch)
            stiffness = batch.modulus * np.sqrt(batch.inertia(Y) * elastic.torsion_constant(batch))
            short = put(
                "limiting length",
                "Lp = 0.13·E·√(Iy·J) / Mp1",
                0.13 * stiffness / plastic,
                "L",
                "F7.4",
            )
            long = put(
                "limiting length",
                "Lr = 2·E·√(Iy·J) / (0.7·My1)",
                2 * stiffness / (0.7 * self.yielding),
                "L",
                "F7.4",
            )
            last = True, 2 * stiffness / length, "2·E·√(Iy·J) / Lb", "F7.4"
            self._sideways(plastic, length * ~square, short, long, last, "F7.4")

    def of_pipe(self) -> None:
        plastic = self._plastic("F8.1")
        slenderness = self.batch.size("height") / self.batch.size("thickness") / self.root**2
        self.batch.put("wall slenderness", "y = D/t·Fy/E", slenderness, "", "Table B4.1b")
        self._state(
            "local buckling",
            "Mf",
            (slenderness <= 0.07, plastic, self.mp, "compact"),
            (
                slenderness <= 0.31,
                (0.021 / slenderness + 1) * self.yielding,
                f"(0.021/y + 1)·{self.my}",
                "(F8-2)",
            ),
            (True, 0.33 / slenderness * self.yielding, f"0.33/y·{self.my}", "(F8-3)"),
        )

    def of_rod(self) -> None:
        self._plastic("F11.1", capped=True)

    def of_tee(self) -> None:
        """F9 does not cover bending about the axis of symmetry, which is kept elastic."""
        stem, flange = map(self._relative, self.plates)
        self.found[self.my], my = self.yielding, self.my
        if self.axis == Y:
            share = np.minimum(1 - 0.3 * (flange - 0.38) / 0.62, 0.7 / np.minimum(flange, 1) ** 2)
            formula = f"min(1 − 0.3·(y2 − 0.38) / 0.62, 0.7/y2²)·{my}"
            slender = True, 0.7 / flange**2 * self.yielding, f"0.7/y2²·{my}", "as in F6.2"
            self._state(
                "flange local buckling",
                "Mf",
                (flange <= 1, share * self.yielding, formula, "as in F6.2"),
                slender,
            )
            self._wide_sideways()
            return
        self._state(
            "local buckling of the stem",
            "Mw",
            (stem <= 0.84, self.yielding, my, "F9.4"),
            (
                stem <= 1.52,
                (1.43 - 0.515 * stem) * self.yielding,
                f"(1.43 − 0.515·y1)·{my}",
                "F9.4",
            ),
            (True, 1.52 / stem**2 * self.yielding, f"1.52/y1²·{my}", "F9.4"),
        )
        least = 0.7 * self._flange_yield() / np.maximum(flange, 1) ** 2
        self._state(
            "flange local buckling, a lower bound",
            "Mf",
            (True, least, "0.7·Myc / max(y2, 1)²", "F9.3"),
        )
        if self.lateral:
            self.found["Mcr"] = elastic.lateral_torsional_moment(self.batch, "F9.2(b)")

    def of_pair(self) -> None:
        web, flange = self.plates
        if self.axis == Y:
            self.found[self.my] = self.yielding
            self._leg(flange, self.yielding, self.my)
            self._wide_sideways()
            return
        self._plastic("F9.1")
        self._leg(web, self.yielding, self.my)
        self._leg(flange, self._flange_yield(), "Myc")
        self._angle_sideways("F9.2(b)")

    def of_angle(self) -> None:
        self._leg(self.plates[0], self.yielding, self.my)
        self._angle_sideways("(F10-4)")

    def _flange_yield(self) -> Floats:
        depth = self.batch.given("from the flange's back to the centroid", "yc", "centroid", Y, "L")
        moment = self.stress * self.batch.inertia(X) / depth
        return self.batch.put("moment that yields the flange", "Myc = Fy·Ix / yc", moment, "moment")

    def _leg(self, leg: Plate, yielding: Floats, my: str) -> None:
        slenderness, y = self._relative(leg), f"y{leg.mark}"
        self._state(
            f"yielding or local buckling of {leg.name}",
            f"Mg{leg.mark},",
            (slenderness <= 0.54, 1.5 * yielding, f"1.5·{my}", "F10.1"),
            (
                slenderness <= 0.91,
                (2.43 - 1.72 * slenderness) * yielding,
                f"(2.43 − 1.72·{y})·{my}",
                "F10.3",
            ),
            (True, 0.71 / slenderness**2 * yielding, f"0.71/{y}²·{my}", "F10.3"),
        )

    def _angle_sideways(self, clause: str) -> None:
        if self.lateral:
            self._tipping(elastic.lateral_torsional_moment(self.batch, clause), "Mcr")

    def _wide_sideways(self) -> None:
        """F12 asks for this state, and gives no curve. That of angles is taken."""
        wide = elastic.is_wide(self.batch)
        if self.batch.properties.may_buckle and wide.any():
            critical = elastic.wide_critical_moment(self.batch, "F12.2")
            self._tipping(np.where(wide, critical, 1e6 * self.yielding), "Mcr2")

    def _tipping(self, critical: Floats, mcr: str) -> None:
        ratio, my = self.yielding / critical, self.my
        inelastic = (1.92 - 1.17 * np.sqrt(ratio)) * self.yielding
        self._state(
            "lateral-torsional buckling",
            "Ml",
            (ratio <= 1, inelastic, f"(1.92 − 1.17·√({my}/{mcr}))·{my}", "(F10-2)"),
            (True, (0.92 - 0.17 / ratio) * critical, f"(0.92 − 0.17·{mcr}/{my})·{mcr}", "(F10-3)"),
        )

    def _plastic(self, clause: str, capped: bool = False) -> Floats:
        moment, formula = self.stress * plastic_modulus(self.batch, self.axis), f"Fy·Z{self.name}"
        if capped:
            moment = np.minimum(moment, 1.6 * self.yielding)
            formula = f"min({formula}, 1.6·{self.my})"
        return self._state("plastic moment", "Mp", (True, moment, formula, clause))

    def _relative(self, plate: Plate) -> Floats:
        equation = f"y{plate.mark} = c{plate.mark}/{plate.t}·√(Fy/E)"
        return self.batch.put(
            f"slenderness of {plate.name}", equation, plate.ratio / self.root, "", "Table B4.1b"
        )

    def _refuse(self, outside: Bools, what: str) -> None:
        if outside.any():
            moment = np.where(outside, UNCOVERED * self.yielding, np.inf)
            self._state(
                f"{what} is not covered", "Mu", (True, moment, f"{UNCOVERED}·{self.my}", "")
            )

    def _state(self, meaning: str, symbol: str, *cases: _Case) -> Floats:
        symbol = f"{symbol}{self.i}"
        self.found[symbol] = self.batch.sheet.pick(
            f"{meaning}, about {self.name}", symbol, "moment", *cases
        )
        return self.found[symbol]
