"""One global feature structure, which only ever grows."""

from tests.oracle.lfg.paths import is_distributive, is_ordinary, is_part_of_form

MOST_NODES = 400
DEEPEST = 25

EXISTS, NO_ATOM, NO_FORM = "exists", "no atom", "no form"
STRUCTURE = frozenset({EXISTS, NO_ATOM, NO_FORM})
SHARED, INSTANTIATED = "shared", "instantiated"
# What a choice took for granted. These are never copied.
NO_SET, LEFT_UPWARD = "no set", "left upward"


class Failure(Exception):
    """The choices made so far lead to no parse."""


class Endless(Exception):
    """A structure grows without end, or a set holds itself and so hands down without end."""


class Node:
    """Only `now` is up to date, since the node may have been unified with another."""

    def __init__(self, number, flags, atom, form):
        self.number, self.flags, self.atom, self.form = number, set(flags), atom, form
        self.merged = None
        self.arcs, self.added, self.governed = {}, [], set()

    @property
    def now(self):
        node = self
        while node.merged:
            node = node.merged
        return node

    @property
    def exists(self):
        return EXISTS in self.now.flags

    @property
    def is_set(self):
        return bool(self.now.added)

    @property
    def is_unique(self):
        return bool(self.now.form) or INSTANTIATED in self.now.flags

    @property
    def is_shared(self):
        pred = self.get("PRED")
        return SHARED in self.now.flags or self.is_unique or bool(pred and pred.form)

    @property
    def identity(self):
        """Equal for the same node, and for equal atoms."""
        return self.now.atom or self.now

    @property
    def members(self):
        return list({each.identity: each.now for each in self.now.added}.values())

    def get(self, attribute):
        """The value, if it exists."""
        value = self.now.arcs.get(attribute)
        return value.now if value and value.exists else None

    def values(self):
        return {attribute: value.now for attribute, value in self.now.arcs.items() if value.exists}

    def own_values(self):
        """Without the template of a set, and without the parts of a form."""
        return {
            attribute: value
            for attribute, value in self.values().items()
            if not (self.is_set and is_distributive(attribute))
            and not (self.now.form and is_part_of_form(attribute))
        }

    def conjuncts(self):
        """Where a distributive attribute of this node is found."""
        return [each for member in self.members for each in member.conjuncts()] or [self.now]


class Structure:
    def __init__(self):
        self.made = []
        self.subsumptions, self.restrictions = [], []
        self._changed = False
        self._handed = set()

    @property
    def nodes(self):
        return [node for node in self.made if not node.merged]

    def new(self, *flags, atom=None, form=None):
        if len(self.made) > MOST_NODES:
            raise Endless
        self.made.append(Node(len(self.made), [*flags, *[EXISTS] * bool(atom or form)], atom, form))
        return self.made[-1]

    def flag(self, node, *flags):
        node = node.now
        self._changed |= not node.flags.issuperset(flags)
        node.flags.update(flags)
        if (
            (node.atom and (node.form or NO_ATOM in node.flags or LEFT_UPWARD in node.flags))
            or (node.form and NO_FORM in node.flags)
            or (node.added and NO_SET in node.flags)
        ):
            raise Failure

    def slot(self, node, attribute):
        """The place of a value. Asking for it defines nothing."""
        if attribute not in node.now.arcs:
            node.now.arcs[attribute] = self.new()
            self._changed = True
        return node.now.arcs[attribute].now

    def step(self, node, attribute):
        """One step of a defining path."""
        self.flag(node, *(STRUCTURE if is_ordinary(attribute) else (EXISTS, NO_ATOM)))
        return self.slot(node, attribute)

    def add(self, member, container):
        if all(member.now is not each.now for each in container.now.added):
            container.now.added.append(member)
            self._changed = True
        self.flag(member, SHARED)
        self.flag(container, *STRUCTURE)

    def govern(self, node, attributes):
        self._changed |= not node.now.governed.issuperset(attributes)
        node.now.governed.update(attributes)

    def unify(self, first, second):
        first, second = sorted([first.now, second.now], key=lambda node: node.number)
        if first is second:
            return
        if (first.is_unique and second.is_unique) or (
            first.atom and second.atom and first.atom != second.atom
        ):
            raise Failure
        self._changed = True
        second.merged = first
        first.atom, first.form = first.atom or second.atom, first.form or second.form
        first.added += second.added
        first.governed |= second.governed
        self.flag(first, *second.flags)
        for attribute, value in second.arcs.items():
            self.unify(first.now.arcs.setdefault(attribute, value), value)

    def close(self):
        """Apply distribution, subsumption and restriction until they add nothing."""
        while True:
            self._changed, self._handed = False, set()
            for node in self.nodes:
                if node.added:
                    self._hand_down(node.now)
            for general, specific in self.subsumptions:
                self._subsume(general, specific, ())
            for restriction in self.restrictions:
                self._restrict(*restriction)
            if not self._changed:
                break
        level = self.nodes
        for _ in range(DEEPEST):
            if not (level := {member for node in level if node.added for member in node.members}):
                return
        raise Endless

    def parents(self, node):
        """Each (label, holder) that an upward step can take, in a closed structure."""
        node = node.now
        if not node.exists or node.atom:
            return []
        found = []
        for holder in self.nodes:
            labels = [attribute for attribute, value in holder.arcs.items() if value.now is node]
            labels += ["$"] * any(member.now is node for member in holder.added)
            found += [(label, holder) for label in labels if (holder, label, node) not in self._handed]
        return found

    def _hand_down(self, container):
        template = [(name, value) for name, value in container.arcs.items() if is_distributive(name)]
        for member in container.members:
            self.govern(member, list(filter(is_distributive, container.now.governed)))
            for attribute, value in template:
                self.step(member, attribute)
                self._hand_arc(member, attribute, value, 0)

    def _hand_arc(self, holder, attribute, value, depth):
        if depth > DEEPEST:
            raise Endless
        copy = self.slot(holder, attribute)
        if value.is_shared or value.now is copy:
            self.unify(value, copy)
            self._handed.add((holder.now, attribute, value.now))
            return
        self._copy_node(value, copy)
        self._handed.update((copy.now, "$", member.now) for member in value.now.added)
        for name, inner in list(value.now.arcs.items()):
            self._hand_arc(copy, name, inner, depth + 1)

    def _copy_node(self, source, copy):
        """Everything but its attributes."""
        if source.now.atom and source.now.atom != copy.now.atom:
            self.unify(copy, self.new(atom=source.now.atom))
        self.flag(copy, *source.now.flags & STRUCTURE)
        self.govern(copy, source.now.governed)
        for member in source.members:
            self.add(member, copy)

    def _subsume(self, general, specific, above):
        pair = general.now, specific.now
        if len(above) > DEEPEST:
            raise Endless
        if not general.exists or general.now is specific.now or pair in above:
            return
        if general.is_unique:
            self.unify(general, specific)
            return
        self._copy_node(general, specific)
        for attribute, value in general.values().items():
            self._subsume(value, self.step(specific, attribute), (*above, pair))

    def _restrict(self, left, right, left_out):
        for one, other in ((left, right), (right, left)):
            self.govern(other, one.now.governed - left_out)
            for attribute, value in one.values().items():
                if attribute not in left_out:
                    self.flag(value, SHARED)
                    self.unify(value, self.slot(other, attribute))
