"""However a grammar's files were saved it reads the same, and however they are damaged the error has a place."""

import random
from pathlib import Path

import pytest

import subg
from tests.formats.test_fuzz import ROUNDS, SEED, mutated
from tests.formats.test_saved import variants
from tests.hpsg.tdl.grammars import affix, derivations, files

FILES = files(
    settings='; Le réglage\npreprocessor := "../découpe.rpp".\northo-max-rules := 2.\n',
    types='été := colour & [ TON #t, FOND < #t, ... > ] """Une saison.""". #| Fin |#\nété :+ [ L <! red !> ].\n',
    words='zoé := noun & [ STEM < "Zoé" >, IS été ].\nêtre := noun & [ STEM < "être" >, IS.TON red ].\n',
    lexical="%(letter-set (!v éa))\n" + affix("passé", "%suffix (* s) (!v !v!v)"),
    others={
        "irregs.tab": '"\nfût PASSÉ être\n"\n',
        "découpe.rpp": ";; Les mots\n!è\té\n#1\n!([a-z])-\t\\1 \n#\n>1\n:[ ,]+\n",
    },
)
NAMES = ["ace/config.tdl", "main.tdl", "types.tdl", "words.tdl", "lexical.tdl", "irregs.tab", "découpe.rpp"]
# White space is part of a REPP's patterns and replacements.
SPACES = ("trailing spaces", "tabs")


@pytest.fixture
def parses(write):
    config = {name: write(name, text) for name, text in FILES.items()}["ace/config.tdl"]

    def parses(name, content):
        write(name, content)
        grammar = subg.load_grammar(config, limits=subg.Limits(edges=30))
        return [derivations(grammar.parse(each)) for each in ("see-Zoèé,", "fût", "êtres")]

    return parses


@pytest.mark.parametrize("name", NAMES)
def test_variants(parses, name):
    for variant, content in variants(FILES[name]):
        if not (name.endswith(".rpp") and variant in SPACES):
            assert parses(name, content) == [["see zoé passé take"], ["être passé"], []], variant


@pytest.mark.parametrize("name", NAMES)
def test_a_result_or_a_located_error(parses, name, tmp_path):
    generator = random.Random(SEED + name)
    for _ in range(ROUNDS):
        try:
            parses(name, content := mutated(FILES[name], generator))
        except subg.SubgError as error:
            if error.location:
                assert Path(error.location.file).is_relative_to(tmp_path), content
            else:
                assert str(tmp_path) in str(error) or isinstance(error, subg.LimitError), content
