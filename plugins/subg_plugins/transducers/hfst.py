"""HFST's optimized lookup format, with weights or without."""

from __future__ import annotations

import struct

from subg_plugins.transducers.flags import flag_of
from subg_plugins.transducers.network import EPSILON, Builder, Damaged, Network, Unsupported

_MARK = b"HFST\0"
# The numbers of input symbols, symbols, index entries, transitions, states and arcs; then nine truth values.
_HEADER = struct.Struct("<2H4I9I")
_ENTRY = struct.Struct("<HI")
_NO_SYMBOL, _NO_TARGET = 0xFFFF, 0xFFFFFFFF
_TRANSITIONS = 1 << 31
"""A state from here on is a place in the table of transitions. Any other is a place in the index."""


def recognises(head: bytes) -> bool:
    """Files from before HFST 3 have no mark, but few others have nine truth values in this place."""
    if head.startswith(_MARK) or len(head) <= _HEADER.size:
        return head.startswith(_MARK)
    inputs, symbols, entries, _, _, _, *truths = _HEADER.unpack_from(head)
    return bool(0 < inputs <= symbols and entries and max(truths) <= 1)


def read(data: bytes) -> list[Network]:
    networks, at = [], 0
    try:
        while at < len(data):
            if data.startswith(_MARK, at):
                at = _skip_properties(data, at + len(_MARK))
            network, at = _network(data, at)
            networks.append(network)
    except UnicodeError:
        raise Damaged("its symbols are not in UTF-8") from None
    except (struct.error, ValueError):
        raise Damaged("it ends too soon") from None
    except IndexError:
        raise Damaged("an arc has a symbol or a state that is missing") from None
    return networks


def _skip_properties(data: bytes, at: int) -> int:
    (length,) = struct.unpack_from("<Hx", data, at)
    (block,) = struct.unpack_from(f"{length}s", data, at + 3)
    words = block.decode("utf-8", "replace").split("\0")
    kind = dict(zip(words[::2], words[1::2], strict=False)).get("type", "")
    if not kind.isidentifier():
        raise Damaged("its header names no type")
    if kind not in ("HFST_OL", "HFST_OLW"):
        raise Unsupported(
            f"is an HFST transducer of the type {kind}, which subg does not read; convert it with hfst-fst2fst -O"
        )
    return at + 3 + len(block)


def _network(data: bytes, at: int) -> tuple[Network, int]:
    if not recognises(data[at : at + _HEADER.size + 1]):
        raise Damaged("a network has no header")
    _, count, entries, size, _, _, is_weighted, *_ = _HEADER.unpack_from(data, at)
    at += _HEADER.size
    symbols = []
    for _ in range(count):
        end = data.index(b"\0", at)
        symbols.append(data[at:end].decode())
        at = end + 1
    symbols[0] = EPSILON
    transition = struct.Struct("<HHI4x" if is_weighted else "<HHI")
    middle = at + entries * _ENTRY.size
    if (end := middle + size * transition.size) > len(data):
        raise Damaged("it ends too soon")
    index, table = list(_ENTRY.iter_unpack(data[at:middle])), list(transition.iter_unpack(data[middle:end]))
    return _unpacked(symbols, index, table), end


def _unpacked(symbols: list[str], index: list[tuple[int, int]], table: list[tuple[int, int, int]]) -> Network:
    # The states overlap in the index: the entry for the symbol n lies n + 1 places after its state.
    runs: dict[int, list[tuple[int | None, int]]] = {}
    for place, (symbol, target) in enumerate(index):
        if symbol != _NO_SYMBOL:
            runs.setdefault(place - symbol - 1, []).append((symbol, target - _TRANSITIONS))
    # Flags are indexed along with epsilon.
    keys = [0 if (flag := flag_of(each)) and flag.action != "E" else n for n, each in enumerate(symbols)]
    builder, states, seen = Builder(), [0], {0}
    for state in states:
        if state < _TRANSITIONS:
            is_final = index[state][0] == _NO_SYMBOL and index[state][1] != _NO_TARGET
            leaving = runs.get(state, [])
        else:
            is_final = table[state - _TRANSITIONS] == (_NO_SYMBOL, _NO_SYMBOL, 1)
            leaving = [(None, state - _TRANSITIONS + 1)]
        if is_final:
            builder.finals.add(state)
        for key, start in leaving:
            if not 0 <= start <= len(table):
                raise IndexError(start)
            for place in range(start, len(table)):
                upper, lower, target = table[place]
                if upper == _NO_SYMBOL or key not in (None, keys[upper]):
                    break
                builder.add(state, target, (symbols[upper], symbols[lower]))
                if target not in seen:
                    seen.add(target)
                    states.append(target)
            if len(builder) > len(table):
                raise Damaged("its states share their arcs")
    network = builder.build("hfst-ol", symbols)
    if any(upper == "@_DEFAULT_SYMBOL_@" for upper, _ in network.pairs):
        raise Unsupported("has arcs for @_DEFAULT_SYMBOL_@, which subg does not read")
    return network
