"""Building the least structure for one tree and one sequence of choices.

Whatever depends on the finished structure, such as whether a node is a set, is guessed, and a wrong guess
fails. A *place* names a decision, so that `fingerprint` can tell parses apart.
"""

from tests.oracle.lfg import notation as n
from tests.oracle.lfg import paths
from tests.oracle.lfg.structure import (
    INSTANTIATED,
    LEFT_UPWARD,
    NO_SET,
    SHARED,
    STRUCTURE,
    Endless,
    Failure,
)
from tests.oracle.lfg.tasks import Pick, Tasks

LONGEST_WALK = 60


class Solver:
    def __init__(self, structure, anchors, choose, has_sets):
        self.structure, self.choose = structure, choose
        self.tasks = Tasks(structure, anchors, choose)
        self.has_sets = has_sets
        """False if no schema could make a set, which saves guesses that are sure to fail."""
        self.checks, self.marks, self.decisions = [], [], []
        self._walks = []

    def solve(self, annotations):
        """`annotations` are pairs of schemata and the nodes of their anchors."""
        agenda = [
            (schema, names, (number, at))
            for number, (schemata, names) in enumerate(annotations)
            for at, schema in enumerate(schemata)
        ]
        # Any order would do. This one meets a clash before it has made choices that have no part in it.
        for each in sorted(agenda, key=lambda each: isinstance(each[0], n.Or)):
            self._define(*each)
        self.tasks.finish()
        if any(map(_repeats_an_arc, self._walks)) or any(map(_ends_in_no_function, self._walks)):
            raise Failure

    def _may_be_set(self, node):
        return self.has_sets and NO_SET not in node.now.flags

    def _decide(self, place, options):
        if len(options) == 1:
            return options[0]
        at = self.choose(range(len(options)))
        self.decisions.append((place, at))
        return options[at]

    # Schemata.

    def _define_all(self, schemata, names, place):
        for at, schema in enumerate(schemata):
            self._define(schema, names, (place, at))

    def _define(self, schema, names, place):
        match schema:
            case n.And(schemata):
                self._define_all(schemata, names, place)
            case n.Or(branches):
                self._define_all(self._decide(place, branches), names, place)
            case n.OneOf("$", left, atoms):
                self._define(n.Relation("=", left, self._decide(place, atoms)), names, (place, 0))
            case n.Mark(name):
                self.marks.append(name)
            case n.Restriction(left, left_out, right, right_out):
                sides = self._sides(left, right, names, place)
                for side in sides:
                    self.structure.flag(side, SHARED, *STRUCTURE)
                self.structure.restrictions.append((*sides, {left_out, right_out}))
            case n.Relation("=" | "$" | "<<"):
                schema = _as_membership(schema)
                if anchor := paths.joint_anchor(schema.left, schema.right):
                    self.tasks.start(self._joint(schema, names[anchor.name], names, place))
                else:
                    self._relate(schema, names, place)
            case _:
                self.checks.append((schema, names))

    def _joint(self, schema, node, names, place):
        if (
            paths.begins_distributively(schema.left)
            and paths.begins_distributively(schema.right)
            and self._may_be_set(node)
        ):
            if node.is_set or self.choose([False, True]):
                yield from self.tasks.for_each_member(
                    node, lambda each: self._joint(schema, each.node, names, (place, each))
                )
                return
            self.structure.flag(node, NO_SET)
        if common := paths.common_step(schema.left, schema.right):
            attribute, left, right = common
            value = self.structure.step(node, attribute)
            self.tasks.start(self._joint(n.Relation(schema.operator, left, right), value, names, place))
        else:
            self._relate(schema, names, place, node)

    def _relate(self, schema, names, place, start=None):
        if schema.operator != "<<":
            left = paths.searching(schema.left) if schema.operator == "=" else schema.left
            schema = n.Relation(schema.operator, left, paths.searching(schema.right))
        if schema.operator == "$" and isinstance(schema.right, n.Path) and paths.searches(schema.right):
            # Each end of the search gets the member, and the ends stay apart.
            member = self._node(
                self._decide((place, "left"), paths.variants(schema.left)), names, (place, "left"), start
            )
            right = self._decide((place, "right"), paths.variants(schema.right))
            self.structure.flag(member, SHARED)
            self._start_search(
                right, lambda end: self.structure.add(member, end), names, (place, "right"), start
            )
            return
        left, right = self._sides(schema.left, schema.right, names, place, start)
        if schema.operator == "$":
            self.structure.add(left, right)
        elif schema.operator == "<<":
            self.structure.flag(left, SHARED)
            self.structure.flag(right, SHARED)
            self.structure.subsumptions.append((left, right))
        else:
            self.structure.unify(left, right)
            if not any(isinstance(side, n.Atom | n.Form) for side in (schema.left, schema.right)):
                self.structure.flag(left, SHARED)

    # Designators.

    def _sides(self, left, right, names, place, start=None):
        return [
            self._node(self._decide((place, name), paths.variants(side)), names, (place, name), start)
            for name, side in (("left", left), ("right", right))
        ]

    def _node(self, designator, names, place, start=None):
        """`start` stands in for the anchor."""
        structure = self.structure
        match designator:
            case n.Anchor(name):
                return start or names[name]
            case n.Atom(name, instantiated):
                return structure.new(*[INSTANTIATED] * instantiated, atom=name)
            case n.Form():
                return self._form(designator, names)
            case n.Computed(base, attribute):
                holder, value = self._node(base, names, (place, "base")), structure.new()
                name = self._node(attribute, names, (place, "name"))
                structure.flag(name, SHARED)
                self.tasks.start(self._compute(holder, name, value))
                return value
        if paths.searches(designator):
            end = structure.new(SHARED)
            self._start_search(designator, lambda node: structure.unify(node, end), names, place, start)
            return end
        node = self._node(designator.base, names, (place, "base"), start)
        for step in designator.steps.items:
            node = structure.step(node, step.label)
        return node

    def _compute(self, holder, name, value):
        yield lambda: name.now.atom
        self.structure.unify(value, self.structure.step(holder, name.now.atom))

    def _form(self, form, names):
        structure = self.structure
        node = structure.new(form=form)
        node.arcs["FN"] = structure.new(atom=form.name)
        for prefix, arguments in (("ARG", form.thematic), ("NOTARG", form.nonthematic)):
            for number, argument in enumerate(arguments, 1):
                anchor, attributes = paths.plain(argument)
                value = names[anchor.name]
                for attribute in attributes:
                    structure.govern(value, [attribute])
                    value = structure.slot(value, attribute)
                node.arcs[f"{prefix}{number}"] = value
                self.checks.append(
                    (n.Exists(n.Path(argument, n.Step("PRED")) if prefix == "ARG" else argument), names)
                )
        return node

    # Searches.

    def _start_search(self, path, end, names, place, start):
        """`end` is called with each node where the walk stops."""
        node = self._node(path.base, names, (place, "base"), start)
        self.structure.flag(node, SHARED)
        self.tasks.start(self._search(node, paths.walked(path), path.upward, end, names, (place, "walk")))

    def _search(self, node, steps, upward, end, names, place, taken=(), distributed=False):
        """Follow one matching of one walk. `taken` are the arcs behind it."""
        by_any_matching = steps
        for _ in range(LONGEST_WALK):
            option = self.choose(self._options(node, steps, by_any_matching, upward, distributed))
            if option == "stop":
                self.decisions.append((place, option))
                self._walks.append(taken)
                end(node)
                return
            if option == "distribute":
                yield from self.tasks.for_each_member(
                    node,
                    lambda each, steps=by_any_matching, place=place, taken=taken: self._search(
                        each.node, steps, False, end, names, (place, each), taken, True
                    ),
                )
                return
            label, picked = yield from self._select(node, option.label, upward)
            if not upward and paths.is_distributive(label):
                self.structure.flag(node, NO_SET)
            elif distributed:
                raise Failure
            moves = [move for move in paths.moves(steps, label) if move[0] == option]
            ends_in_a_gap = not upward and option.label in n.GOVERNABLE
            if ends_in_a_gap and any(star and paths.may_stop(rest) for _, star, rest in moves):
                moves.append((option, False, paths.EMPTY))
            _, is_starred, steps = self.choose(moves)
            by_any_matching = paths.after(by_any_matching, label, option.off_path)
            if is_starred and not picked:
                yield lambda node=node, label=label: node.get(label)
            taken = *taken, (node, label, picked)
            if _repeats_an_arc(taken):
                raise Failure
            reached = picked.node if picked else self.structure.step(node, label)
            self.decisions.append((place, (label, option.off_path, picked)))
            holder, value = (reached, node) if upward else (node, reached)
            self._define_all(option.off_path, {**names, "<-": holder, "->": value}, (place, "off"))
            node, place, distributed = reached, (place, "next"), False
        raise Endless

    def _options(self, node, steps, by_any_matching, upward, distributed):
        first = paths.first_steps(steps)
        stop = ["stop"] * (paths.may_stop(steps) and not distributed)
        if upward:
            return stop + first
        may_distribute = any(
            step.label == "?" or paths.is_distributive(step.label)
            for step in paths.first_steps(by_any_matching)
        )
        # These two only leave out what is sure to fail.
        if node.is_set:
            first = [step for step in first if not paths.is_distributive(step.label)]
        if not self._may_be_set(node):
            return stop + [step for step in first if step.label != "$"]
        return stop + first + ["distribute"] * may_distribute

    def _select(self, node, label, upward):
        """The label that a step takes, and the node that it picks, if it picks one."""
        if upward:
            self.structure.flag(node, LEFT_UPWARD)
            step = n.Step(label)
            return (
                yield Pick(lambda: [arc for arc in self.structure.parents(node) if paths.moves(step, arc[0])])
            )
        if label == "$":
            return (yield Pick(lambda: [("$", member) for member in node.members]))
        passed = []

        def fresh():
            return [name for name in node.values() if paths.is_ordinary(name) and name not in passed]

        while label == "?":
            yield fresh
            label = self.choose([*fresh(), "?"])
            passed += fresh()
        return label, None


def _ends_in_no_function(taken):
    return any(
        not picked and label in n.GOVERNABLE and not node.now.get(label) for node, label, picked in taken
    )


def _repeats_an_arc(taken):
    arcs = [(node.now, label, picked and picked.node.identity) for node, label, picked in taken]
    return len(set(arcs)) < len(arcs)


def _as_membership(schema):
    """`(^ A $)=!` is `! $ (^ A)`. With a local name, the path picks a member instead."""
    if schema.operator == "=":
        for path, other in ((schema.left, schema.right), (schema.right, schema.left)):
            is_local = isinstance(other, n.Anchor) and other.name.startswith("%")
            if not is_local and (container := paths.container(path)):
                return n.Relation("$", other, container)
    return schema
