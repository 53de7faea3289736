"""A probabilistic type hierarchy."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Integral, Real
from typing import Any

from subg.formalisms.hpsg.arguments import require, require_path
from subg.formalisms.hpsg.brew.branching import Branching
from subg.formalisms.hpsg.brew.completion import Completion, Search
from subg.formalisms.hpsg.brew.counts import Counts
from subg.formalisms.hpsg.brew.evidence import Evidence, graph_of
from subg.formalisms.hpsg.brew.mass import Mass, measure
from subg.formalisms.hpsg.brew.parameters import REENTRANCIES, Descent, Parameters, Row, RowKey, log_sum
from subg.formalisms.hpsg.brew.sampling import Sampler
from subg.formalisms.hpsg.brew.space import AT_ROOT, space_of
from subg.formalisms.hpsg.brew.storing import store_signature, stored_signature
from subg.formalisms.hpsg.brew.training import estimate, log_likelihood
from subg.formalisms.hpsg.structures import Signature, TypedStructure, adopt, known_type, nodes_of
from subg.formats.stored import open_stored, write_stored
from subg.support.errors import DataError, SubgError, did_you_mean
from subg.support.files import StrPath

_KIND, _VERSION = "type-model", 2

Described = TypedStructure | str
Choice = str | tuple[str, str, str]
"""A type; or a type with the maximal type and the attribute above it, which are empty for the root."""


class TypeModel:
    """A distribution over the complete structures of a signature.

    `reentrancy` is `none`, `brew` or `crp`. If `conditional`, a refinement depends on the type and attribute
    above it. Types that `refinements` leaves out refine uniformly, and those that `equating` does have 1/2.
    """

    def __init__(
        self,
        signature: Signature,
        *,
        start: str | None = None,
        reentrancy: str = "none",
        conditional: bool = False,
        refinements: Mapping[Choice, Mapping[str, float]] | None = None,
        equating: Mapping[str, float] | None = None,
    ) -> None:
        require("signature", signature, Signature, "a Signature, which load_signature(path) gives")
        signature.hierarchy.require_sound()
        if reentrancy not in REENTRANCIES:
            raise DataError(f"no re-entrancy named {reentrancy}", hint=f"there are {', '.join(REENTRANCIES)}")
        self.signature = signature
        self.start = known_type(signature, start or signature.root)
        self.reentrancy = reentrancy
        self.conditional = bool(conditional)
        self.training: dict[str, Any] = {}
        refinements, equating = refinements or {}, equating or {}
        _require_tables(refinements, equating)
        space = space_of(
            signature, self.start, conditional, (name for row in refinements.values() for name in row)
        )
        self.parameters = Parameters(space, reentrancy, {}, {})
        rows = dict(self._checked_row(choice, row) for choice, row in refinements.items())
        for gate, chance in equating.items():
            self._check_chance(gate, chance)
        self.parameters = self.parameters.changed(rows, equating)

    def __eq__(self, other: object) -> bool:
        """Models are equal if their designs and probabilities are, however they came by them."""
        names = ("signature", "start", "reentrancy", "conditional", "refinements", "equating")
        return isinstance(other, TypeModel) and all(
            getattr(self, name) == getattr(other, name) for name in names
        )

    def __hash__(self) -> int:
        return hash((self.signature, self.start, self.reentrancy, self.conditional))

    def __repr__(self) -> str:
        return f"<TypeModel from {self.start}, re-entrancy {self.reentrancy}{', conditional' * self.conditional}>"

    @property
    def refinements(self) -> dict[Choice, dict[str, float]]:
        """The probability of each direct subtype: for every type, and in each context that has its own."""
        children = self.parameters.space.children
        keys = [*(((), name) for name in children if children[name]), *sorted(self.parameters.rows)]
        return {
            _choice(key): dict.fromkeys(children[key[1]], 0.0) | dict(self.parameters.row(*key))
            for key in keys
        }

    @property
    def equating(self) -> dict[str, float]:
        """For each type at which nodes are equated, the probability that two are if they are the only two."""
        gates = self.parameters.space.gates.values() if self.parameters.shares else ()
        return {gate: self.parameters.chance(gate) for gate in gates}

    @property
    def warnings(self) -> list[DataError]:
        if self.signature.hierarchy.is_tdl or not (culprits := self._branching.culprits):
            return []
        names = ", ".join(culprits[:5]) + (f" and {len(culprits) - 5} more" if len(culprits) > 5 else "")
        return [DataError(f"recursion through {names} may never end, and so loses probability mass")]

    def mass(self) -> Mass:
        self._require_generative("measure its mass")
        return measure(self.parameters, self._branching)

    def log_probability(self, structure: Described) -> float:
        """Of generating the structure, or anything that fills in its types and missing attributes."""
        return self._evidence(adopt(self.signature, structure)).score(self.parameters)

    def probability(self, structure: Described) -> float:
        return math.exp(self.log_probability(structure))

    def sample(self, count: int = 1, *, seed: int = 0, max_nodes: int = 2000) -> Iterator[TypedStructure]:
        """Drawn from the legal structures of up to `max_nodes` nodes, in proportion to their probabilities."""
        require("count", count, Integral, "a whole number")
        require("max_nodes", max_nodes, Real, "a number")
        self._require_generative("draw structures")
        sampler = Sampler(self.parameters, seed)
        return (sampler.draw(max_nodes) for _ in range(count))

    def completions(self, structure: Described, count: int = 1) -> list[Completion]:
        """The most probable complete structures that fill in this one, best first."""
        require("count", count, Real, "a number")
        self._require_generative("complete structures")
        structure = adopt(self.signature, structure)
        if (total := self.log_probability(structure)) == -math.inf:
            return []
        return list(Search(self.parameters, structure).completions(count, total))

    def steps(self, general: str, specific: str) -> dict[tuple[str, str], float]:
        """How often each type is expected to be refined to each subtype, on the way from one type to another."""
        known_type(self.signature, specific)
        if known_type(self.signature, general) not in self.parameters.space.children:
            return {}
        steps = Counts(self.parameters, {Descent((), general, specific): 1.0}).steps
        return {
            (name, child): count for (_, name), row in reversed(steps.items()) for child, count in row.items()
        }

    def train(
        self,
        structures: Iterable[Described],
        *,
        weights: Iterable[float] | None = None,
        smoothing: float = 0.0,
        among: Iterable[Described] | None = None,
        iterations: int = 200,
        on_problem: Callable[[TypedStructure, SubgError], None] | None = None,
    ) -> TypeModel:
        """A new model, for which this one gives the initial estimates.

        `weights` say how much each structure counts. With `among`, the likelihood is renormalised over those
        structures. With `on_problem`, a structure that cannot be used is reported to it and left out.
        """
        require("smoothing", smoothing, Real, "a number")
        require("iterations", iterations, Integral, "a whole number")
        if on_problem and not callable(on_problem):
            raise TypeError(f"on_problem must be a function, not {type(on_problem).__name__}")
        if not 0 <= smoothing < 1e100 or iterations < 1:
            raise DataError("smoothing must be a finite number from 0 up, and iterations at least 1")
        corpus = self._distinct(structures, weights)
        allowed = None if among is None else self._allowed(among)
        names = (node.type for each in (*corpus, *(allowed or {}).values()) for node in nodes_of(each))
        space = space_of(self.signature, self.start, self.conditional, [*self.parameters.space.atoms, *names])
        initial = Parameters(space, self.reentrancy, self.parameters.rows, self.parameters.equating)

        usable: list[tuple[Evidence, float]] = []
        seen: dict[str, float] = defaultdict(float)
        size = 0
        for structure, occurrences in corpus.items():
            times = sum(occurrences)
            try:
                if not (evidence := Evidence(space, structure, initial.shares)).is_possible:
                    raise DataError(f"a model that starts from {self.start} cannot generate this structure")
                if allowed is not None:
                    if (key := self._key(structure)) not in allowed:
                        raise DataError("this structure is not among those to renormalise over")
                    seen[key] += times
                usable.append((evidence, times))
                size += len(occurrences)
            except SubgError as error:
                if not on_problem:
                    raise type(error)(f"{error.message}: {str(structure)[:200]}", hint=error.hint) from None
                on_problem(structure, error)
        if not usable:
            raise DataError("there are no structures to train on")

        result = estimate(initial, usable, smoothing, iterations)
        weight, log_total = sum(times for _, times in usable), 0.0
        if allowed is not None:
            from subg.formalisms.hpsg.brew.renormalizing import renormalize

            rivals = [(Evidence(space, each, initial.shares), seen[key]) for key, each in allowed.items()]
            result = renormalize(result.parameters, rivals, smoothing, iterations)
            log_total = log_sum(each.score(result.parameters) for each, _ in rivals)
        model = TypeModel(
            self.signature, start=self.start, reentrancy=self.reentrancy, conditional=self.conditional
        )
        model.parameters = result.parameters
        model.training = {
            "structures": size,
            "log_likelihood": log_likelihood(result.parameters, usable) - weight * log_total,
            "renormalized": allowed is not None,
            "smoothing": smoothing,
            "iterations": result.iterations,
            "converged": result.converged,
        }
        return model

    def save(self, path: StrPath) -> None:
        """The file holds the signature too. A TDL grammar's it names."""
        require_path(path)
        rows = [
            {"type": name, **({"under": context} if context else {}), "subtypes": row}
            for (context, name), row in sorted(self.parameters.rows.items())
        ]
        version, stored = store_signature(self.signature, path)
        content = {
            **stored,
            "start": self.start,
            "reentrancy": self.reentrancy,
            "conditional": self.conditional,
            "refinements": rows,
            "equating": self.parameters.equating,
            "training": self.training,
        }
        write_stored(path, _KIND, version, content)

    @cached_property
    def _branching(self) -> Branching:
        return Branching(self.parameters)

    def _require_generative(self, job: str) -> None:
        if self.signature.hierarchy.is_tdl:
            hint = "it knows what is appropriate to each type, but not the rest of the type's constraint"
            raise DataError(f"a model of a TDL grammar cannot {job}", hint=hint)

    def _evidence(self, structure: TypedStructure) -> Evidence:
        return Evidence(self.parameters.space, structure, self.parameters.shares)

    def _distinct(
        self, structures: Iterable[Described], weights: Iterable[float] | None = None
    ) -> dict[TypedStructure, list[float]]:
        """The weight of each time that a structure occurs. What has no weight does not occur."""
        if isinstance(structures, str | TypedStructure) or not isinstance(structures, Iterable):
            raise DataError("expected a list of structures", hint="Signature.read gives those of a file")
        require("weights", weights, Iterable | None, "a list of numbers")
        listed = list(structures)
        weights = [1] * len(listed) if weights is None else list(weights)
        if len(weights) != len(listed):
            raise DataError(f"there are {len(listed):,} structures, but {len(weights):,} weights")
        found = defaultdict(list)
        for structure, weight in zip(listed, weights, strict=True):
            require("a weight", weight, Real, "a number")
            if not 0 <= weight < 1e100:
                raise DataError("a weight must be a finite number from 0 up")
            if weight:
                found[adopt(self.signature, structure)].append(weight)
        return found

    def _key(self, structure: TypedStructure) -> str:
        """The same for structures that this model cannot tell apart."""
        return repr(graph_of(structure, self.parameters.shares))

    def _allowed(self, among: Iterable[Described]) -> dict[str, TypedStructure]:
        allowed = {self._key(each): each for each in self._distinct(among)}
        for each in allowed.values():
            if not (each.is_complete or self.signature.hierarchy.is_tdl):
                raise DataError(f"a structure to renormalise over must be complete: {str(each)[:200]}")
        return allowed

    def _checked_row(self, choice: Choice, row: Row) -> tuple[RowKey, Row]:
        space = self.parameters.space
        name, *context = [choice] if isinstance(choice, str) else choice
        if not (children := space.children.get(known_type(self.signature, name))):
            raise DataError(f"{name} has no subtypes to choose among")
        if context and not self.conditional:
            raise DataError(f"the refinement of {name} has a context, but the model is not conditional")
        if context and tuple(context) != AT_ROOT and context[1] not in space.slots.get(context[0], ()):
            raise DataError(f"{context[0]} is not a maximal type with the attribute {context[1]}")
        for child in row:
            if child not in children:
                raise DataError(
                    f"{child} is not a direct subtype of {name}", hint=did_you_mean(child, children)
                )
        if not all(0 <= each <= 1 for each in row.values()) or abs(sum(row.values()) - 1) > 1e-9:
            raise DataError(
                f"the probabilities of the subtypes of {name} must be from 0 to 1, and add up to 1"
            )
        return (tuple(context), name), dict(row)

    def _check_chance(self, gate: str, chance: float) -> None:
        if gate not in (gates := self.equating):
            hint = f"they are at {', '.join(list(gates)[:20])}" if gates else "the model has no re-entrancy"
            raise DataError(f"nodes are not equated at {gate}", hint=hint)
        if not 0 <= chance <= 1:
            raise DataError(f"the probability of equating at {gate} must be from 0 to 1")


def _require_tables(refinements: Mapping[Choice, Row], equating: Mapping[str, float]) -> None:
    require("refinements", refinements, Mapping, "a mapping")
    for choice, row in refinements.items():
        is_triple = isinstance(choice, tuple) and [isinstance(each, str) for each in choice] == [True] * 3
        if not is_triple and not isinstance(choice, str):
            raise TypeError(f"{choice!r} is neither a type nor (type, type above, attribute)")
        _require_probabilities(f"the refinement of {choice}", row)
    _require_probabilities("equating", equating)


def _require_probabilities(name: str, table: Mapping[str, float]) -> None:
    require(name, table, Mapping, "a mapping from types to probabilities")
    for key, value in table.items():
        require(f"a type in {name}", key, str, "named by a string")
        require(f"a probability in {name}", value, Real, "a number")


def _choice(key: RowKey) -> Choice:
    context, name = key
    return (name, context[0], context[1]) if context else name


def load_type_model(path: StrPath) -> TypeModel:
    require_path(path)
    with open_stored(path, _KIND, _VERSION) as document:
        signature = stored_signature(document, path)
        try:
            model = TypeModel(
                signature,
                start=document["start"],
                reentrancy=document["reentrancy"],
                conditional=document["conditional"] is True,
                refinements={
                    _choice((tuple(row.get("under", ())), row["type"])): row["subtypes"]
                    for row in document["refinements"]
                },
                equating=document["equating"],
            )
        except SubgError as error:
            raise ValueError(error.message) from None
        model.training = dict(document["training"])
        return model
