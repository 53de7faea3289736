"""Judging checks on a finished structure. `names` gives the node of each anchor."""

from dataclasses import dataclass, replace

from tests.oracle.lfg import paths
from tests.oracle.lfg.notation import (
    Anchor,
    And,
    Atom,
    Computed,
    Exists,
    Not,
    OneOf,
    Or,
    Path,
    Relation,
    Step,
)
from tests.oracle.lfg.structure import EXISTS, NO_ATOM, Node, Structure


def _are_equal(left, right):
    return left.identity == right.identity


def _is_member(left, right):
    return any(_are_equal(left, member) for member in right.members)


def _subsumes(general, specific, above=()):
    if not specific:
        return False
    if (general, specific) in above:
        return True
    if general.is_unique:
        return general is specific
    if general.atom:
        return general.atom == specific.atom
    if NO_ATOM in general.flags and (specific.atom or specific.form):
        return False
    return all(_is_member(member, specific) for member in general.members) and all(
        _subsumes(value, holder.get(attribute), (*above, (general, specific)))
        for attribute, value in general.own_values().items()
        for holder in (specific.conjuncts() if paths.is_distributive(attribute) else [specific])
    )


_TESTS = {"=": _are_equal, "$": _is_member, "<<": _subsumes}


@dataclass(frozen=True)
class Judge:
    structure: Structure
    names: dict
    positive: bool = True
    """False under an odd number of negations."""

    def holds(self, schema):
        match schema:
            case Not(inner):
                return replace(self, positive=not self.positive).holds(inner)
            case And(schemata):
                return (all if self.positive else any)(map(self.holds, schemata))
            case Or(branches):
                return self._some(self.holds(And(branch)) for branch in branches)
            case Relation(operator) | OneOf(operator) if operator.startswith("~"):
                return self.holds(Not(replace(schema, operator=operator[1:])))
            case OneOf(_, left, atoms):
                return self._some(self.holds(Relation("=", left, atom)) for atom in atoms)
            case Exists(designator):
                return self._at(designator, lambda _: self.positive)
            case Relation(operator, left, right):
                test, anchor = _TESTS[operator.removesuffix("c")], paths.joint_anchor(left, right)
                if anchor:
                    return self._joint(test, left, right, self.names[anchor.name].now)
                return self._compare(test, left, right)
        raise NotImplementedError(f"{schema} as a check")

    def _some(self, results):
        """A test needs one alternative that passes, and a negated test needs that of all."""
        return any(results) if self.positive else all(results)

    def _joint(self, test, left, right, node):
        common = paths.common_step(left, right)
        if common and not (node.is_set and paths.is_distributive(common[0])):
            value = node.get(common[0])
            return self._joint(test, *common[1:], value) if value else not self.positive
        if node.is_set and paths.begins_distributively(left) and paths.begins_distributively(right):
            return all(self._joint(test, left, right, member) for member in node.members)
        return self._compare(test, left, right, node)

    def _compare(self, test, left, right, start=None):
        def against(one):
            return self._at(right, lambda other: test(one, other) == self.positive, start)

        return self._at(left, against, start)

    def _at(self, designator, then, start=None):
        """Whether `then` accepts the values that the designator names. `start` stands in for its anchor."""
        match designator:
            case Anchor(name):
                node = (start or self.names[name]).now
                return then(node) if node.exists else not self.positive
            case Atom(name):
                return then(Node(None, [EXISTS], name, None))
            case Path(base, _, upward):
                steps = paths.walked(designator)
                return self._at(base, lambda node: self._walk(node, steps, upward, then), start)
            case Computed(base, attribute):

                def follow(name):
                    return self._at(Path(base, Step(name.atom)), then) if name.atom else not self.positive

                return self._at(attribute, follow)
        raise NotImplementedError(f"{designator} in a check")

    def _walk(self, node, steps, upward, then, distributed=False, above=()):
        state = node, steps, distributed
        if state in above:  # A walk that comes round has nothing to find that a shorter one has not.
            return not self.positive
        above = *above, state

        def results():
            if paths.may_stop(steps) and not distributed:
                yield then(node) if node.exists else not self.positive
            if upward:
                arcs = self.structure.parents(node)
            else:
                arcs = [*node.values().items(), *(("$", member) for member in node.members)]
                if node.is_set:
                    yield all(self._walk(each, steps, False, then, True, above) for each in node.members)
                    arcs = [arc for arc in arcs if not paths.is_distributive(arc[0])]
                if distributed:
                    arcs = [arc for arc in arcs if paths.is_distributive(arc[0])]
            for label, end in arcs:
                holder, value = (end, node) if upward else (node, end)
                for step, _, rest in paths.moves(steps, label):
                    off_path = Judge(self.structure, {**self.names, "<-": holder, "->": value})
                    if all(map(off_path.holds, step.off_path)):
                        yield self._walk(end, rest, upward, then, False, above)

        return self._some(results())
