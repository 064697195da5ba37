"""Finds what a model defines, in which block, and then what each mention means."""

from __future__ import annotations

import functools
import itertools

from trussdsl.diagnostics import Source, Span
from trussdsl.editor.files import Files, key_of, path_used_by, real
from trussdsl.editor.outline import outline
from trussdsl.editor.references import GIVEN, Site
from trussdsl.editor.symbols import Key, Mention, Names, Scope, Symbol, Visit
from trussdsl.language.parsing.syntax import Token
from trussdsl.language.sizes import MAX_NESTING, MAX_USES
from trussdsl.language.statements.parts import reopens_group

# The keywords that a new name follows.
_DEFINED = {
    **{word.upper(): word for word in ("node", "group", "material", "catalogue")},
    **{word.upper(): word for word in ("case", "scenario", "part")},
    "COMBINE": "scenario",
}
_OPENING = ("OPEN_ROUND", "OPEN_LIST", "_OPEN_SQUARE")
_CLOSING = ("CLOSE_ROUND", "CLOSE_SQUARE")


def names_of(root: Source, files: Files) -> Names:
    return _names_of(root, tuple(files.with_used(root).items()))


def names_around(source: Source, files: Files) -> Names:
    """Those of a model that uses the file, if it mentions what it does not define."""
    names = names_of(source, files)
    if all(mention.symbols for mention in names.mentions):
        return names
    return next((names_of(user, files) for user in files.users(source)), names)


def mention_at(cursor: Span, files: Files) -> tuple[Mention, Names] | None:
    names = names_of(cursor.source, files)
    mention = names.at(cursor)
    if mention and not mention.symbols:
        names = names_around(cursor.source, files)
        mention = names.at(cursor)
    return (mention, names) if mention else None


@functools.lru_cache(maxsize=8)
def _names_of(root: Source, sources: tuple[tuple[str, Source | None], ...]) -> Names:
    walker = _Walker(dict(sources))
    walker.walk(root, Scope(None, "FILE"), set(), ())
    # Names lead through the places, so those come first.
    for step in (Site.find_part, Site.find_arguments, Site.find_references):
        for site in walker.sites:
            step(site)
    return walker.names


class _Walker:
    """Definitions are told by their tokens, so that one with an error still has its name."""

    def __init__(self, sources: dict[str, Source | None]) -> None:
        self.names = Names()
        self.sites: list[Site] = []
        self._sources = sources
        self._orders, self._uses = itertools.count(), itertools.count()

    def walk(self, source: Source, scope: Scope, used: set[str], users: tuple[str, ...]) -> None:
        """`used` are the files that the block has used so far, and `users` those being read."""
        file, blocks = key_of(source), [(scope, used)]
        visits: list[Visit] = []
        self.names.visits.setdefault(file, visits)
        branches: dict[Scope, list[Scope]] = {}  # of the latest `if` in each block
        last_branches: set[Scope] = set()
        for phrase in outline(source):
            scope, used = blocks[-1]
            site = Site(self.names, file, phrase, scope, next(self._orders))
            visits.append(Visit(phrase.boundary.span.start, scope, site.order))
            if phrase.tokens:
                self.sites.append(site)
                self._definitions(site)
            if not phrase.statements:
                self.names.unread += phrase.tokens
            if path := path_used_by(phrase):
                self._use(real(path), scope, used, (*users, file))
            if phrase.boundary.type == "_OPEN_BRACE":
                blocks.append((site.inner, set(used)))
                earlier = branches.get(scope, []) if phrase.keyword == "ELSE" else []
                branches[scope] = [*earlier, site.inner]
                if phrase.keyword == "ELSE" and len(phrase.tokens) == 1:
                    last_branches.add(site.inner)
            elif phrase.boundary.type == "_CLOSE_BRACE" and len(blocks) > 1:
                blocks.pop()
                if scope in last_branches:
                    _let_outlast(branches[blocks[-1][0]], blocks[-1][0], site.order)

    def _use(self, key: str, scope: Scope, used: set[str], users: tuple[str, ...]) -> None:
        source = self._sources.get(key)
        if source and key not in (*used, *users):
            used.add(key)
            if len(users) <= MAX_NESTING and next(self._uses) < MAX_USES:
                self.walk(source, scope, used, users)

    def _definitions(self, site: Site) -> None:
        keyword, tokens = site.phrase.keyword, site.phrase.tokens
        if len(tokens) < 2 or tokens[1].type not in ("NAME", "KEY"):
            return
        scope, name = site.scope, tokens[1]
        follower = tokens[2].type if len(tokens) > 2 else ""
        outer = {token.type for token in _outside(tokens, 0)}
        if site.is_dotted(name) or any(map(reopens_group, site.phrase.statements)):
            return
        if keyword == "LET" and follower == "OPEN_ROUND":
            self._define(site, "function", name, scope)
            self._parameters(site)
        elif keyword == "LET":
            self._define(site, "parameter", name, scope)
        elif keyword == "VARY":
            self._define(site, "parameter", name, scope.realm)
        elif keyword == "FOR":
            self._define(site, "parameter", name, site.inner)
        elif keyword == "BAR" and "_COLON" in outer:
            self._define(site, "bar", name, scope.realm)
        elif keyword == "PLACE" and "_EQUALS" in outer:
            site.place = self._define(site, "place", name, scope.realm)
        elif keyword == "PART":
            self._define(site, "part", name, scope.realm).inside = site.inner
            self._parameters(site)
        elif keyword in _DEFINED:
            self._define(site, _DEFINED[keyword], name, scope.realm)

    def _parameters(self, site: Site) -> None:
        tokens = site.phrase.tokens
        head = itertools.takewhile(lambda each: each.type != "CLOSE_ROUND", _outside(tokens, 1))
        inner, entries = site.inner, [*head, site.phrase.boundary]
        for before, token, after in zip(entries, entries[1:], entries[2:], strict=False):
            if before.type not in ("OPEN_ROUND", "_COMMA") or token.type != "NAME":
                continue
            kinds = GIVEN.get(token.text.lower()) if after.type in ("UNIT", "KEY") else None
            if kinds is None:
                inner.parameters.append(self._define(site, "parameter", token, inner))
                continue
            inner.parameters.append(self._define(site, kinds[0], after, Scope(None, "")))
            for key in itertools.product(kinds, [after.text], (False, True)):
                inner.given[Key(*key)] = inner.parameters[-1].symbols[0]

    def _define(self, site: Site, kind: str, token: Token, scope: Scope) -> Mention:
        mention, is_indexed = site.mention(token, next(self._orders))
        key = Key(kind, token.text, is_indexed)
        symbol = scope.symbols.setdefault(key, Symbol(kind, token.text))
        symbol.definitions.append(mention)
        mention.symbols = (symbol,)
        return mention


def _let_outlast(branches: list[Scope], around: Scope, order: int) -> None:
    """A `let` that every branch has is one thing, and holds after them unless it hides another."""
    for key in list(branches[0].symbols):
        if key.kind != "parameter" or not all(key in each.symbols for each in branches):
            continue
        shared = Symbol(key.kind, key.word)
        if key.is_indexed or not around.find(key, order):
            shared = around.symbols.setdefault(key, shared)
        for branch in branches:
            shared.definitions += branch.symbols[key].definitions
            branch.symbols[key] = shared
        for definition in shared.definitions:
            definition.symbols = (shared,)


def _outside(tokens: list[Token], most: int) -> list[Token]:
    """Those within at most this many brackets, which count as within themselves."""
    kept, depth = [], 0
    for token in tokens:
        depth += token.type in _OPENING
        if depth <= most:
            kept.append(token)
        depth -= token.type in _CLOSING
    return kept
