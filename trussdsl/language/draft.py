"""A model with its loops unrolled and its numbers in SI, whose names are not yet looked up."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from trussdsl.diagnostics import InputError, Span
from trussdsl.language.messages import Report, did_you_mean, duplicate, listed, quoted
from trussdsl.language.parsing.names import stem
from trussdsl.language.parsing.syntax import Token
from trussdsl.model.items import Bar, Catalogue, Material, Section, Unit, Vector

Item = TypeVar("Item")


class Reference(NamedTuple):
    name: str
    span: Span


class Namespace(Generic[Item]):
    """The items of one kind by name, in the order of their definition."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.items: dict[str, Item] = {}
        self.spans: dict[str, Span] = {}  # also of the items that an error has spoilt
        self.lost_words: set[str] = set()  # of definitions that an error kept from being read
        self.may_be_empty = False  # a `todo` stands for what is missing
        self.is_incomplete = False  # an error may have cost any name
        self.used: set[str] = set()
        self._reported: set[str] = set()

    def claim(self, name: str, span: Span) -> None:
        if name in self.spans:
            raise InputError([duplicate(f"{self.kind} {quoted(name)}", span, self.spans[name])])
        self.spans[name] = span

    @property
    def is_awaited(self) -> bool:
        return self.may_be_empty and not self.spans

    def use(self, name: str) -> Item | None:
        self.used.add(name)
        return self.items.get(name)

    def find(self, reference: Reference, report: Report, hint: str | None = None) -> Item | None:
        """The item; or None, with the cause reported once."""
        name, span = reference
        if name in self.items:
            return self.items[name]
        if self.is_awaited or self.is_incomplete:
            return None
        words = stem(name), stem(name).rpartition(".")[2]
        is_explained = name in self.spans or not self.lost_words.isdisjoint(words)
        if not is_explained and name not in self._reported and report.wants_error_at(span):
            self._reported.add(name)
            report.error(f"unknown {self.kind} {quoted(name)}", span, hint or self._hint(name))
        return None

    def _hint(self, name: str) -> str:
        prefix = (name.rpartition("[")[0] if name.endswith("]") else name) + "["
        if family := [known for known in self.spans if known.startswith(prefix)]:
            if len(family) == 1:
                return f"did you mean {quoted(family[0])}?"
            return f"the {self.kind}s of that name run from `{family[0]}` to `{family[-1]}`"
        if owned := next((known for known in self.spans if known.endswith(f".{name}")), None):
            return f"did you mean {quoted(owned)}?"
        if not self.spans:
            return f"the model defines no {self.kind}"
        return did_you_mean(name, self.spans) or f"choose {listed(map(quoted, self.spans))}"


class Block:
    """What the statements of one block, or of the top level, have set."""

    def __init__(self, kind: str, parent: Block | None = None) -> None:
        self.kind = kind  # the type of its keyword, or "FILE"
        self.parent = parent
        self.group: str | None = parent.group if parent else None
        self.is_spoilt = False  # by an error, so that what it lacks is not worth reporting
        self.is_see_through = False  # of an `if` or a part: the model's properties pass it
        self.keys: dict[str, Span] = {}
        self.numbers: dict[str, float] = {}
        self.names: dict[str, Reference] = {}
        self.areas: dict[str, float] = {}  # by section name
        self.sections: Namespace[Section] = Namespace("section")
        self.stock: list[tuple[Section, Span]] = []  # a catalogue's others, and what brought each
        self.patterns: dict[str, list[Reference]] = {}
        self.fixed_section: Section | None = None  # one given by name is among `names`
        self.grade: Material | None = None
        self.utilisation_limits: list[tuple[float, Span]] = []
        self.loads: list[NodeVector] = []
        self.selfweight: Span | None = None
        self.settlements: list[NodeVector] = []
        self.heatings: list[StrainDraft] = []
        self.shortenings: list[StrainDraft] = []
        self.spreads: list[SpreadDraft] = []
        self.moving: SpreadDraft | None = None  # a train or a pattern
        self.terms: list[tuple[float, Reference]] = []  # of a case that is a sum

    def setter(self, *keys: str) -> Block:
        """The innermost block that sets one of the properties, or else the top level."""
        block = self
        while block.keys.keys().isdisjoint(keys) and block.parent:
            block = block.parent
        return block


class NodeDraft(NamedTuple):
    number: int  # its place among the nodes
    position: Vector
    position_span: Span


class BarDraft(NamedTuple):
    name: str | None
    start: Reference
    end: Reference
    block: Block
    span: Span


class NodeVector(NamedTuple):
    """A load, a settlement or a support's normal."""

    node: Reference
    vector: Vector
    vector_span: Span
    span: Span


class SupportDraft(NamedTuple):
    node: Reference
    directions: tuple[Token, ...]
    normal: NodeVector | None
    span: Span
    spring: float | None


class StrainDraft(NamedTuple):
    target: Reference  # a bar, a group, or one end of a bar
    other_end: Reference | None
    amount: float  # of heating, or of shortening
    span: Span


class Target(NamedTuple):
    """A name; or the nodes `A-B`, or the run of nodes `L[0]..L[8]`."""

    first: Reference
    last: Reference | None
    is_run: bool
    span: Span


class ConnectDraft(NamedTuple):
    reach: float
    among: list[Target]
    block: Block
    place: int  # how many bars are written before it
    span: Span


@dataclass
class SpreadDraft:
    """A load that is not on one node."""

    form: str  # along, on, over, wind, ice, train or pattern
    values: tuple[float, ...]  # a vector, the axles, or the thickness of ice
    values_span: Span
    targets: list[Target]  # bars, or a panel's corners
    span: Span
    clauses: dict[str, Span] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)  # by clause
    direction: Vector | Target | None = None
    gaps: list[float] = field(default_factory=list)
    paths: list[list[Target]] = field(default_factory=list)


class ScenarioDraft(NamedTuple):
    terms: list[tuple[float, Reference]]  # none where its block has the loads, or a standard
    block: Block


class LimitDraft(NamedTuple):
    value: float
    is_upper: bool
    words: tuple[Token, ...]
    nodes: list[Reference]
    origin: Reference | None
    scenarios: list[Reference]
    span: Span
    number: int = 1


class MassDraft(NamedTuple):
    node: Reference
    mass: float
    span: Span


class LoadMassDraft(NamedTuple):
    """`mass from`"""

    terms: list[tuple[float, Reference]]
    span: Span


class Draft:
    def __init__(self) -> None:
        self.title: str | None = None
        self.materials: Namespace[Material] = Namespace("material")
        self.catalogues: Namespace[Catalogue] = Namespace("catalogue")
        self.nodes: Namespace[NodeDraft] = Namespace("node")
        self.bar_names: Namespace[None] = Namespace("bar")
        self.groups: Namespace[None] = Namespace("group")
        self.cases: Namespace[Block] = Namespace("case")
        self.scenarios: Namespace[ScenarioDraft] = Namespace("scenario")
        self.bars: list[BarDraft] = []
        self.connects: list[ConnectDraft] = []
        self.loaded_bars: set[int] = set()  # which therefore stay, even if they are optional
        self.iced_bars: dict[int, Span] = {}
        self.varied_nodes: list[str] = []
        self.has_varied_bars = False  # in their properties
        self.known_bars: tuple[Bar, ...] = ()  # of the same model in another shape
        self.supports: list[SupportDraft] = []
        self.braced: list[Reference] = []
        self.limits: dict[str, list[LimitDraft]] = defaultdict(list)  # by kind
        self.masses: list[MassDraft] = []
        self.load_masses: list[LoadMassDraft] = []
        self.objective: Reference | None = None
        self.most_sections: int | None = None
        self.display: dict[str, tuple[Unit, Span]] = {}  # by quantity
        self.accepted: set[str] = set()
        self.bar_blocks: list[Block] = []  # those that may set the properties of bars
        self.lost_keywords: set[str] = set()  # types of the statements that errors have cost
        self.namespaces: dict[str, Namespace[Any]] = {
            "MATERIAL": self.materials,
            "CATALOGUE": self.catalogues,
            "NODE": self.nodes,
            "GROUP": self.groups,
            "CASE": self.cases,
            "SCENARIO": self.scenarios,
            "COMBINE": self.scenarios,
        }

    @property
    def top_level(self) -> Block:
        return self.bar_blocks[0]

    def excuse_gaps(self) -> None:
        """In a file with a `todo`, parts that are missing altogether are no further errors."""
        self.lost_keywords.update(("BAR", "SCENARIO"))
        for namespace in (self.materials, self.catalogues, self.cases, self.scenarios):
            namespace.may_be_empty = True
