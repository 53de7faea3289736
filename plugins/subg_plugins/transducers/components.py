"""Tokenizers and analyzers from the files of foma, HFST and Xerox's tools."""

from __future__ import annotations

import gzip
import warnings
import zlib
from collections.abc import Sequence
from pathlib import Path

import subg
from subg_plugins.transducers import att, foma, hfst, network, xerox
from subg_plugins.transducers.analyzer import Analyzer
from subg_plugins.transducers.lookup import Lookup, Transducer
from subg_plugins.transducers.network import Damaged, Network, Unsupported
from subg_plugins.transducers.sides import guess_surface
from subg_plugins.transducers.symbols import BOUNDARIES
from subg_plugins.transducers.tokenizer import Tokenizer

_HEAD = 64


def att_analyzer(path: Path, *, surface: str = "auto", several: str = "auto") -> Analyzer | None:
    """A transducer in AT&T text format, which writes stems and tags."""
    transducer = _transducer(path, surface, several, is_text=True, is_tokenizer=False)
    return Analyzer(transducer) if transducer else None


def binary_analyzer(path: Path, *, surface: str = "auto", several: str = "auto") -> Analyzer | None:
    """A compiled transducer of foma, HFST or Xerox, which writes stems and tags."""
    transducer = _transducer(path, surface, several, is_text=False, is_tokenizer=False)
    return Analyzer(transducer) if transducer else None


def att_tokenizer(path: Path, *, surface: str = "auto", several: str = "auto") -> Tokenizer | None:
    """A transducer in AT&T text format that ends each token with TB or @, or else with a space."""
    transducer = _transducer(path, surface, several, is_text=True, is_tokenizer=True)
    return Tokenizer(transducer) if transducer else None


def binary_tokenizer(path: Path, *, surface: str = "auto", several: str = "auto") -> Tokenizer | None:
    """A compiled transducer of foma, HFST or Xerox that ends each token with TB or @, or else with a space."""
    transducer = _transducer(path, surface, several, is_text=False, is_tokenizer=True)
    return Tokenizer(transducer) if transducer else None


def _transducer(
    path: Path, surface: str, several: str, *, is_text: bool, is_tokenizer: bool
) -> Transducer | None:
    what = f"the {'tokenizer' if is_tokenizer else 'analyzer'} {path.name}"
    try:
        if not (networks := read_text_networks(path) if is_text else read_binary_networks(path)):
            return None
    except Unsupported as problem:
        warnings.warn(f"{what} {problem}", stacklevel=1)
        return None
    _expect("surface", surface, ("upper", "lower"))
    _expect("several", several, ("union", "cascade"))
    tool = networks[0].tool
    if surface == "auto" and is_text:
        surface, reason = guess_surface(networks, is_tokenizer)
        if reason:
            other = "lower" if surface == "upper" else "upper"
            warnings.warn(
                f"the surface of {what} is guessed to be its {surface} side, because {reason}; "
                f"write {path.name}:surface={surface} if so, or :surface={other}",
                stacklevel=1,
            )
    elif surface == "auto":
        surface = "upper" if tool == "hfst-ol" else "lower"
    if several == "auto":
        several = "cascade" if tool == "foma" and not is_text else "union"
        if tool == "xerox" and len(networks) > 1:
            warnings.warn(
                f"the {len(networks)} networks of {what} are guessed to be alternatives; "
                f"write {path.name}:several=union if so, or :several=cascade",
                stacklevel=1,
            )
    if tool == "foma" and not is_text and surface == "lower":
        networks.reverse()  # flookup goes up through a stack from the end of its file.
    boundaries = BOUNDARIES if is_tokenizer else ()
    members = [Lookup(each, surface, boundaries) for each in networks]
    return Transducer(path.name, members, several == "cascade", boundaries)


def _expect(option: str, value: str, allowed: Sequence[str]) -> None:
    if value not in ("auto", *allowed):
        raise subg.PluginError(f"the option {option} must be {' or '.join(allowed)}, not {value!r}")


def read_text_networks(path: Path) -> list[Network]:
    data = subg.read_cached(path, _from_text)
    return network.load(data) if data else []


def read_binary_networks(path: Path) -> list[Network]:
    head = _head(path)
    is_binary = head.startswith(foma.MARK) or hfst.recognises(head) or xerox.may_be(head)
    data = subg.read_cached(path, _from_binary) if is_binary else None
    return network.load(data) if data else []


def _head(path: Path) -> bytes:
    """Enough to decline a file without gunzipping it all."""
    try:
        with path.open("rb") as file:
            if not (head := file.read(_HEAD)).startswith(b"\x1f\x8b"):
                return head
        with gzip.open(path) as unzipped:
            return unzipped.read(_HEAD)
    except (OSError, EOFError, zlib.error):
        return subg.read_bytes(path)[:_HEAD]  # This says what is wrong.


def _from_text(path: Path) -> bytes | None:
    networks = att.read(path)
    return network.dump(networks) if networks else None


def _from_binary(path: Path) -> bytes | None:
    data = subg.read_bytes(path)
    read = foma.read if data.startswith(foma.MARK) else hfst.read if hfst.recognises(data) else xerox.read
    try:
        networks = read(data)
    except Damaged as damage:
        raise subg.DataError(f"the transducer {path} is damaged or cut short: {damage}") from None
    return network.dump(networks) if networks else None


@subg.hookimpl
def register_analyzers(register: subg.Register) -> None:
    register("binary", binary_analyzer)
    register("att", att_analyzer)


@subg.hookimpl
def register_tokenizers(register: subg.Register) -> None:
    register("binary", binary_tokenizer)
    register("att", att_tokenizer)
