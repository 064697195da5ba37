"""No design code: the elastic stress, with the moment amplified by the compression."""

from __future__ import annotations

import numpy as np

from trussdsl.arrays import Floats
from trussdsl.codes.batch import Batch, X, Y
from trussdsl.codes.bending.demand import LEAST_RESERVE, Demand, Rule, Tables
from trussdsl.codes.elastic import amplifying_load
from trussdsl.codes.plates import elastic_modulus
from trussdsl.codes.sheet import Sheet


def _tables(batch: Batch) -> Tables:
    stress = batch.strength(batch.stresses.compression)
    tables = {"squash": batch.put("force at yield", "Ny = A·fy", batch.area * stress, "force")}
    for axis in (X, Y):
        name, i = batch.letters[axis], axis + 1
        moment = elastic_modulus(batch, axis) * stress
        tables[f"moment{i}"] = batch.put(
            f"moment at yield about {name}", f"My{i} = Wel,{name}·fy", moment, "moment"
        )
        tables[f"euler{i}"] = amplifying_load(batch, axis, f"Ne{i}")
    return tables


def _uses(tables: Tables, demand: Demand, sheet: Sheet, names: tuple[str, str]) -> Floats:
    plain, amplified = [], []
    for i, moment in enumerate(demand.moments, 1):
        reserve = np.maximum(1 - demand.push / tables[f"euler{i}"], LEAST_RESERVE)
        equation = f"k{i} = 1 / max(1 − Nc/Ne{i}, {LEAST_RESERVE})"
        plain.append(moment / tables[f"moment{i}"])
        amplified.append(
            plain[-1] * sheet.put(f"amplification about {names[i - 1]}", equation, 1 / reserve)
        )
    pulled = demand.pull / tables["squash"] + demand.both(*plain)
    pushed = demand.push / tables["squash"] + demand.both(*amplified)
    sheet.put(
        "stress over fy, in tension", f"ut = Nt/Ny + {demand.text('M1/My1', 'M2/My2')}", pulled
    )
    sheet.put("in compression", f"uc = Nc/Ny + {demand.text('k1·M1/My1', 'k2·M2/My2')}", pushed)
    return sheet.put("the greater", "u = max(ut, uc)", np.maximum(pulled, pushed))


RULE = Rule(_tables, _uses, "elastic stress, with the moment amplified")
