"""Sentences with infinitely many parses, against brute force on the productions themselves."""

import io
import json
import math
import pickle
import random
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, islice, pairwise, product

import pytest

import subg

RAIN = "S -> NP 'fell' [1.0]\nNP -> NP [0.1] | 'rain' [0.9]"
MOSS = "NP -> Nom | 'moss'\nNom -> NP | 'moss'"
OBJECTS = """S -> NP VP [1]
NP -> NP [0.3] | N [0.7]
VP -> V NP [0.6] | V N [0.4]
N -> 'dogs' [1]
V -> 'see' [1]"""
SEEDS = range(30)


def random_case(seed):
    """Productions with unary and empty right sides, and a sentence."""
    chance = random.Random(seed)
    rules = {("S", (chance.choice("AB"),)), ("A", ("a",)), ("B", (chance.choice("SA"),))}
    for _ in range(5):
        size = chance.choice([0, 1, 1, 2, 2, 3] if seed % 2 else [1, 1, 2])
        rules.add((chance.choice("SAB"), tuple(chance.choices("SABSABa", k=size))))
    weights = {rule: round(chance.uniform(0.05, 0.3), 2) for rule in sorted(rules)}
    return weights, ["a"] * chance.choice([1, 1, 2])


def text_of(weights, weighted=True):
    lines = (
        f"{mother} -> {' '.join(right).replace('a', repr('a'))} {f'[{weight}]' * weighted}"
        for (mother, right), weight in weights.items()
    )
    return "\n".join(["% start S", *lines])


def expansions(weights, item):
    """Each production of an item, with each way to share the span among its daughters."""
    category, start, end = item
    for (mother, right), weight in weights.items():
        if mother == category and (right or start == end):
            for cuts in combinations_with_replacement(range(start, end + 1), max(len(right) - 1, 0)):
                parts = [(name, *span) for name, span in zip(right, pairwise([start, *cuts, end]))]  # noqa: B905
                if all(last - first == 1 for name, first, last in parts if name == "a"):
                    yield weight, parts


def total(weights, words, factor=lambda item: 1.0):
    """Z, by iterating the inside equations from zero."""
    spans = list(combinations_with_replacement(range(len(words) + 1), 2))
    ways = {(name, *span): list(expansions(weights, (name, *span))) for name in "SAB" for span in spans}
    values, before = dict.fromkeys(ways, 0.0), None
    while values != before:
        before = dict(values)
        for item, options in ways.items():
            terms = (weight * math.prod(values.get(each, 1.0) for each in parts) for weight, parts in options)
            values[item] = factor(item) * sum(terms)
    return values["S", 0, len(words)]


def trees(weights, words, least=0.0):
    """With their weights: all that weigh at least so much, or with no bound all that have no cycle."""

    @cache
    def below(item, above, least):
        if item[0] == "a":
            return [("a", 1.0)]
        found = []
        inner = above if least else frozenset(each for each in {*above, item} if each[1:] == item[1:])
        for weight, parts in expansions(weights, item) if item not in above else ():
            if weight >= least:
                # No production weighs more than 0.3, so the daughters' bound may be that much higher.
                for picked in product(*(below(each, inner, least / 0.3) for each in parts)):
                    if (whole := weight * math.prod(each for _, each in picked)) >= least:
                        found.append((f"({' '.join([item[0], *(text for text, _ in picked)])})", whole))
        return found

    return below(("S", 0, len(words)), frozenset(), least)


def spelt(parse):
    return str(parse.tree).replace(" )", ")")


@pytest.mark.parametrize("seed", SEEDS)
def test_weighted_queries_agree_with_brute_force(grammar, seed):
    weights, words = random_case(seed)
    forest, z = grammar(text_of(weights), ".wcfg").parse(words), total(weights, words)
    assert math.exp(forest.log_z()) == pytest.approx(z, rel=1e-10)
    if not z:
        return
    best = list(islice(forest, 12))
    expected = dict(trees(weights, words, math.exp(best[-1].score) * 0.999))
    assert len(set(map(spelt, best))) == len(best)
    assert [math.exp(each.score) for each in best] == pytest.approx(sorted(expected.values())[::-1][:12])
    for parse in best[::4]:
        assert forest.probability(parse.tree) == pytest.approx(expected[spelt(parse)] / z)
    for variable, chances in forest.marginals().items() if forest.infinite else ():
        name, start, end = variable.name.replace("-", " ").split()
        item = name, int(start), int(end)
        absent = total(weights, words, lambda each, item=item: float(each != item)) / z
        assert chances == pytest.approx([absent, 1 - absent], abs=1e-9)
    expectations = forest.expectations()
    # A word under its category is no Phrase, so the spans that might be one are left out.
    for item in [(name, 0, end) for name in "SAB" for end in range(len(words) + 1)]:
        if item[2] != 1 or (item[0], ("a",)) not in weights:
            low, high, none = (
                total(weights, words, lambda each, by=by, item=item: by if each == item else 1.0)
                for by in (1 - 1e-5, 1 + 1e-5, 0.0)
            )
            phrase = subg.Phrase(*item)
            assert expectations.get(phrase, 0) == pytest.approx((high - low) / 2e-5 / z, abs=1e-6)
            assert math.exp(forest.lacking(phrase).log_z()) == pytest.approx(none)
            assert math.exp(forest.containing(phrase).log_z()) == pytest.approx(z - none)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_weights_the_trees_without_a_cycle_are_listed(grammar, seed):
    weights, words = random_case(seed)
    forest = grammar(text_of(weights, weighted=False), ".cfg").parse(words)
    if (count := forest.without_cycles().count()) < 300:
        expected = sorted(text for text, _ in trees(weights, words))
        assert (sorted(map(spelt, forest)), count) == (expected, len(expected))


def test_samples_have_their_probabilities(grammar):
    text = "S -> S E [0.4] | 'a' [0.6]\nE -> E E [0.3] | [0.7]"
    forest = grammar(text, ".pcfg").parse("a")
    drawn = Counter(map(spelt, forest.sample(1500)))
    for parse in islice(forest, 4):
        assert drawn[spelt(parse)] / 1500 == pytest.approx(parse.probability, abs=0.03)


def test_the_weighted_cycle_of_the_faults(data):
    loaded = subg.load_grammar(data / "faults/nltk/weighted-cycle-a.pcfg")
    forest = loaded.parse("rain fell")
    assert (str(forest.best().tree), math.exp(forest.best().score)) == (
        "(S (NP rain) fell)",
        pytest.approx(0.9),
    )
    assert (forest.log_z(), loaded.warnings) == (pytest.approx(0), [])
    assert forest.entropy() == pytest.approx(-math.log(0.9) - math.log(0.1) / 9)


def test_the_unary_cycle_of_the_pitfalls(data):
    loaded = subg.load_grammar(data / "pitfalls/unary-cycle.fcfg")
    assert [each.passed for each in loaded.test(data / "pitfalls/unary-cycle.tsv")] == [True]
    assert [str(each.tree) for each in loaded.parse("moss")] == ["(NP moss)"]


@pytest.mark.parametrize(
    "text",
    [
        "S -> S [1.0] | 'a' [0.5]",
        "S -> S [1e300] | 'a' [0.5]",
        "S -> S [0.1] | A [0.3] | 'a' [1]\nA -> S [3]",
        "S -> E 'a' [1]\nE -> E E [0.51] | [0.5]",
        "S -> S E [1] | 'a' [1]\nE -> E E [0.5] | [0.5]",
    ],
)
def test_weights_that_diverge_are_refused(grammar, text):
    forest = grammar(text.replace("1e300", "9" * 300), ".wcfg").parse("a")
    for query in (forest.log_z, forest.best, forest.expectations, lambda: forest.sample(1)):
        with pytest.raises(subg.LimitError, match=r"diverges.* the cycle [SEA] ->"):
            query()
    assert forest.without_cycles().best().probability == 1


def test_a_cycle_that_diverges_in_parses_of_no_weight_does_no_harm(grammar):
    forest = grammar("S -> A [0] | 'a' [0.5] | S [0]\nA -> A [2] | 'a' [1]", ".wcfg").parse("a")
    assert [(str(each.tree), each.probability) for each in forest] == [("(S a)", 1)]
    assert forest.entropy() == 0


def test_a_critical_cycle_has_a_total_and_no_mean(grammar):
    forest = grammar("S -> E 'a' [1]\nE -> E E [0.5] | [0.5]", ".pcfg").parse("a")
    assert forest.best().probability == pytest.approx(0.5, rel=1e-6)
    for query in (forest.expectations, lambda: forest.sample(1)):
        with pytest.raises(subg.LimitError, match="mean size"):
            query()


def test_tiny_weights_do_not_underflow(grammar):
    forest = grammar(RAIN, ".pcfg").parse("rain fell")
    tiny = forest.weighted(lambda each: -2000.0 if isinstance(each, subg.Word) else getattr(each, "score", 0))
    assert tiny.log_z() == pytest.approx(-4000)


def test_what_needs_finitely_many_parses_is_refused(grammar, tmp_path):
    forest = grammar(RAIN, ".pcfg").parse("rain fell")
    assert (forest.infinite, repr(forest)) == (True, "<Forest of infinitely many parses>")
    for query in (
        forest.count,
        forest.minimum_risk,
        forest.flattened,
        grammar(MOSS, ".cfg").parse("moss").log_z,
        lambda: subg.save_forest(forest, tmp_path / "a"),
        lambda: subg.save_forest(forest, tmp_path / "a", format="prolog"),
        grammar(MOSS, ".cfg").parse("moss").marginals,
    ):
        with pytest.raises(subg.LimitError, match="infinitely many parses, because of the cycle N"):
            query()


def test_listing_every_parse_stops_at_a_limit(write):
    loaded = subg.load_grammar(write("a.pcfg", RAIN), limits=subg.Limits(table=1000))
    with pytest.raises(subg.LimitError, match="listing infinitely many"):
        list(loaded.parse("rain fell"))


def test_features_are_solved_round_a_cycle_and_survive_pickling(grammar):
    forest = grammar("% start A\nA[S=[F=?x]] -> A[S=?x] [0.5]\nA[S=a] -> 'a' [0.5]", ".fcfg").parse("a")
    for each in (forest, pickle.loads(pickle.dumps(forest))):
        assert list(islice(each, 3))[2].features["S"]["F"]["F"] == "a"
    twice = pickle.loads(pickle.dumps(forest.containing(subg.Phrase("A", 0, 1))))
    assert twice.best().features["S"]["F"] == "a"
    assert pickle.loads(pickle.dumps(forest.without_cycles())).best().features["S"] == "a"


def test_the_console_says_that_the_count_is_infinite(run, write, tmp_path):
    moss, rain = write("a.cfg", MOSS), write("a.pcfg", RAIN)
    assert "infinitely many parses, 2 without a cycle" in run("parse", moss, "moss")[1]
    record = json.loads(run("parse", moss, "moss", "-k", 9, "--json")[1])
    assert [record[key] for key in ("status", "count", "infinite", "log_z")] == ["ok", 2, True, None]
    assert len(record["parses"]) == 2
    status, _, errors = run("parse", rain, "rain fell", "--save", tmp_path / "forests")
    assert (status, "is not saved" in errors) == (1, True)
    record = json.loads(run("parse", write("a.wcfg", "S -> S [1] | 'a' [1]"), "a", "--json")[1])
    assert (record["status"], "diverges" in record["problem"]) == ("limit", True)


@pytest.fixture
def shell(run, write, monkeypatch, tmp_path):
    def shell(name, text, *lines):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("\n".join(lines).encode())))
        _, shown, errors = run("shell", write(name, text))
        assert "error" not in errors
        return " ".join(shown.split())

    return shell


def test_the_shell_steps_through_infinitely_many_parses(shell):
    shown = shell("a.pcfg", RAIN, "rain fell", ":next")
    assert ("infinitely many parses" in shown, " 9.0%" in shown) == (True, True)


def test_the_shell_looks_into_infinitely_many_parses(shell):
    shown = shell(
        "a.pcfg", OBJECTS, "dogs see dogs", ":packed", ":discriminants", ":accept 1", ":export a.svg"
    )
    for part in ("NP 2-3 0.600", "[NP dogs] 1 51.2%", "1 without a cycle of infinitely many", "Wrote a.svg"):
        assert part in shown
    shown = shell("b.cfg", MOSS, "moss", ":packed")
    assert ("parses, 2 without a cycle" in shown, "0.500 0.500" in shown) == (True, True)


def test_the_shell_shows_inner_features_duplicates_and_weights(shell):
    text = "NP[N=?n] -> N[N=?n] [0.6]\nNP[N=pl] -> N[N=pl] [0.4]\nN[N=pl] -> 'dogs' [1]"
    shown = shell("a.fcfg", text, "dogs", ":next", ":packed")
    for part in ("N[N=pl]", "40.0%, the same as 1", "a rule or word weighs 0.4"):
        assert part in shown


def test_a_constituent_that_repeats_without_a_cycle_has_its_marginal(grammar):
    text = """S -> S [0.5] | A[BAR=2] [0.2] | A[BAR=1] [0.2] | 'a' [0.1]
    A[BAR=2] -> A[BAR=1] [1]
    A[BAR=1] -> 'a' [1]"""
    found = {each.name: chances for each, chances in grammar(text, ".fcfg").parse("a").marginals().items()}
    assert found == {"S 0-1": pytest.approx([0, 1]), "A 0-1": pytest.approx([0.2, 0.8])}


def test_equal_parses_are_added_up_round_a_cycle(grammar):
    text = """% start S
    S -> S [0.99] | A[F=?x] [0.004] | A[F=a] [0.001] | A[F=b] [0.005]
    A[F=a] -> 'a' [1]
    A[F=b] -> 'a' [0.5]"""
    forest = grammar(text, ".fcfg").parse("a")
    with pytest.warns(UserWarning, match="may have been missed"):
        found = [
            (each.tree.children[0].features.get("F"), each.probability) for each in forest.distinct(samples=4)
        ]
    assert found == [("a", pytest.approx(0.01 * 5 / 9.5))]


@pytest.mark.filterwarnings("error")
def test_trees_of_one_derivation_are_distinct_without_a_search(grammar):
    found = grammar(OBJECTS, ".pcfg").parse("dogs see dogs").distinct(2, samples=1)
    assert [each.probability for each in found] == pytest.approx([0.294, 0.28])
    assert [each.probability for each in grammar(MOSS, ".cfg").parse("moss").distinct(9)] == [0.5, 0.5]


@pytest.mark.parametrize("model", [None, subg.Model({}, ["rule"])])
def test_a_suite_has_the_best_tree_whatever_ranks_it(grammar, model):
    [trial] = grammar(RAIN, ".pcfg").test({"rain fell": "inf"}, model=model)
    assert (trial.passed, trial.infinite, trial.tree) == (True, True, "(S (NP rain) fell)")


@pytest.mark.parametrize("template", ["rule", "bound-rule"])
def test_models_use_the_parses_without_a_cycle(grammar, template):
    loaded = grammar(OBJECTS, ".pcfg")
    tree = subg.Tree.fromstring("(S (NP (N dogs)) (VP (V see) (N dogs)))")
    model = subg.train(loaded, [tree], features=[template])
    ranked = model.rank(loaded.parse("dogs see dogs"))
    assert (ranked.count(), ranked.best().tree) == (2, tree)
    report = subg.evaluate(model, [tree], grammar=loaded)
    assert (report["outcomes"]["limit"], report["correct"]) == (0, 1)


def test_a_grammar_from_a_treebank_agrees_with_nltk(grammar):
    nltk = pytest.importorskip("nltk")
    bank = [
        "(S (NP (NP dogs)) (VP bark))",
        "(S (VP (VP see) (NP (S (NP dogs)))))",
        "(S (NP (NP dogs) (NP bark)))",
    ]
    productions = [each for text in bank for each in nltk.Tree.fromstring(text).productions()]
    induced = nltk.induce_pcfg(nltk.Nonterminal("S"), productions)
    loaded = grammar("\n".join(["% start S", *map(str, induced.productions())]), ".pcfg")
    for words in (["dogs"], ["dogs", "bark"], ["see", "dogs", "bark"]):
        expected = next(nltk.ViterbiParser(induced).parse(words)).prob()
        assert math.exp(loaded.parse(words).best().score) == pytest.approx(expected, rel=1e-5)


def test_weights_answer_where_the_cycles_are_too_many_to_unroll(run, write):
    rules = [f"A{a} -> A{b} [0.1]" for a in range(6) for b in range(6)] + ["A0 -> 'a' [0.4]"]
    record = json.loads(
        run("parse", write("a.wcfg", "\n".join(rules)), "a", "--json", "--limit", "edges=50")[1]
    )
    assert (record["count"], record["infinite"], record["parses"][0]["tree"]) == (0, True, "(A0 a)")
