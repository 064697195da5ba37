"""AISC 360-22: H1 and H2, with the amplifier B1 of appendix 8 for Cm = 1."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes import aisc360
from trussdsl.codes.batch import Batch, X, Y
from trussdsl.codes.bending.aisc360_flexure import nominal_moment
from trussdsl.codes.bending.demand import LEAST_RESERVE, Demand, Rule, Tables
from trussdsl.codes.elastic import amplifying_load
from trussdsl.codes.sheet import Sheet


def _tables(batch: Batch) -> Tables:
    put, (share, text) = batch.put, aisc360.factor(batch)
    tables = {"push": aisc360.compression(batch).capacity, "pull": aisc360.tension(batch)}
    tables["stub"] = put(
        "strength of the section, Fy·Ae at Fn = Fy",
        "Pns",
        aisc360.stub_strength(batch),
        "force",
        "C2.3",
    )
    alpha = 1.6 if batch.properties.code == "aisc360_asd" else 1.0
    tables["alpha"] = put("force level adjustment", "α", np.array(alpha), "", "C2.1")
    tables["linear"] = np.array(float(batch.kind == "angle"))
    for axis in (X, Y):
        name, i = batch.letters[axis], axis + 1
        moment = share * nominal_moment(batch, axis)
        tables[f"moment{i}"] = put(
            f"available flexural strength about {name}",
            f"Mc{i} = Mn{i}{text}",
            moment,
            "moment",
            "F1",
        )
        tables[f"euler{i}"] = amplifying_load(batch, axis, f"Pe{i}")
    return tables


def _uses(tables: Tables, demand: Demand, sheet: Sheet, names: tuple[str, str]) -> Floats:
    put, force = sheet.put, tables["alpha"] * demand.push
    level = np.clip(force / tables["stub"], 0.5, 1 - LEAST_RESERVE)
    put("level of the force, from 0.5", f"ns = min({1 - LEAST_RESERVE}, max(0.5, α·Nc/Pns))", level)
    softening = put(
        "stiffness reduction", "τb = 4·ns·(1 − ns)", 4 * level * (1 - level), "", "C2.3"
    )
    plain, amplified = [], []
    for i, moment in enumerate(demand.moments, 1):
        reserve = np.maximum(1 - force / (0.8 * softening * tables[f"euler{i}"]), LEAST_RESERVE)
        equation = f"B1,{i} = 1 / max(1 − α·Nc / (0.8·τb·Pe{i}), {LEAST_RESERVE})"
        plain.append(moment / tables[f"moment{i}"])
        amplified.append(
            plain[-1]
            * put(
                f"amplifier about {names[i - 1]}",
                equation,
                1 / reserve,
                "",
                "appendix 8, with Cm = 1",
            )
        )

    def interaction(sense: str, symbol: str, axial: Floats, n: str, bent: Floats, m: str) -> Floats:
        return sheet.pick(
            f"in {sense}",
            symbol,
            "",
            (tables["linear"] > 0, axial + bent, f"{n} + {m}", "(H2-1)"),
            (axial >= 0.2, axial + 8 / 9 * bent, f"{n} + 8/9·{m}", "(H1-1a)"),
            (True, axial / 2 + bent, f"{n}/2 + {m}", "(H1-1b)"),
        )

    pulled = interaction(
        "tension",
        "ut",
        demand.pull / tables["pull"],
        "Nt/Pt",
        demand.both(*plain),
        demand.text("M1/Mc1", "M2/Mc2"),
    )
    pushed = interaction(
        "compression",
        "uc",
        demand.push / tables["push"],
        "Nc/Pc",
        demand.both(*amplified),
        demand.text("B1,1·M1/Mc1", "B1,2·M2/Mc2"),
    )
    return put("the greater", "u = max(ut, uc)", np.maximum(pulled, pushed))


RULE = Rule(_tables, _uses, "AISC 360-22 chapters F and H")
