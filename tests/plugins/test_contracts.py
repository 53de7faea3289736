"""Every built-in component keeps its contract, and each check catches a faulty one."""

import random

import pytest

import subg
from subg import testing
from subg.plugins import Deferred

CHECKS = {
    "features": testing.check_template,
    "ordering": testing.check_ordering,
    "regularizer": testing.check_regularizer,
    "optimizer": testing.check_optimizer,
    "decoder": testing.check_decoder,
}
BUILT_IN = [each for each in subg.Plugins().components() if each.origin == "subg"]
FOMA = "##foma-net 1.0##\n##props##\n\n##sigma##\n3 a\n##states##\n0 3 0 1\n-1 -1 -1 -1 -1\n##end##\n"
SAMPLES = {
    ("tokenizer", "binary"): (FOMA, "a"),
    ("analyzer", "binary"): (FOMA, "a"),
    ("tokenizer", "att"): ("0\t0\ta\ta\n0\t0\t@_SPACE_@\t@_SPACE_@\n0\n", "a"),
    ("analyzer", "att"): ("0\t1\to\to\n1\t2\tx\tx\n2\n", "ox"),
    ("analyzer", "table"): ("geese : /goose/ +Pl\n", "geese"),
    ("format", "xle"): (
        "S --> NP: (^ SUBJ)=!; V.\nKim NP * (^ PRED)='Kim'.\nran V * (^ PRED)='run<(^ SUBJ)>'.",
        "Kim ran",
    ),
    ("format", "nltk"): ("S -> NP[N=?n] V[N=?n]\nNP[N=sg] -> 'Kim'\nV -> 'ran'", "Kim ran"),
    ("format", "stsg"): ("(S (NP) (V ran)) 1\n(NP Kim) 1", "Kim ran"),
}


@pytest.fixture(scope="module")
def forests(toy):
    constructions = subg.load_grammar("constructions")
    return [
        toy.parse("Kim saw the sheep on the hill with a telescope"),
        subg.Grammar.fromstring("S -> S S | N\nN -> 'May' | 'noon'").parse("May noon May"),
        *map(constructions.parse, ["Kim and the dog slept", "Kim was chased by the dog"]),
    ]


@pytest.mark.parametrize("component", BUILT_IN, ids=lambda each: f"{each.kind}-{each.name}")
def test_built_in_components(component, forests, write):
    if component.kind in CHECKS:
        arguments = [forests] if component.kind == "features" else []
        assert CHECKS[component.kind](component.value, *arguments) is None
    elif component.kind == "tokenizer" and "sentence" in component.parameters:
        assert testing.check_tokenizer(component.name) is None
    elif component.kind == "tagger":
        assert testing.check_tagger(component.name, weights="english/tagger.npz") is None
    elif component.name == "tdl":
        config = subg.load_grammar("hpsg").parser.definition.files[0]
        assert testing.check_format("tdl", config, ["Ada sleeps"]) is None
    elif component.name == "train-tagger":
        trees = write("trees.mrg", "(S (N a)) (S (N b)) (S (V c))")
        assert testing.check_command(component.name, str(trees), "--output", f"{trees}.json") is None
    else:
        text, given = SAMPLES[component.kind, component.name]
        check = getattr(testing, f"check_{component.kind}")
        assert check(component.name, write("sample", text), [given]) is None


def test_options_reach_the_component():
    testing.check_optimizer("lbfgs:iterations=100")
    with pytest.raises(AssertionError, match="it stopped at"):
        testing.check_optimizer("lbfgs:iterations=100", iterations=1)


def in_place(weights, _):
    weights *= 2
    return subg.Penalty(0.0, weights * 0)


def ignores_l1(objective):
    return Deferred(subg.Plugins(), "optimizer", "lbfgs")(objective)


ignores_l1.handles_l1 = True


class Remembers(subg.FeatureTemplate):
    """It keeps the last word in itself, where it should pass it up in a summary."""

    last = ""

    def properties(self, fragment, below):
        if isinstance(fragment, subg.Word):
            self.last = fragment.text
        elif isinstance(fragment, subg.Phrase):
            yield f"{fragment.category} to {self.last}"


class Unhashable(subg.FeatureTemplate):
    def summarize(self, fragment, below):
        return [1]

    def properties(self, fragment, below):
        return ()


@pytest.mark.parametrize(
    ("kind", "component", "complaint"),
    [
        ("regularizer", lambda w, _: subg.Penalty(w @ w, w), "but the value's slope is"),
        ("regularizer", lambda w, _: subg.Penalty(0.0, w * 0, abs(w)), "l1 depends on the weights"),
        ("regularizer", lambda w, _: subg.Penalty(0.0, w * 0, -1.0), "must return a Penalty"),
        ("regularizer", lambda w, _: w @ w, "must return a Penalty"),
        ("regularizer", in_place, "changed the weights"),
        ("ordering", lambda graph: graph.variables[1:], "exactly once"),
        ("ordering", lambda graph: sorted(graph.neighbours), "exactly once"),
        ("ordering", lambda graph: random.sample(graph.variables, len(graph.variables)), "two orders"),
        ("ordering", lambda graph: graph.nodes, "AttributeError"),
        ("optimizer", lambda objective: -0.01 * objective(objective.start)[1], "it stopped at"),
        ("optimizer", lambda objective: None, "a finite weight for each property"),
        ("optimizer", ignores_l1, "with L1"),
        ("features", Remembers, "packed and to"),
        ("features", Unhashable, "unhashable"),
        ("features", lambda fragment: (), "nothing was checked"),
    ],
)
def test_faulty_components(kind, component, complaint):
    with pytest.raises(AssertionError, match=complaint):
        CHECKS[kind](component)


def only_its_own(stage):
    return lambda path: stage if path.suffix == ".mine" else None


@pytest.mark.parametrize("check", [testing.check_tokenizer, testing.check_analyzer])
@pytest.mark.parametrize(
    ("component", "complaint"),
    [
        (lambda path: None, "it made no"),
        (lambda path: lambda text: [[text]], "None for a file in another format"),
        (only_its_own(lambda text: [[text], text]), "a sequence of strings"),
        (only_its_own(lambda text: []), "gave nothing"),
        (only_its_own({"a b": [["a", "b"]]}.__getitem__), "KeyError"),
    ],
)
def test_faulty_tokenizers_and_analyzers(check, component, complaint, write):
    with pytest.raises(AssertionError, match=complaint):
        check(component, write("a.mine", ""), ["a b"])
