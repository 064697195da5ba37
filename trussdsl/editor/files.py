"""The files as the editor has them: open buffers, and behind those the disk."""

from __future__ import annotations

import functools
import itertools
import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussdsl import library
from trussdsl.diagnostics import InputError, Source
from trussdsl.editor.outline import Phrase, phrases
from trussdsl.language.reader import Witness, parse_model
from trussdsl.language.source import read_source
from trussdsl.language.statements.uses import UsedFiles, library_path, used_name
from trussdsl.model.items import Model

Stamp = tuple[int, ...] | None  # None for what is not a file

_LIBRARY = os.path.realpath(library.FOLDER)
_MOST_FOLDERS = 2000  # that are searched for the users of a file
_NOT_SEARCHED = ("node_modules", "site-packages", "__pycache__")


class Buffer(NamedTuple):
    uri: str
    version: int
    text: str  # as the editor has it, with its own line ends
    source: Source


class Files:
    """It never changes, so that a check in the background sees one state."""

    def __init__(self, buffers: Iterable[Buffer], folders: Iterable[str]) -> None:
        self.buffers = {key_of(buffer.source): buffer for buffer in buffers}
        self._folders = tuple(folders)

    def source(self, path: str) -> Source | None:
        if buffer := self.buffers.get(real(path)):
            return buffer.source
        return _saved(path, found) if (found := stamp(path)) else None

    def replacing(self, sources: Iterable[Source]) -> Files:
        edited = (Buffer("", 0, source.text, source) for source in sources)
        return Files([*self.buffers.values(), *edited], self._folders)

    def used(self) -> UsedFiles:
        return UsedFiles(buffers={path: each.text for path, each in self.buffers.items()})

    def model(self, source: Source, witness: Witness | None = None) -> Model:
        return parse_model(source.text, source.name, None, self.used(), witness)

    def with_used(self, source: Source) -> dict[str, Source | None]:
        """The file and all that it uses, by their real paths; None for one that is missing."""
        found: dict[str, Source | None] = {key_of(source): source}
        waiting = [source]
        while waiting:
            for path in _used_paths(waiting.pop()):
                if real(path) not in found:
                    found[real(path)] = used = self.source(path)
                    waiting += [used] if used else []
        return found

    def users(self, source: Source) -> list[Source]:
        """The files that use this one, even through others, and that none of those uses."""
        key = key_of(source)
        reach = {
            other: self.with_used(other).keys()
            for other in self._candidates(source)
            if key_of(other) != key and _used_paths(other)
        }
        users = [other for other in reach if key in reach[other]]
        inner = {used for other in users for used in reach[other] - {key_of(other)}}
        return [other for other in users if key_of(other) not in inner]

    def _candidates(self, source: Source) -> Iterator[Source]:
        """Open ones first, then those beside it, then those of the workspace."""
        folder = os.path.dirname(source.name)
        walks = (_walk(each) for each in self._folders)
        paths = itertools.chain(self.buffers, next(_walk(folder), ()), *itertools.chain(*walks))
        for path in dict.fromkeys(map(real, paths)):
            if found := self.source(path):
                yield found


def real(path: str) -> str:
    try:
        return os.path.realpath(path)
    except ValueError:  # no file has a null character in its name
        return path


def path_of(name: str) -> str:
    """Of a source, whose name may be that of a standard file."""
    return library_path(name) or name


def key_of(source: Source) -> str:
    return real(path_of(source.name))


def is_standard(key: str) -> bool:
    return os.path.dirname(key) == _LIBRARY


def stamp(path: str) -> Stamp:
    if not os.path.isfile(path):
        return None
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def path_used_by(phrase: Phrase) -> str | None:
    if [token.type for token in phrase.tokens] != ["USE", "STRING"]:
        return None
    _, name, span = phrase.tokens[1]
    return path_of(used_name(name, span.source))


@functools.lru_cache(maxsize=1024)
def _used_paths(source: Source) -> tuple[str, ...]:
    lines = "\n".join(line for line in source.text.split("\n") if "use" in line.lower())
    return tuple(filter(None, map(path_used_by, phrases(Source(source.name, lines)))))


@functools.lru_cache(maxsize=1024)
def _saved(path: str, version: Stamp) -> Source | None:
    try:
        return read_source(path)
    except InputError:
        return None


def _walk(top: str) -> Iterator[list[str]]:
    """The models of each folder."""
    for folder, inner, names in itertools.islice(os.walk(top), _MOST_FOLDERS):
        inner[:] = sorted(name for name in inner if name[0] != "." and name not in _NOT_SEARCHED)
        yield [os.path.join(folder, name) for name in sorted(names) if name.endswith(".truss")]
