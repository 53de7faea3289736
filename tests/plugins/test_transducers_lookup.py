"""Look-up in each format agrees with brute force, and with the tools that wrote the file."""

import itertools
import os
import shutil
import subprocess
from random import Random

import pytest

from subg_plugins.transducers.components import att_analyzer, binary_analyzer
from tests.plugins import networks
from tests.plugins.networks import FLAGS, LETTERS, OTHER, Net, brute_force, inputs, random_net

SEEDS = range(int(os.environ.get("SUBG_EXAMPLES", "100")) // 33)
EQUAL = ["@E.F.G@", "@E.G.F@"]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def strings(analyzer, text):
    return {"".join(each) for each in analyzer(text)}


def tool(*command, given=""):
    done = subprocess.run(list(map(str, command)), input=given, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def flookup(path, texts):
    blocks = tool("flookup", "-x", "-w", "%%", path, given="\n".join(texts) + "\n").split("%%")
    return [set(block.split("\n")[:-1]) - {"+?"} for block in blocks[:-1]]


def hfst_lookup(path, texts):
    blocks = tool("hfst-lookup", "-q", path, given="\n".join(texts) + "\n").split("\n\n")
    return [
        {row[len(text) + 1 :].rpartition("\t")[0] for row in block.split("\n") if not row.endswith("\tinf")}
        for text, block in zip(texts, blocks, strict=False)
    ]


@pytest.mark.parametrize("looks_ahead", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_each_format_against_brute_force(seed, looks_ahead, write, monkeypatch):
    monkeypatch.setattr("subg_plugins.transducers.lookup._MANY", 0 if looks_ahead else 1000)
    net = random_net(Random(seed), [*LETTERS, "\n", "\r"], FLAGS + EQUAL)
    analyzers = [
        att_analyzer(write("text", networks.att(net)), surface="lower"),
        att_analyzer(write("inverted", networks.att(net.inverted())), surface="upper"),
        binary_analyzer(write("foma", networks.foma(net))),
    ]
    for text in inputs(net):
        expected = brute_force(net, text)
        assert [strings(each, text) for each in analyzers] == [expected] * 3, text
        assert not expected or all(analyzers[0].begins(text[:end]) for end in range(len(text) + 1))


@pytest.mark.parametrize("seed", SEEDS)
def test_hfst_and_xerox_against_brute_force(seed, write):
    """The tools differ over negated flags, and over symbols that are only written."""
    net = random_net(Random(seed), flags=[each for each in FLAGS if "N" not in each])
    net = Net(net.arcs + [(1, max(net.finals) + 1, each, each) for each in LETTERS], net.finals)
    files = [
        networks.xerox(net),
        networks.xerox(net, version=0x11),
        networks.optimized(net.inverted()),
        networks.optimized(net.inverted(), weighted=True, kind="HFST_OLW"),
    ]
    analyzers = [binary_analyzer(write("binary", each)) for each in files]
    for text in inputs(net)[::7]:
        assert [strings(each, text) for each in analyzers] == [brute_force(net, text)] * 4, text


@pytest.mark.parametrize("seed", SEEDS)
def test_several_networks_against_brute_force(seed, write):
    random = Random(seed)
    first, second = (random_net(random, LETTERS[:5]) for _ in range(2))
    union = att_analyzer(write("union", networks.att(first, second)), surface="lower")
    stack = binary_analyzer(write("stack", networks.foma(second, first)))
    for text in inputs(first, 2):
        between = brute_force(first, text)
        assert strings(union, text) == between | brute_force(second, text)
        if max(map(len, between), default=0) <= 5:
            assert strings(stack, text) == {
                each for middle in between for each in brute_force(second, middle)
            }


@needs("flookup")
@pytest.mark.parametrize("seed", SEEDS)
def test_against_flookup(seed, write, tmp_path):
    random = Random(seed)
    count = 1 + (seed % 3 == 0)
    # flookup takes very long over empty cycles in a stack.
    nets = [random_net(random, flags=FLAGS + EQUAL, silent_cycles=count == 1) for _ in range(count)]
    saved, text = tmp_path / "saved", tmp_path / "text"
    given = write("given", networks.foma(*nets))
    tool(
        "foma",
        "-q",
        "-e",
        f"load stack {given}",
        "-e",
        f"save stack {saved}",
        "-e",
        f"write att {text}",
        "-s",
    )
    analyzers = [binary_analyzer(saved), *([att_analyzer(text, surface="lower")] if len(nets) == 1 else [])]
    texts = inputs(nets[-1])
    for each, expected in zip(texts, flookup(saved, texts), strict=True):
        assert all(strings(analyzer, each) == expected for analyzer in analyzers), each


@needs("hfst-lookup")
@pytest.mark.parametrize("seed", SEEDS)
def test_against_hfst_lookup(seed, write, tmp_path):
    random = Random(seed)
    letters = [each for each in LETTERS if each != "\t"]
    nets = [random_net(random, letters, silent_cycles=False) for _ in range(1 + (seed % 3 == 0))]
    text = write("text", networks.att(*(each.inverted() for each in nets), hfst=True))
    general, optimized = tmp_path / "general", tmp_path / "optimized"
    tool("hfst-txt2fst", text, "-o", general)
    tool("hfst-fst2fst", "-w" if seed % 2 else "-O", general, "-o", optimized)
    pairs = [(binary_analyzer(optimized), optimized)]
    if len(nets) == 1:
        data = optimized.read_bytes()
        pairs.append(
            (binary_analyzer(write("bare", data[8 + int.from_bytes(data[5:7], "little") :])), optimized)
        )
    if not any(arc[3] == OTHER for net in nets for arc in net.arcs):
        pairs.append((att_analyzer(text, surface="upper"), general))
    texts = inputs(nets[0])
    for analyzer, path in pairs:
        for each, expected in zip(texts, hfst_lookup(path, texts), strict=True):
            assert strings(analyzer, each) == expected, (path.name, each)


@pytest.mark.parametrize(
    "judge",
    [
        "brute force",
        pytest.param("flookup", marks=needs("flookup")),
        pytest.param("hfst-lookup", marks=needs("hfst-lookup")),
    ],
)
def test_every_three_flags_in_a_row(judge, write, tmp_path):
    flags = dict(zip("abcdefghijklmnopq", FLAGS + EQUAL * (judge != "hfst-lookup"), strict=False))
    arcs = [(0, state, letter, letter) for state, letter in enumerate(flags, 1)]
    net = Net(arcs + [(state, 0, flag, flag) for state, flag in enumerate(flags.values(), 1)], [0])
    texts = ["".join(each) for each in itertools.product(flags, repeat=3)]
    path = write("flags", networks.foma(net))
    if judge == "hfst-lookup":
        tool("hfst-txt2fst", write("text", networks.att(net, hfst=True)), "-o", tmp_path / "general")
        tool("hfst-fst2fst", "-O", tmp_path / "general", "-o", path)
        expected = hfst_lookup(path, texts)
    elif judge == "flookup":
        expected = flookup(path, texts)
    else:
        expected = [{text} if networks.hold(map(flags.get, text)) else set() for text in texts]
    analyzer = binary_analyzer(path)
    assert [text for text, each in zip(texts, expected, strict=True) if strings(analyzer, text) != each] == []
