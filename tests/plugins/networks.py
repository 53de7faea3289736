"""Random networks, writers of each format, and look-up by brute force."""

import gzip
import itertools
import re
import struct
from typing import NamedTuple

SAME, OTHER = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
FLAG = re.compile(r"@([PNRDCUE])\.(\w+)\.?(\w*)@")
LETTERS = ["a", "b", "c", "h", "ch", "+", " ", "\t", "é"]
FLAGS = [f"@{action}.F.{value}@" for action in "PNRDU" for value in "xy"]
FLAGS += ["@R.F@", "@D.F@", "@C.F@", "@P.G.x@", "@N.G.x@"]


class Net(NamedTuple):
    arcs: list
    """Each is (source, target, upper, lower). The lower side is the surface."""
    finals: list

    @property
    def symbols(self):
        return sorted({each for arc in self.arcs for each in arc[2:]} - {"", SAME, OTHER})

    @property
    def states(self):
        return sorted({0, *self.finals, *(each for arc in self.arcs for each in arc[:2])})

    def leaving(self, state):
        return [arc for arc in self.arcs if arc[0] == state]

    def inverted(self):
        return Net(
            [(source, target, lower, upper) for source, target, upper, lower in self.arcs], self.finals
        )


def word(*pairs):
    """A network of one path. A pair is `upper:lower`, or one symbol for both."""
    sides = [pair.split(":") if ":" in pair else (pair, pair) for pair in pairs]
    return Net([(at, at + 1, *pair) for at, pair in enumerate(sides)], [len(pairs)])


def loop(*pairs):
    return Net([(0, 0, *arc[2:]) for arc in word(*pairs).arcs], [0])


def random_net(random, letters=LETTERS, flags=FLAGS, silent_cycles=True):
    """Every state is reached. An arc that writes without reading leads forward, so results are finite."""
    size = random.randint(2, 5)
    letters = random.sample(letters, 4)
    ends = [(state, state + 1) for state in range(size - 1)]
    ends += [(random.randrange(size), random.randrange(size)) for _ in range(random.randint(3, 12))]
    arcs = set()
    for source, target in ends:
        written = random.choice([*letters, "+N", "+Pl", "", ""])
        pairs = [(written, random.choice(letters))] * 4 + [(SAME, SAME), (written, OTHER)]
        if target > source:
            flag = random.choice(flags)
            pairs += [(written, ""), (written, flag), (flag, random.choice(letters)), *[(flag, flag)] * 4]
        arcs.add((source, target, *random.choice(pairs)))
        if silent_cycles and random.random() < 0.1:
            arcs.add((source, source, "", ""))
    return Net(sorted(arcs), sorted({size - 1, random.randrange(1, size)}))


def inputs(net, longest=3):
    letters = sorted({"z", *"".join(arc[3] for arc in net.arcs if arc[3] in LETTERS or arc[3] == "\n")})
    return [
        "".join(each) for size in range(1, longest + 1) for each in itertools.product(letters, repeat=size)
    ]


def brute_force(net, text):
    """The strings that flookup writes."""
    longest = "|".join(map(re.escape, sorted(net.symbols, key=len, reverse=True)))
    symbols = re.findall(f"{longest}|." if longest else ".", text, re.DOTALL)
    paths = [(0, 0, "", ())]
    for state, at, output, flags in paths:
        for _, target, upper, lower in net.leaving(state):
            now = symbols[at] if at < len(symbols) else None
            more = now if upper == SAME else "" if FLAG.fullmatch(upper) else upper
            if FLAG.fullmatch(lower):
                paths.append((target, at, output + more, (*flags, lower)))
            elif not lower and target != state:
                paths.append((target, at, output + more, flags))
            elif now and (lower == now or (lower in (SAME, OTHER) and now not in net.symbols)):
                paths.append((target, at + 1, output + more, flags))
    return {
        out for state, at, out, flags in paths if state in net.finals and at == len(symbols) and hold(flags)
    }


def hold(flags):
    """A feature is the set of values that it may have."""
    features, everything = {}, {"x", "y", "z"}
    for action, feature, value in (FLAG.fullmatch(each).groups() for each in flags):
        now = features.get(feature, set())
        if not {
            "R": now == {value} if value else now,
            "D": value not in now if value else not now,
            "U": value in now or not now,
            "E": now == features.get(value, set()),
        }.get(action, True):
            return False
        features[feature] = {"P": {value}, "U": {value}, "N": everything - {value}, "C": set()}.get(
            action, now
        )
    return True


def att(*nets, hfst=False):
    names = {"": "@0@"} | ({" ": "@_SPACE_@", "\t": "@_TAB_@"} if hfst else {})
    end = "\t0.000000\n" if hfst else "\n"

    def one(net):
        rows = [*net.arcs, *((state,) for state in net.finals)]
        return "".join("\t".join(str(names.get(each, each)) for each in row) + end for row in rows)

    return "--\n".join(map(one, nets))


def foma(*nets):
    text = ""
    for net in nets:
        numbers = {"": 0, OTHER: 1, SAME: 2} | {symbol: n for n, symbol in enumerate(net.symbols, 3)}
        rows = []
        for state in net.states:
            arcs = [[numbers[up], numbers[low], to] for _, to, up, low in net.leaving(state)] or [[-1] * 3]
            arcs = [arc[1:] if arc[0] == arc[1] else arc for arc in arcs]
            rows += [[state, *arcs[0], int(state in net.finals)], *arcs[1:]]
        text += "##foma-net 1.0##\n##props##\n"
        text += f"2 {len(net.arcs)} {len(net.states)} {len(rows) + 1} {len(net.finals)} -1 2 2 2 2 2 2 net\n##sigma##\n"
        text += "".join(f"{n} {symbol or '@_EPSILON_SYMBOL_@'}\n" for symbol, n in numbers.items())
        text += "##states##\n" + "".join(" ".join(map(str, row)) + "\n" for row in [*rows, [-1] * 5])
        text += "##end##\n"
    return gzip.compress(text.encode(), mtime=0)


def optimized(net, weighted=False, kind=None):
    """HFST's optimized lookup, with every state in the index. It reads the upper side."""
    symbols = ["", *net.symbols, SAME, OTHER]
    width, none = len(symbols) + 1, (0xFFFF, 0xFFFFFFFF)
    index, table = [none] * width * (max(net.states) + 2), []
    for state in net.states:
        index[state * width] = (0xFFFF, 0 if weighted else 1) if state in net.finals else none
        arcs = [(symbols.index(up), symbols.index(low), to * width) for _, to, up, low in net.leaving(state)]
        for key, arc in sorted(
            (0 if re.match(r"@[PNRDCU]\.", symbols[arc[0]]) else arc[0], arc) for arc in arcs
        ):
            if index[state * width + 1 + key] == none:
                index[state * width + 1 + key] = key, (1 << 31) + len(table)
            table.append(arc)
        table.append((0xFFFF, *none))
    data = struct.pack("<2H5I32x", len(symbols), len(symbols), len(index), len(table), 0, 0, weighted)
    data += "".join(f"{each or '@_EPSILON_SYMBOL_@'}\0" for each in symbols).encode()
    data += b"".join(struct.pack("<HI", *each) for each in index)
    data += b"".join(struct.pack("<HHI4x" if weighted else "<HHI", *each) for each in table)
    block = f"version\x003.3\0type\0{kind}\0".encode()
    return b"HFST\0" + struct.pack("<Hx", len(block)) + block + data if kind else data


def number(value, bits=6, marks=0):
    groups = []
    while value >> bits:
        groups.insert(0, value & 0x7F)
        value >>= 7
    return bytes([*(each | 0x80 for each in [value | marks, *groups][:-1]), [value | marks, *groups][-1]])


def string(text):
    return number(len(data := text.encode("utf-16-be")) // 2) + data


PROPERTIES = (
    b"\2" + string("NAME") + b"\2" + string("mine") + string("TOOLS") + b"\5\1\5\2\2" + 2 * string("x")
)


def xerox(*nets, version=0x13, is_clear=True, properties=PROPERTIES):
    text = b"May 1, 2020\0"
    length = 20 + len(text)
    body = (length + 4).to_bytes(4) if version >= 0x13 else b""
    for net in nets:
        data = _xerox_network(net, properties)
        body += data + next(number(len(data) + n) for n in (1, 2, 3) if len(number(len(data) + n)) == n)
    head = struct.pack(">IB6xHxHB3x", length + len(body), version, length, len(nets), not is_clear)
    return head + text + body


def _xerox_network(net, properties):
    symbols = {"": 0, SAME: 1, OTHER: 1} | {symbol: n for n, symbol in enumerate(net.symbols, 2)}
    labels = sorted({arc[2:] for arc in net.arcs})
    data = number(len(net.states)) + number(len(net.arcs)) + b"\x1b" + properties
    data += number(len(net.symbols)) + b"\2" + b"".join(map(string, net.symbols))
    data += number(len(labels)) + b"\2" + b"".join(number(symbols[each]) for pair in labels for each in pair)
    numbers, stack = {0: 0}, net.leaving(0)[::-1]
    while stack:
        source, target, *_ = arc = stack.pop()
        marks = 0x40 * (arc == net.leaving(source)[0]) + 0x20 * (arc == net.leaving(source)[-1])
        data += number(labels.index(arc[2:]), 4, marks + 0x10 * (target in net.finals))
        if target not in numbers and net.leaving(target):
            numbers[target] = len(numbers)
            stack += net.leaving(target)[::-1]
        else:
            data += number(numbers.setdefault(target, len(numbers)))
    return data
