"""Accounts for every card and filled field that the model does not carry."""

from __future__ import annotations

import re
from collections import Counter

from trussdsl.exchange.nastran_cards import Card, Line
from trussdsl.exchange.outline import Gap, Outline

# `+` is a field that is read, and `-` one that should be blank. Any other is named.
_LAYOUTS = {
    "GRID": "+ + + + + + + SEID",
    "GRDSET": "- + - - - + + SEID",
    "CROD": "+ + + + + + + +",
    "CTUBE": "+ + + + + + + +",
    "CONROD": "+ + + + + J C NSM",
    "PROD": "+ + + J C NSM",
    "PTUBE": "+ + + + NSM +",
    "MAT1": "+ + G NU + + TREF GE + + SS MCSID",
    "CONM2": "+ + + + X1 X2 X3 - I11 I21 I22 I31 I32 I33",
    "SPC": "+ + + + + + +",
    "FORCE": "+ + + + + + +",
    "GRAV": "+ + + + + + MB",
}
_LISTS = {"SPC1", "SPCADD", "LOAD"}  # read to their ends
_WITHOUT_EFFECT = {"SEID", "J", "C", "G", "NU", "TREF", "GE", "SS", "MCSID", "MB"}
_MEANINGS = {"NSM": "a mass along the bar"}
_MEANINGS |= dict.fromkeys(("X1", "X2", "X3"), "a mass away from its node")
_MEANINGS |= dict.fromkeys(("I11", "I21", "I22", "I31", "I32", "I33"), "a rotary inertia")
_HARMLESS = re.compile(
    r"PARAM|MDLPRM|PLOTEL|SEQGP|SET[123]|USET1?|ECHO(ON|OFF)|CORD[12][RCS]"
    r"|EIG[BCPR]L?|NL(PARM|PCI|STEP|CTRL|OUT)|ITER|TSTEP(NL)?|FREQ[1-5]?|TABDMP1"  # solvers
    r"|DESVAR|DDVAL|DLINK|DV[CMP]REL[12]|DVGRID|DRESP[123]|DEQATN|DTABLE|DSCREEN|DOPTPRM"
    r"|DCONSTR|DCONADD"
)
_SELECTIONS = {
    "DESSUB|DESGLB": "selects design constraints: add them as `limit` lines",
    "NLPARM|NLSTEP": "asks for a nonlinear analysis: delete this line if a linear one will do",
    "[KMP]2GG": "adds a matrix: add what it stands for",
}


def account_for_the_rest(control: list[Line], cards: list[Card], outline: Outline) -> None:
    unread = Counter(c.name for c in cards if c.name not in _LAYOUTS and c.name not in _LISTS)
    for name, count in unread.items():
        outline.dropped.append(f"{count} × {name}")
        if not _HARMLESS.fullmatch(name):
            outline.gaps.append(Gap(f"{count} × {name} could not be read: add what they stand for"))
    for card in cards:
        if card.name == "PARAM" and card.text(0) == "INREL" and card.text(1) != "0":
            outline.gaps.append(Gap("PARAM,INREL asks for inertia relief: add its forces as loads"))
    for pattern, what in _SELECTIONS.items():
        found = (re.match(rf"({pattern})\b", line, re.I) for line, _ in control)
        if selection := next(filter(None, found), None):
            outline.gaps.append(Gap(f"{selection[1].upper()} {what}"))
    _account_for_fields(cards, outline)


def _account_for_fields(cards: list[Card], outline: Outline) -> None:
    filled: dict[tuple[str, str], list[Card]] = {}
    for card in (card for card in cards if card.name in _LAYOUTS):
        layout = _LAYOUTS[card.name].split()
        for place, text in enumerate(card.fields):
            name = layout[place] if place < len(layout) else "-"
            if name != "+" and text and not re.fullmatch(r"[+-]?[0.]+([ED]?[+-]?0+)?", text):
                key = f"value {place + 1}" if name == "-" else name
                filled.setdefault((card.name, key), []).append(card)
    for (kind, name), found in filled.items():
        what = f"{name} of {len(found)} × {kind}"
        outline.dropped.append(what)
        if name not in _WITHOUT_EFFECT:
            meaning = _MEANINGS.get(name, "not a known field")
            where = f"first on line {found[0].span.line}"
            outline.gaps.append(Gap(f"{what}, {where}, is {meaning}: add what it stands for"))
