"""Lark's parser for the grammar. Its tables are slow to build, so they are kept like bytecode."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import io
import os
import pickle
import pkgutil
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

import lark

from trussdsl.language.parsing.plain_lines import PlainLines
from trussdsl.language.parsing.syntax import Body, Statement
from trussdsl.language.parsing.tree_builder import TreeBuilder

_PLAIN_LINES = b"\n%declare PLAIN_LINES\n%extend _statement: PLAIN_LINES\n"


class _Builder(TreeBuilder):
    @lark.v_args(inline=True)
    def body(self, *parts: Statement | PlainLines) -> Body:
        statements: list[Statement] = []
        for part in parts:
            statements += part.statements if isinstance(part, PlainLines) else [part]
        return tuple(statements)


@functools.cache
def lark_parser() -> lark.Lark:
    grammar = (pkgutil.get_data("trussdsl.grammar", "truss.lark") or b"") + _PLAIN_LINES
    # A pickle can run code, so it goes only where this module's own bytecode does.
    return kept_parser(grammar, Path(cache_from_source(__file__)).with_suffix(".lark"))


def kept_parser(grammar: bytes, path: Path) -> lark.Lark:
    """A file that is stale, damaged or cannot be written only costs time."""

    def seal(tables: bytes) -> bytes:
        return hashlib.sha256(lark.__version__.encode() + grammar + tables).digest()

    with contextlib.suppress(Exception):
        kept = path.read_bytes()
        if kept[:32] == seal(kept[32:]):
            # `Lark.load` is this without the transformer.
            blank: Any = lark.Lark.__new__(lark.Lark)
            loaded: lark.Lark = blank._load(pickle.loads(kept[32:]), transformer=_Builder())
            return loaded
    parser = lark.Lark(
        grammar.decode(),
        parser="lalr",
        lexer="basic",  # never run, and the cheapest to build
        start=["file", "parameter"],
        transformer=_Builder(),
    )
    parser.save(tables := io.BytesIO(), exclude_options=["transformer"])
    draft = path.with_suffix(f".{os.getpid()}")
    with contextlib.suppress(OSError):
        path.parent.mkdir(exist_ok=True)
        try:
            draft.write_bytes(seal(tables.getvalue()) + tables.getvalue())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return parser
