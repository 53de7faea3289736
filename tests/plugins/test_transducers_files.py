"""Reading the files of transducers, whole or damaged, and keeping what was read."""

import contextlib
import gzip
import os
import warnings
from random import Random

import pytest

import subg
from subg_plugins.transducers import components
from subg_plugins.transducers.components import att_analyzer, binary_analyzer
from tests.plugins import networks
from tests.plugins.networks import Net, random_net, word

OX, COW = word("o", "x", "+Sg:"), word("c", "o", "w", "+Sg:")
WRITERS = {
    "att": lambda net: networks.att(net).encode(),
    "foma": lambda net: gzip.decompress(networks.foma(net)),
    "hfst": lambda net: networks.optimized(net.inverted(), kind="HFST_OL"),
    "bare hfst": lambda net: networks.optimized(net.inverted(), weighted=True),
    "xerox": networks.xerox,
}


def read(path):
    return binary_analyzer(path) or att_analyzer(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", WRITERS)
def test_a_format_is_known_by_its_content(name, pack, write):
    assert read(write("file", pack(WRITERS[name](OX))))("ox") == [("ox", "+Sg")]


@pytest.mark.parametrize("name", WRITERS)
def test_damaged_files(name, write):
    random = Random(name)
    for _ in range(int(os.environ.get("SUBG_EXAMPLES", "100")) // 2):
        data = bytearray(WRITERS[name](random_net(random)))
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(data) + 1)
            noise = random.choice([random.randbytes(1), b"\xff" * 4, b"9", b"\0", b""])
            data[at : at + random.choice([len(noise)] * 6 + [0, 1, 9999])] = noise
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                analyzer = read(write("hurt", bytes(data)))
            except (subg.DataError, subg.GrammarError) as error:
                assert "hurt" in str(error)
                continue
        assert all("hurt" in str(each.message) for each in caught)
        with contextlib.suppress(subg.LimitError):
            assert not analyzer or all(isinstance(analyzer(text), list) for text in ("", "a", "chz"))


@pytest.mark.parametrize("name", ["foma", "hfst", "bare hfst", "xerox"])
def test_no_file_that_is_cut_short_is_read(name, write):
    data = WRITERS[name](OX)
    for end in range(0, len(data) - 1, 3):
        with contextlib.suppress(subg.DataError):
            assert binary_analyzer(write("cut", data[:end])) is None
    with pytest.raises(subg.DataError, match="cut is damaged or cut short"):
        binary_analyzer(write("cut", data[:-9]))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0\t1\ta\t\n\n1\tx\n", "bad:3: expected an arc"),
        ("0\t1\ta\ta\n", "no final state"),
        ("1\t2\ta\ta\n2\n", "state 0"),
    ],
)
def test_faulty_text(text, complaint, write):
    with pytest.raises(subg.GrammarError, match=complaint):
        att_analyzer(write("bad", text))


@pytest.mark.parametrize(
    "text",
    [
        "0 1 o\n1  2 x x\n 2 3 +Sg <eps> 0.5\n3 1e-3",
        "0\t1\to\to \r\n1\t2\tx\t\r\n2\t3\t+Sg\t@0@\t\r\n3 \r\n",
        "0\t1\to\to\n1\t2\tx  \n2\t999999999999\t+Sg\t@0@\n999999999999\t0.0 \t\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text_as_people_type_it(text, encoding, write):
    assert read(write("typed", text.encode(encoding)))("ox") == [("ox", "+Sg")]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (networks.xerox(OX, is_clear=False), "not in the clear"),
        (networks.optimized(OX, kind="TROPICAL_OPENFST"), "TROPICAL_OPENFST.*hfst-fst2fst"),
    ],
)
def test_files_that_stay_unread(data, reason, write):
    with pytest.warns(UserWarning, match=reason):
        assert binary_analyzer(write("file", data)) is None


@pytest.mark.parametrize("properties", [b"\0", b"\1" + networks.string("SIZE") + b"\7\x81\2\3\2\1"])
def test_any_xerox_properties_are_skipped(properties, write):
    assert read(write("file", networks.xerox(OX, properties=properties)))("ox") == [("ox", "+Sg")]


def test_several_xerox_networks(write):
    path = write("file", networks.xerox(OX, COW))
    with pytest.warns(UserWarning, match="guessed to be alternatives"):
        analyzer = binary_analyzer(path)
    assert analyzer("ox") + analyzer("cow") == [("ox", "+Sg"), ("cow", "+Sg")]
    assert binary_analyzer(path, several="cascade")("ox") == []


def test_the_cache(write, tmp_path, monkeypatch):
    def big(tag):
        return networks.att(Net([(n, n + 1, "a", "a") for n in range(2000)] + [(1, 2000, tag, "")], [2000]))

    monkeypatch.setenv("SUBG_CACHE", str(tmp_path / "cache"))
    readings, reader = [], components.att.read
    monkeypatch.setattr(components.att, "read", lambda path: readings.append(path) or reader(path))
    path = write("big", big("+A"))
    assert read(path)("a") == read(write("copy", big("+A")))("a") == [("a", "+A")]
    assert len(readings) == 1
    (kept,) = (tmp_path / "cache").iterdir()
    for damaged in b"", kept.read_bytes()[:-1], kept.read_bytes().replace(b"+A", b"+C"):
        kept.write_bytes(damaged)
        assert read(path)("a") == [("a", "+A")]
    assert len(readings) == 4
    assert read(write("big", big("+B")))("a") == [("a", "+B")]
    for _ in range(2):
        with pytest.warns(UserWarning, match="not UTF-8"):
            read(write("old", big("+é").encode("latin-1")))


def test_the_english_analyzer_in_two_formats(data):
    text = att_analyzer(data / "xle/fracas/tokenizers/english.att.gz")
    binary = binary_analyzer(data / "xle/pronouns/tokenizers/english.infl.patch.full.fst")
    for token in "saw", "New York", "1,000", "geese":
        assert text(token) == binary(token) != []
