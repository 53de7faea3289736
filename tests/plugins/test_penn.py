"""Raw English text."""

import json

import pytest

from subg_plugins.penn import penn


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("The cat sat on the mat.", "The cat sat on the mat ."),
        ("I can't, won’t and CANNOT; she'd've gone!", "I ca n't , wo n't and CAN NOT ; she 'd 've gone !"),
        ("Jo's and the dogs' bowls, the U.S.'s laws", "Jo 's and the dogs ' bowls , the U.S. 's laws"),
        ('"Stop," he said (twice).', '" Stop , " he said ( twice ) .'),
        ("“It’s ‘fine’ or 'odd'…”", "“ It 's ` fine ' or ` odd ' ... ”"),
        ("Dr. J. Lee of Acme Inc. lives in the U.S.", "Dr. J. Lee of Acme Inc. lives in the U.S. ."),
        ("See No. 5, or say no.", "See No. 5 , or say no ."),
        ("So do I. Then", "So do I . Then"),
        ("$1,200.50 is 3.5% at 10:30 on 3/4/99.", "$ 1,200.50 is 3.5 % at 10:30 on 3/4/99 ."),
        ("1,2 or .5, the '90s", "1,2 or .5 , the '90s"),
        ("a well-known non-stop e-mail--really", "a well - known non-stop e-mail -- really"),
        (
            "Mail jo.b@a.example or see http://a.example/x?y=1.",
            "Mail jo.b@a.example or see http://a.example/x?y=1 .",
        ),
        ("O'Neil of AT&T and/or me?! :)", "O'Neil of AT&T and / or me ?! :)"),
        ("gonna read notes.txt", "gon na read notes.txt"),
        ("", ""),
    ],
)
def test_tokens(text, tokens):
    assert penn(text) == tokens.split()


def test_the_older_treebank_keeps_hyphens():
    assert penn("a well-to-do man - or not-", hyphens=False) == [
        "a",
        "well-to-do",
        "man",
        "-",
        "or",
        "not",
        "-",
    ]


def sentences(run, *arguments):
    return [
        json.loads(each)["sentence"] for each in run("parse", "toy", "--json", *arguments)[1].splitlines()
    ]


def test_running_text(run, write):
    text = 'Dr. Lee slept. "Did J. Fox\nsleep?" she asked. Yes!\n\nA heading\n\nIt is No. 5. 猫。犬。'
    assert sentences(run, "--split", "--tokenizer", "penn", "-i", write("a.txt", text)) == [
        *(
            "Dr. Lee slept.",
            '"Did J. Fox sleep?" she asked.',
            "Yes!",
            "A heading",
            "It is No. 5.",
            "猫。",
            "犬。",
        )
    ]
    assert sentences(run, "--split", "Kim slept. Sandy", "slept.") == ["Kim slept.", "Sandy", "slept."]


def test_tokenized_text_is_split_at_spaces_alone(run):
    assert run("parse", "toy", "Kim slept.")[0] == run("parse", "toy", "Kim slept .", "--tokenized")[0] == 0
    assert "unknown word 'slept.'" in run("parse", "toy", "Kim slept.", "--tokenized")[1]


def test_the_console_says_when_parses_tie(run, write):
    assert "They all tie" in run("parse", "toy", "the sheep slept")[1]
    for weights, is_tie in (((0.4, 0.4, 0.2), True), ((0.4, 0.3, 0.3), False)):
        rules = " | ".join(f"{name} [{weight}]" for name, weight in zip("ABC", weights, strict=True))
        path = write("g.pcfg", f"S -> {rules}\nA -> 'x' [1]\nB -> 'x' [1]\nC -> 'x' [1]")
        assert ("best two tie" in run("parse", path, "x")[1]) == is_tie
