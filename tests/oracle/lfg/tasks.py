"""What has to wait is a *task*: a generator that yields the condition it waits for, or a `Pick`."""

from dataclasses import dataclass, field

from tests.oracle.lfg.choices import namer
from tests.oracle.lfg.structure import Failure


@dataclass
class Pick:
    """A search that needs a member or a parent."""

    candidates: object
    """A function that gives the (label, node) pairs that are present."""
    passed: list = field(default_factory=list)

    def fresh(self):
        old = [(label, node.identity) for label, node in self.passed]
        return [(label, node) for label, node in self.candidates() if (label, node.identity) not in old]


class Tasks:
    def __init__(self, structure, anchors, choose):
        self.structure, self.anchors, self.choose = structure, anchors, choose
        self._waiting, self._picking, self._distributed = [], [], []

    def finish(self):
        """Picks come only when nothing else can happen. A task that is left waiting has no solution."""
        self.structure.close()
        while self._resume() or self._reach_members() or self._pick():
            self.structure.close()
        if self._waiting or self._picking:
            raise Failure

    def start(self, task):
        self._waiting.append((task, lambda: True))

    def _advance(self, task, answer=None):
        try:
            wanted = task.send(answer)
        except StopIteration:
            return
        (self._picking if isinstance(wanted, Pick) else self._waiting).append((task, wanted))

    def _resume(self):
        ready = [each for each in self._waiting if each[1]()]
        for each in ready:
            self._waiting.remove(each)
            self._advance(each[0])
        return bool(ready)

    def _pick(self):
        """All searches pick at once. One that waits for a later candidate passes over those present."""
        name = self._picking and namer(self.anchors)
        offers = [
            (task, pick, [(label, name(node)) for label, node in pick.fresh()])
            for task, pick in self._picking
        ]
        self._picking = []
        for task, pick, fresh in offers:
            at = self.choose(range(len(fresh) + 1))
            if at == len(fresh):
                pick.passed += [(label, named.node) for label, named in fresh]
                self._picking.append((task, pick))
            else:
                self._advance(task, fresh[at])
        return any(fresh for _, _, fresh in offers)

    def for_each_member(self, node, make_task):
        """Start a task for each member that the node ever gets. It must get one."""
        yield lambda: node.is_set
        self._distributed.append((node, make_task, []))

    def _reach_members(self):
        before, name = len(self._waiting), self._distributed and namer(self.anchors)
        for node, make_task, reached in self._distributed:
            for member in node.members:
                if all(member is not each.now for each in reached):
                    reached.append(member)
                    self.start(make_task(name(member)))
        return len(self._waiting) > before
