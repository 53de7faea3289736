"""Function tags and traces as labels. The packed search is held against a count on each listed parse."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import subg
from subg.learning.annotations import annotated
from subg.learning.brackets import Reference
from subg.learning.estimation import Recipe
from subg.learning.labels import fitting, matching
from subg.learning.readings import Claim, Reading
from subg.learning.training import examples_of

SCHEMATA = (
    *("^=!", "! $ (^ MOD)", "(^ OBJ)=!", "{ (^ OBJ)=! | ! $ (^ MOD) }", "{ (^ ARG)=! | ! $ (^ MOD) }"),
    *("{ ^=! | ! $ (^ MOD) Costly $ o::* }", "! $ (^ MOD) { (^ OBJ F)=1 | (! F)=2 }"),
)
ENTRIES = ("", "{ (^ F)=1 | (^ F)=2 }", "{ (^ OBJ F)=1 | (^ ARG F)=1 }", "{ (^ OBJ G)=1 | (^ G)=1 }")
FUNCTIONS = ("^", "MOD", "OBJ", "ARG")

GRAMMAR = """
S --> NP: (^ SUBJ)=!; VP.
VP --> V (NP: { (^ OBJ)=! | ! $ (^ ADJUNCT) }).
NP --> N.
we N * (^ PRED)='we'. tea N * (^ PRED)='tea'. today N * (^ PRED)='today'.
drink V * { (^ PRED)='drink<(^ SUBJ)>' | (^ PRED)='drink<(^ SUBJ)(^ OBJ)>' }.
"""
TABLE = """[functions]
phrases = [
  { tag = "SBJ", allows = "SUBJ" },
  { tag = "TMP", allows = "ADJUNCT" },
  { tag = "", category = "NP", mother = "VP", forbids = "ADJUNCT" },
]
"""
TODAY = "(S (NP-SBJ (N we)) (VP (V drink) (NP-TMP (N today))))"
TEA = "(S (NP-SBJ (N we)) (VP (V drink) (NP (N tea))))"


def random_grammar(rng):
    def daughter(categories):
        return f"[{rng.choice(categories)}: {rng.choice(SCHEMATA)}]"

    def rule(unary):
        pairs = (
            " ".join(rng.sample([daughter("AB"), f"({daughter('SX')}) {daughter('A')}"], 2)) for _ in "12"
        )
        return f"{{ {' | '.join(pairs)} | {daughter(unary)} | {daughter('S')} `, }}"

    words = " ".join(f"{word} A * {rng.choice(ENTRIES)}; B * {rng.choice(ENTRIES)}." for word in "uv")
    return subg.Grammar.fromstring(
        "T T CONFIG (1.0)\nROOTCAT S. RULES (T T). LEXENTRIES (T T). OPTIMALITYORDER Costly.\n"
        f"GOVERNABLERELATIONS SUBJ.\n----\nT T RULES (1.0)\nS --> {rule('X')}. X --> {rule('AB')}.\n----\n"
        f"T T LEXICON (1.0)\n{words} `, `, *.\n----\n"
    )


def disagreements(parse, reading, tree):
    bracket = Reference(tree).bracket
    daughters = [each for each in parse.fragments if isinstance(each, subg.Daughter)]
    total = 0
    for claim in reading.claims:
        wanted = bracket(*claim[:3])
        same = [each for each in daughters if bracket(each.category, each.start, each.end) == wanted]
        total += bool(wanted) and not any(
            (each.function in claim.functions) == claim.is_allowed for each in same
        )
    for name, due in reading.gaps:
        borne = sum(each.function.split()[-1:] == [name] for each in daughters)
        total += abs(parse.fragments.count(subg.Function(name)) - borne - due)
    return total


def bags(parses):
    kinds = subg.Daughter | subg.Phrase | subg.Word | subg.Fact | subg.Function
    counts = (Counter(each for each in parse.fragments if isinstance(each, kinds)) for parse in parses)
    return Counter(frozenset(each.items()) for each in counts)


def test_the_packed_search_agrees_with_listing():
    narrowed = 0
    for seed in range(40):
        rng = random.Random(seed)
        forest = random_grammar(rng).parse([*rng.choices("uv", k=3), *[","] * (seed % 2)])
        if not 0 < forest.count() < 600:
            continue
        parse = forest.sample(1, seed=seed)[0]
        claims = [
            Claim(each.category, each.start, each.end, tuple(rng.sample(FUNCTIONS, 2)), rng.random() < 0.5)
            for each in parse.fragments
            if isinstance(each, subg.Daughter) and rng.random() < 0.6
        ]
        reading = Reading(
            tuple(claims), tuple((name, rng.randint(0, 2)) for name in ("OBJ", "ARG")[seed % 3 :])
        )
        for allowed in (matching(forest, parse.tree), fitting(forest, parse.tree), forest):
            costs = [(disagreements(each, reading, parse.tree), each) for each in allowed.parses()]
            least = min(cost for cost, _ in costs)
            right = reading.nearest(allowed, parse.tree)
            assert bags(right.parses()) == bags(each for cost, each in costs if cost == least), seed
            narrowed += right.count() < allowed.count()
    assert narrowed > 30


@pytest.fixture
def load(write):
    def load(table=TABLE):
        write("ranking.toml", table)
        return subg.load_grammar(write("grammar.lfg", GRAMMAR))

    return load


def example(grammar, text):
    return examples_of([subg.Tree.fromstring(text)], grammar, Recipe())[0]


def right_parses(grammar, text, labels="exact"):
    found = example(grammar, text)
    return list(found.right(found.forest(), labels).parses())


@pytest.mark.parametrize("labels", ["exact", "partial"])
@pytest.mark.parametrize(
    ("text", "objects"),
    [
        (TODAY, [False]),
        (TEA, [True]),
        (TEA.replace("(NP (N", "(NP-1 (N"), [True]),
        (TEA.replace("(NP (N", "(NP-LOC (N"), [False, True]),  # No rule fits.
        (TEA.replace("(NP (N", "(NP-SBJ (N"), [False, True]),  # No parse agrees.
        (TODAY.replace("-SBJ", "-TMP"), [False]),  # One wrong tag does not spoil another.
        (TEA.replace("-SBJ", ""), [False, True]),  # A treebank without tags.
    ],
)
def test_tags_choose_among_readings(load, text, objects, labels):
    assert sorted("OBJ" in each.features for each in right_parses(load(), text, labels)) == objects


def test_without_the_table_tags_say_nothing(load):
    assert len(right_parses(load("cutoff = 1"), TODAY)) == 2


def test_a_model_learns_the_readings_and_the_cache_follows_tags_and_table(load):
    def learnt(grammar, *texts):
        model = subg.train(grammar, list(map(subg.Tree.fromstring, texts)))
        return ["OBJ" in model.rank(grammar.parse(f"we drink {w}")).best().features for w in ("tea", "today")]

    assert learnt(load(), TEA, TODAY) == [True, False]
    assert learnt(load(), TEA.replace("(NP (N", "(NP-TMP (N"), TODAY.replace("-TMP", "")) == [False, True]
    assert learnt(load(TABLE.replace('"ADJUNCT"', '"OBJ"')), TEA, TODAY) == [False, True]


def test_evaluation_counts_the_reading(load):
    grammar, trees = load(), list(map(subg.Tree.fromstring, (TEA, TODAY)))
    report = subg.evaluate(subg.train(grammar, trees), trees, grammar=grammar)
    assert (report["correct"], report["baseline_correct"]) == pytest.approx((2, 1))


def test_a_stored_forest_is_labelled_too(load, run, tmp_path):
    grammar = load()
    run("parse", tmp_path / "grammar.lfg", "we drink today", "--save", tmp_path / "forests")
    (found,) = examples_of([tmp_path / "forests", subg.Tree.fromstring(TODAY)], grammar, Recipe())
    assert found.needs_files and found.right(found.forest(), "exact").count() == 1
    assert replace(found, reading=None).right(found.forest(), "exact").count() == 2


def test_indices_link_traces_to_their_antecedents():
    tree = subg.Tree.fromstring(
        """(SBAR (WHNP-1 who) (S (NP-SBJ-2 we) (VP (V told) (NP-3 her)
        (S (NP-SBJ (-NONE- *PRO*-3)) (VP (V ask) (NP (-NONE- *T*-1))))
        (S-PRP=4 (NP-SBJ (-NONE- *-2)) (VP (V help) (S (NP-SBJ (-NONE- *-9)) (VP go)))))))"""
    )
    clauses = [each for each in annotated(tree, ()) if each.category == "S"]
    assert [(each.start, each.end, each.tags, each.controller, each.holds) for each in clauses] == [
        (1, 7, (), "", {"*T*"}),
        (4, 5, (), "object", {"*PRO*", "*T*"}),
        (5, 7, ("PRP",), "subject", {"*"}),
        (6, 7, (), "none", set()),
    ]


@pytest.mark.parametrize(
    ("text", "frame"),
    [
        ("(VBD urged) (NP-2 (PRP her)) (S (NP-SBJ (-NONE- *PRO*-2)) (VP (TO to) (VP (VB stay))))", "XCOMP"),
        ("(VBD sold) (NP (PRP it)) (S-PRP (NP-SBJ (-NONE- *PRO*-1)) (VP (TO to) (VP (VB pay))))", "ADJUNCT"),
        ("(VBD left) (NP-TMP (NN yesterday))", "ADJUNCT"),
        ("(VBD wasted) (NP (NN yesterday))", "OBJ"),
    ],
)
def test_english_tells_arguments_from_adjuncts(english, text, frame):
    (parse,) = right_parses(english, f"(S (NP-SBJ-1 (PRP We)) (VP {text}))")
    assert frame in parse.features and ("ADJUNCT" in parse.features) == (frame == "ADJUNCT")


@pytest.mark.parametrize(("tag", "has_object"), [("NP", True), ("ADVP-TMP", False)])
def test_english_finds_the_gap(english, tag, has_object):
    clause = f"(S (NP-SBJ (PRP we)) (VP (VBD chose) ({tag} (-NONE- *T*-1))))"
    (parse,) = right_parses(english, f"(NP (NP (DT the) (NN day)) (SBAR (WHNP-1 (-NONE- 0)) {clause}))")
    assert (subg.Function("OBJ") in parse.fragments) == has_object


@pytest.fixture(scope="module")
def english():
    return subg.load_grammar("english")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("functions = 1", 1, "must be a table"),
        ("[function]", 1, "did you mean functions"),
        ("[functions]\nphrase = []", 2, "did you mean phrases"),
        ("[functions]\n\ncutoff = 2", 3, "other settings go above"),
        ("[functions]\ntraces = 'x'", 2, "a list of rules"),
        (TABLE.replace('tag = "TMP"', 'tags = "TMP"'), 4, "rule 2 of phrases: there is no key tags"),
        (TABLE.replace('"TMP"', '"-TMP"'), 4, "no hyphen"),
        (TABLE.replace('"TMP"', "3"), 4, "names in quotes"),
        (TABLE.replace(', forbids = "ADJUNCT"', ""), 5, "allows or else forbids"),
        (TABLE.replace('mother = "VP"', 'controller = "SBJ"'), 5, "subject, object, none"),
        ("[functions]\ntraces = [ # {a, b}\n{ tag = ['],', 'B'], fills = '' },\n\n7]", 5, "in braces"),
        ("[[functions.traces]]\nfills = ''\n[[functions.traces]]\nfills = 'A B'", 3, "one function"),
    ],
)
def test_a_slip_is_shown_in_its_place(load, text, line, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        subg.train(load(text), [subg.Tree.fromstring(TEA)])
    assert caught.value.location.file.endswith("ranking.toml") and caught.value.location.line == line
