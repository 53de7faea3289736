"""Sublexical rules, fed by the built-in analyzers and tokenizer."""

import pytest

import subg
from tests.lfg.test_xle import sections

RULES = "S --> N+: ! $ (^ ALL). N --> N_BASE SUFFIX_BASE+."
LEXICON = """goose N XLE (^ PRED)='goose'. -unknown N XLE (^ PRED)='%stem'. it N * (^ PRED)='pro'.
    +Sg SUFFIX XLE (^ NUM)=sg. +Pl SUFFIX XLE (^ NUM)=pl."""
TABLE = "# nouns\ngeese : /goose/ +Pl\nox : ox+Sg\nox : ox +Pl\nodd : /odd/ +Unlisted\n"


def att(*arcs):
    return "".join("\t".join(map(str, arc)) + "\n" for arc in arcs)


OX = [(0, 1, "o", "o"), (1, 2, "x", "x"), (2, 3, "+Sg", "@0@"), (2, 4, "+Pl", "e"), (4, 3, "@0@", "n"), (3,)]


@pytest.fixture
def load(write):
    def load(morphology, **files):
        for name, content in files.items():
            write(name, content)
        text = sections("MORPHOLOGY (MY TEST).", RULES, LEXICON, MORPHOLOGY=morphology)
        return subg.load_grammar(write("grammar.lfg", text))

    return load


def test_a_table(load):
    grammar = load("ANALYZE:\nnouns # ours", nouns=TABLE)
    parse = grammar.parse("geese it").best()
    assert str(parse.tree) == "(S (N geese) (N it))"
    assert parse.features["ALL"].members[0] == {"PRED": "goose", "NUM": "pl"}
    assert grammar.parse("ox geese ox").count() == 4
    assert grammar.parse("odd").status == "unknown-word"
    assert "only entries marked XLE" in grammar.parse("goose").problem


@pytest.mark.parametrize("inverted", [False, True])
def test_a_transducer_either_way_up(load, inverted):
    arcs = [(*arc[:2], arc[3], arc[2], "0.0") if inverted and len(arc) > 1 else arc for arc in OX]
    members = load("ANALYZE:\nfst", fst=att(*arcs)).parse("ox oxen").best().features["ALL"].members
    assert list(members) == [{"PRED": "ox", "NUM": "sg"}, {"PRED": "ox", "NUM": "pl"}]


def test_flag_diacritics(load):
    def flag(source, target, text):
        return source, target, f"@{text}@", f"@{text}@"

    arcs = [
        (0, 1, "a", "a"),
        flag(1, 2, "P.N.pl"),
        (0, 2, "b", "b"),
        flag(2, 3, "R.N.pl"),
        flag(2, 4, "D.N"),
        flag(2, 2, "C.X"),
    ]
    grammar = load("ANALYZE:\nfst", fst=att(*arcs, (3, 5, "+Pl", "@0@"), (4, 5, "+Sg", "@0@"), (5,)))
    assert [
        [each.features["ALL"].members[0]["NUM"] for each in grammar.parse(word).parses()] for word in "ab"
    ] == [["pl"], ["sg"]]


def test_first_and_all(load):
    files = {"nouns": TABLE, "fst": att(*OX)}
    assert load("ANALYZE:\nfst\nnouns", **files).parse("ox").count() == 1
    assert load("ANALYZE:\nfst\nANALYZE USEALL:\nnouns", **files).parse("ox").count() == 2


def test_a_tokenizer_may_be_ambiguous(load):
    same = "@_IDENTITY_SYMBOL_@"
    arcs = [(0, 0, same, same), (0, 0, "TB", "@_SPACE_@"), (0, 0, "TB", "-"), (0, 0, "-", "-"), (0,)]
    grammar = load(
        "TOKENIZE:\nP!tok G!other\nANALYZE:\nnouns", tok=att(*arcs), nouns=TABLE + "it-it : /twin/ +Sg"
    )
    assert sorted(str(each.tree) for each in grammar.parse("it-it geese").parses()) == [
        "(S (N it) (N it) (N geese))",
        "(S (N it-it) (N geese))",
    ]


def test_binary_and_missing_files_warn_once_and_are_passed_over(load):
    grammar = load(
        "TOKENIZE:\ngone.fst\nANALYZE:\nxerox\nxerox\nnouns", xerox=b"\0\0\0\1\xd0\xcf\0\0\0", nouns=TABLE
    )
    assert sorted(warning.message for warning in grammar.warnings) == [
        "the analyzer xerox is in no format that subg reads",
        "the tokenizer gone.fst is missing",
    ]
    assert grammar.parse("geese").count() == 1


LIONS = "sea : /sea/ +Sg\nlions: /lion/ +Pl\nsea  lions : /sea` lion/ +Pl\nlions den : /lions den/ +Sg\nden : den +Sg"


def trees(grammar, sentence, **options):
    return sorted(str(each.tree) for each in grammar.parse(sentence, **options))


def test_multiwords_from_the_analyzer(load):
    apart, joined = "(S (N sea) (N lions))", "(S (N sea lions))"
    assert trees(load("ANALYZE:\nt", t=LIONS), "sea lions") == [apart]
    grammar = load("ANALYZE:\nt\nBuildMultiwordsFromMorphology:", t=LIONS)
    assert trees(grammar, "sea lions") == [joined, apart] and not grammar.warnings
    assert grammar.parse("Sea lions", ignore_case=True).count() == 2
    # Each pair is read in two ways, and so n of them in 2 to the n.
    assert grammar.parse("sea lions " * 30).count() == 2**30
    assert grammar.parse("sea lions den").count() == 3


def test_tags_on_multiwords(load):
    heading = "ANALYZE:\nt\nBuildMultiwordsFromMorphology:\nTag = "
    assert trees(load(heading + "+Prefer", t=LIONS), "sea lions den lions") == [
        "(S (N sea lions) (N den) (N lions))"
    ]
    # The grammar sees any other tag, and this one contradicts the plural.
    assert trees(load(heading + "+Sg", t=LIONS), "sea lions") == ["(S (N sea) (N lions))"]
    # A preferred multiword that the lexicon cannot take hides nothing.
    assert trees(load(heading + "+Prefer +Unlisted", t=LIONS), "sea lions") == ["(S (N sea) (N lions))"]
    assert "takes only a line" in load(heading + "+Sg\nfile", t=LIONS).warnings[0].message


def test_the_multiword_subsection(load):
    nouns = "sea : /sea/ +Sg +Old\nlions : /lion/ +Pl"
    table = load("ANALYZE:\nt\nMULTIWORD:\nm", t=nouns, m="sea lions : /sea lion/ +Pl")
    assert trees(table, "sea lions lions") == ["(S (N sea lions) (N lions))"] and not table.warnings
    # It copies all else, deletes +Old, and may put a space in place of what ends a singular noun.
    same = "@_IDENTITY_SYMBOL_@"
    arcs = [(0, 0, each, each) for each in (same, "+Sg", "+Token")] + [(0, 0, "@0@", "+Old"), (0,)]
    arcs += [(0, 1, "@0@", "+Sg"), (1, 2, "@0@", "+Old"), (2, 0, "@_SPACE_@", "+Token")]
    network = load("ANALYZE:\nt\nMULTIWORD:\nm:surface=lower", t=nouns, m=att(*arcs))
    assert trees(network, "sea lions") == ["(S (N sea lions))", "(S (N sea) (N lions))"]
    assert network.parse("sea lions").containing(subg.Fact("PRED", "sea lion")).count() == 1


def test_a_multiword_that_is_spelt_out_is_not_guessed_at(write):
    write("t", "snow geese : /snow geese/ +Pl")
    morphology = "ANALYZE:\nt\nBuildMultiwordsFromMorphology:"
    for entry, count in (("N *; ETC", 1), ("N *; N XLE", 2)):
        text = sections(
            "MORPHOLOGY (MY TEST).", RULES, f"{LEXICON} snow` geese {entry}.", MORPHOLOGY=morphology
        )
        assert subg.load_grammar(write("grammar.lfg", text)).parse("snow geese").count() == count


def test_multiwords_from_the_lexicon(write):
    write("t", "mountain : /mountain/ +Sg\ngeese : /goose/ +Pl\nsnow geese : /snow goose/ +Pl")
    lexicon = LEXICON + " snow` goose N XLE (^ PRED)='snow-goose'."
    for sources in ("Lexicon:", "Lexicon:\nBuildMultiwordsFromMorphology:"):
        text = sections(
            "MORPHOLOGY (MY TEST).", RULES, lexicon, MORPHOLOGY=f"ANALYZE:\nt\nBuildMultiwordsFrom{sources}"
        )
        grammar = subg.load_grammar(write("grammar.lfg", text))
        [parse] = grammar.parse("snow geese")
        assert parse.features["ALL"].members == ({"PRED": "snow-goose", "NUM": "pl"},)
        assert trees(grammar, "mountain geese") == ["(S (N mountain) (N geese))"]


@pytest.mark.parametrize(
    ("row", "form", "analysis"),
    [
        ("owls: /owl/ +Pl", "owls", ["owl", "+Pl"]),
        ("owls:/owl/+Pl", "owls", ["owl", "+Pl"]),
        ("a\t:\ta+X", "a", ["a", "+X"]),
        ("12:30 : /12:30/ +Time", "12:30", ["12:30", "+Time"]),
        ("`: : /`:/ +Colon", ":", [":", "+Colon"]),
        (": : /mark/", ":", ["mark"]),
        ("` : /tick/", "`", ["tick"]),
        ("`#: /and`/or/ c`+`+", "#", ["and/or", "c++"]),
        ("New` York: New` York +Name", "New York", ["New York", "+Name"]),
        ('" : /"/ +Quote', '"', ['"', "+Quote"]),
    ],
)
def test_the_rows_of_a_table(write, row, form, analysis):
    analyze = subg.Plugins().find("analyzer", "table").value(write("t", f'"Nouns"\n{row}\n'))
    assert analyze(form) == [analysis]


def test_a_lattice_of_tokens(grammar):
    def lattice(sentence):
        words = sentence.split()
        arcs = [(at, at + 1, each) for at, word in enumerate(words) for each in (word, word.lower(), "")]
        return subg.TokenLattice(arcs, 0, [len(words)])

    assert list(lattice("A b")) == [(), ("A",), ("A", "b"), ("a",), ("a", "b"), ("b",)]
    loaded = grammar("S -> W | S W\nW -> 'A' | 'a'", ".cfg", tokenizer=lattice)
    # Paths with the same tokens are one, so there are two ways for each of 1 to 40 words.
    assert loaded.parse("A " * 40).count() == 2**41 - 2
    with pytest.raises(subg.LimitError, match="infinitely many"):
        subg.TokenLattice([(0, 0, "a")], 0, [0])


def test_a_reading_that_two_spellings_share_counts_once(write):
    def spellings(sentence):
        words = sentence.split()
        arcs = [(at, at + 1, each) for at, word in enumerate(words) for each in (word, word.lower())]
        return subg.TokenLattice([*arcs, (0, 2, " ".join(words[:2]))], 0, [len(words)])

    write("t", TABLE + "Ox : /Mr Ox/ +Sg\nNew York : /New York/ +Sg")
    morphology = "ANALYZE:\nt\nBuildMultiwordsFromMorphology:"
    text = sections("MORPHOLOGY (MY TEST).", RULES, LEXICON + " Old` Town N *.", MORPHOLOGY=morphology)
    grammar = subg.load_grammar(write("grammar.lfg", text), tokenizer=spellings)
    for ignore_case in (False, True):
        for sentence in ("It Geese", "New York", "Old Town it"):
            assert grammar.parse(sentence, ignore_case=ignore_case).count() == 1
    assert trees(grammar, "it Ox") == ["(S (N it) (N Ox))"] * 3
    assert grammar.parse("new york", ignore_case=True).count() == 1


def test_the_default_tokenizer_keeps_words_with_punctuation_whole(write):
    write("t", "U.S. : /U.S./ +Sg\nox : /ox/ +Sg\nox. : /guess/ +Sg")
    lexicon = LEXICON + " St`.` Louis N *. `. N *. `, N *."
    text = sections("MORPHOLOGY (MY TEST).", RULES, lexicon, MORPHOLOGY="ANALYZE:\nt")
    grammar = subg.load_grammar(write("grammar.lfg", text))
    assert trees(grammar, "U.S., St. Louis, ox.") == ["(S (N U.S.) (N ,) (N St. Louis) (N ,) (N ox) (N .))"]


def test_each_line_under_multiword_gives_its_own(load):
    files = {"t": TABLE, "m": "sea lions : /sea lion/ +Pl", "n": "hot dogs : /hot dog/ +Pl"}
    assert load("ANALYZE:\nt\nMULTIWORD:\nm\nn", **files).parse("sea lions hot dogs").count() == 1


def test_slips_in_morphology_are_named(load):
    grammar = load(
        "ANALYZE:\nt\nBuildMultiwordsFromMorphology:\nTag = Prefer", t=TABLE + 'ewe : ewe +Sg "a sheep"'
    )
    assert "Prefer has no entry" in grammar.warnings[0].message and grammar.parse("ewe")
    assert "its analysis has +Unlisted, for which" in grammar.parse("odd").problem
    for table, message in (
        ("ox /ox/ +Sg\nass : /ass/ +Sg", "t:1: expected a line"),
        ("ox : /ox +Sg", "closing slash"),
    ):
        with pytest.raises(subg.GrammarError, match=message):
            load("ANALYZE:\nt", t=table)
