"""What each built-in template says of a known parse."""

import pytest

import subg

HIGH = "Kim saw the old dog with the telescope"


def properties(forest, template):
    model = subg.Model({}, [template])
    return {
        name.partition(" ")[2]: value for name, value in model.properties(model.rank(forest).best()).items()
    }


@pytest.mark.parametrize(
    ("template", "some"),
    [
        ("category", {"NP": 3, "PP": 1}),
        ("rule", {"VP -> V NP PP": 1, "D -> 'the'": 2}),
        ("rule:daughters=2", {"VP -> … NP PP": 1}),
        ("rule-instance", {"VP -> V:^ NP:OBJ PP:ADJUNCT": 1}),
        ("parent", {"PP ^ NP -> D N": 1, "S ^ VP -> V NP PP": 1}),
        ("attribute-value", {"DEF=+": 2, "NUM=sg": 3, "PRED=see": 1}),
        ("function", {"OBJ": 2, "ADJUNCT PP": 1, "(adjuncts)": 2, "(arguments)": 3}),
        ("attachment", {"high": 1, "PP over 1": 1}),
        ("right-branching", {"last": 3, "not last": 1}),
        ("span", {"NP of 3": 1, "NP to dog": 1, "PP after dog": 1}),
        (
            "head-to-head",
            {"see SUBJ Kim": 1, "dog ADJUNCT old": 1, "see ADJUNCT with telescope": 1, "*V ADJUNCT with": 1},
        ),
        ("own-head", {"VP:see -> V NP PP": 1}),
        ("pp-head", {"VP -> V NP PP:with": 1}),
    ],
)
def test_templates(toy, template, some):
    found = properties(toy.parse(HIGH).lacking(subg.Phrase("NP", 2, 8)), template)
    assert {name: found.get(name) for name in some} == some


def test_a_fact_counts_once_however_often_it_is_asserted(toy):
    assert properties(toy.parse("a dog sleeps"), "attribute-value")["NUM=sg"] == 1


def test_parallelism_and_marks():
    grammar = subg.load_grammar("constructions")
    expected = {"same category": 1, "other start": 1, "lengths differ by 1": 1}
    assert properties(grammar.parse("Kim and the dog slept"), "parallelism") == expected
    assert properties(grammar.parse("Kim was chased by the dog"), "marks") == {"Agent": 1}


def test_head_rules_serve_where_the_grammar_names_no_heads(grammar, write):
    forest = grammar("VP -> V NP\nNP -> D N\nV -> 'eat'\nD -> 'the'\nN -> 'soup'", ".cfg").parse(
        "eat the soup"
    )
    assert {"eat NP soup", "soup D the"} <= set(properties(forest, "head-to-head"))
    rules = write("heads", "VP right NP\nNP left")
    assert "VP:the -> V NP" in properties(forest, f"own-head:heads={rules}")
