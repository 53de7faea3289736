"""A small file for each reader, with accents in it, and what must come of it."""

import ast
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import subg
from subg.console.sentences import read_sentences
from subg.dependencies.reading import mapping_beside
from subg.formats import nbest, uai
from subg.formats.conllu import read_conllu
from subg.formats.decisions import read_decisions
from subg.formats.evalb import read_parameters
from subg.formats.runs import load_run
from subg.formats.settings import read_settings
from subg.formats.suites import read_suite
from subg.formats.treebank import parse_entries
from subg.formats.xlerc import grammar_named_in
from subg.learning.defaults import grammar_defaults, ranking_settings
from subg.learning.function_table import read_table
from subg.support.files import read_source
from subg_plugins.classes import classifier
from subg_plugins.regularizers import gaussian
from subg_plugins.tables import table_analyzer
from subg_plugins.transducers.components import att_analyzer

STORED = Path(__file__).parents[1] / "stored"
PLUGINS = subg.Plugins()


class Sample(NamedTuple):
    name: str
    text: str
    read: Callable[[Path], Any]
    expected: Any
    unfit: tuple[str, ...] = ()
    """The ways of saving it that its format gives another meaning."""


def parsed(path, sentence="Zoé rêve"):
    forest = subg.load_grammar(path).parse(sentence)
    return forest.count(), forest.log_z() > -9 and str(forest.best().tree)


def forest(path):
    loaded = subg.load_forest(path)
    if loaded.log_z() > -9:
        str(loaded.best().features), loaded.marginals()
    return loaded.sentence, loaded.count()


def network(path):
    source = read_source(path)
    return uai.is_network(source) and [each.values.tolist() for each in uai.read_network(source).factors]


def candidates(path):
    lists = nbest.read_nbest(read_source(path))
    return [([str(one) for one in each.candidates], each.gold) for each in lists]


def cases(path):
    return [(case.expected, case.sentence) for case in read_suite(path)]


def features(path):
    signature = subg.load_signature(path)
    return {name: sorted(found) for name in signature.types if (found := signature.appropriate(name))}


def trees(path):
    return list(map(str, subg.read_trees(path)))


def beside(path):
    """A grammar beside a file of settings, which gets the name that it must have."""
    path.replace(path.with_name(path.name.split()[-1].lower()))
    (grammar := path.with_name("beside.cfg")).write_text("S -> 'a'")
    return subg.load_grammar(grammar, plugins=PLUGINS)


def ranking(path):
    grammar = beside(path)
    return grammar_defaults(grammar, PLUGINS, ()), list(read_table(ranking_settings(grammar)).phrases)


def mapping(path):
    found = mapping_beside(beside(path).parser.definition.files)
    return tuple(rules[0] for rules in ast.literal_eval(repr(found)))


def parsing(path):
    grammar = beside(path)
    return grammar.parse("a").count(), grammar.model_file and grammar.model_file.name


def script(path):
    path.with_name("Zoé.lfg").touch()
    return grammar_named_in(path).name


def analyses(read):
    return lambda path: (analyzer := read(path)) and list(map(list, analyzer("né")))


def factors(path):
    properties = subg.PropertyTable(["rêve a", "rêve", "b"], np.ones(3, int))
    return gaussian(np.ones(3), properties, factors=str(path)).gradient.tolist()


def stored(name):
    return (STORED / name).read_text("utf-8")


TREE = "(S (NP Zoé) (V rêve))"
XLE = """\
"Une grammaire"
PETIT FRANÇAIS CONFIG (1.0)
  ROOTCAT S.
  RULES (PETIT FRANÇAIS). TEMPLATES (all all). LEXENTRIES (all all). FEATURES (all all).
  GOVERNABLERELATIONS SUBJ OBJ OBL-?+.
  OPTIMALITYORDER Non NOGOOD (Rare +Bon).
----
PETIT FRANÇAIS FEATURES (1.0)
NUM: -> $ {sg pl}.
----
PETIT FRANÇAIS RULES (1.0)
S --> @(ARG SUBJ) V, (ADV[court]: ! $ (^ ADJ)); NP#0#2: (^ {OBJ|COMP}* OBJ)=! Rare $ o::*.
ARG(_f) = NP: (^ _f)=! ~(! CASE).
ADV[_n $ {court long}] --> { A+ & ~[?* B ?*] | e: _n=long; A/B }.
----
PETIT FRANÇAIS TEMPLATES (1.0)
VERBE(P) = (^ PRED)='P<(^ SUBJ)>' { (^ SUBJ NUM)=c sg | (^ OBJ) --> NULL FALSE }.
----
PETIT FRANÇAIS LEXICON (1.0)
Zoé NP * (^ PRED)='Zoé' (^ NUM)=sg.
rêve V * @(VERBE rêver); A * %x=(SUBJ ^) @(CONCAT a %stem %y); ETC.
----
"""
FCFG = """\
% start S
# Une grammaire
S[SEM=<?v(?n)>] -> NP[AGR=?a, SEM=?n] \\
   V[AGR=?a, +fin, SEM=?v]
S/?x -> ?c[L=[a, b], T=(x, y), A=(1)[N=1], B->(1)] V/?x |
NP[AGR=[NUM='sg'], SEM=<zoé>] -> 'Zoé' | "la" NP
V[AGR=[NUM=sg], SEM=<\\x.exists e.(rêver(e, x) & -mort(x))>] -> 'rêve'
"""
SAMPLES = [
    Sample("a.lfg", XLE, parsed, (1, TREE)),
    Sample("a.fcfg", FCFG, parsed, (1, TREE)),
    Sample(
        "a.pcfg", "S -> NP V [1.0]\nNP -> 'Zoé' [.5] | NP NP [5e-1]\nV -> 'rêve' [1]\n", parsed, (1, TREE)
    ),
    Sample(
        "a.stsg", f"% start S\n(S (NP) (V rêve)) 0.75\n{TREE} 1/4 # tout\n(NP Zoé) 1\n", parsed, (2, TREE)
    ),
    Sample(
        "induced.stsg",
        stored("grammar-1.stsg").replace("Kim", "Zoé"),
        lambda path: parsed(path, "Zoé sleeps")[1],
        "(S (NP Zoé) (VP (V sleeps)))",
    ),
    Sample(
        "a.tsv", "expected\tsentence\n1+2\tZoé rêve\n0\trêve\n", cases, [("1+2", "Zoé rêve"), ("0", "rêve")]
    ),
    Sample(
        "suite.txt",
        "# Les phrases\n2: Zoé rêve\n *rêve Zoé\nZoé (3 0.01 9)\n",
        cases,
        [("2", "Zoé rêve"), ("0", "rêve Zoé"), ("3", "Zoé")],
    ),
    Sample(
        "sentences.txt",
        "Zoé rêve\nrêve\n",
        lambda path: [each.split() for each in read_sentences(str(path))],
        [["Zoé", "rêve"], ["rêve"]],
    ),
    Sample(
        "a.mrg",
        "# Les arbres\n( (S (NP Zoé)\n (V rêve)) )\n(X -LRB-)\n",
        lambda path: list(map(str, subg.read_trees(path))),
        [f"(ROOT {TREE})", "(X -LRB-)"],
    ),
    Sample(
        "a.jsonl",
        '{"candidates": [{"rêve": 1.5}, [2, 0]], "gold": 0}\n'
        '{"candidates": ["(N\\t\\"Zoe\\u0301\\")"], "scores": [1]}\n',
        candidates,
        [(["{'rêve': 1.5}", "{'f1': 2.0}"], [0]), (["(N Zoé)"], [0])],
    ),
    Sample(
        "ale.pl",
        "% Les types\nbot sub [café, thé].\ncafé sub [] intro [goût:thé, nom:(a_ _)]. /* fin */\n",
        features,
        {"café": ["goût", "nom"]},
    ),
    Sample(
        "signature.txt",
        "type_hierarchy\nbot\n  café goût:sucré\n    noir\n  thé\n    &noir\n  sucré\n.\n",
        features,
        {"café": ["goût"], "noir": ["goût"]},
    ),
    Sample(
        "subg.toml",
        'root = "Zoé"\n[limits]\nwords = 40 # assez\n',
        lambda path: read_settings(path).values,
        {"root": "Zoé", "limits": {"words": 40}},
    ),
    Sample("ducks.pl", stored("ducks.pl"), lambda path: forest(path)[1], 3),
    Sample(
        "a.uai",
        "MARKOV # réseau\n2\n2 2\n2\n1 0\n2 0 1\n2\n1 2.5\n4\n1 2 3 4e0\n",
        network,
        [[1, 2.5], [[1, 2], [3, 4]]],
    ),
    Sample("a.evid", "2\n0 1\n1 2\n", lambda path: uai.read_evidence(path, [2, 3]), {0: 1, 1: 2}),
    Sample("a.forest", stored("forest-1.json").replace("sheep", "bête"), forest, ("bête", 2)),
    Sample(
        "a.model",
        stored("model-1.json").replace("see", "rêver"),
        lambda path: list(subg.load_model(path).weights.values()),
        [1.0, 0.5],
    ),
    Sample(
        "a.decisions",
        stored("decisions-1.json").replace("Kim", "Zoé"),
        lambda path: [(each[:3], len(listed)) for each, listed in read_decisions(path).items()],
        [("Zoé", 2)],
    ),
    Sample("a.run", stored("run-1.json"), lambda path: [each.count for each in load_run(path)], [1, 0, 2]),
    Sample(
        "a.types",
        stored("type-model-1.json"),
        lambda path: subg.load_type_model(path).equating.get("np"),
        0.5,
    ),
    Sample(
        "a.prm",
        "# Les paramètres\nCUTOFF_LEN 40\nLABELED 0\nDELETE_LABEL TOP\nEQ_LABEL A B\nEQ_WORD Zoé Zoe\n",
        lambda path: tuple(read_parameters(path)),
        (("TOP",), ("TOP",), (("A", "A"), ("B", "A")), (("Zoe", "Zoe"), ("Zoé", "Zoe")), False, 40, ()),
    ),
    Sample(
        "a.conllu",
        "# text = Zoé rêve\n1-2\tZoé_rêve\t_\t_\t_\t_\t_\t_\t_\t_\n1\tZoé\t_\tPROPN\t_\t_\t2\tnsubj\t_\t_\n"
        "2\trêve\trêver\tVERB\tV\t_\t0\troot\t_\t_\n\n1\tOui\t_\t_\t_\t_\t0\troot\t_\t_\n",
        lambda path: [[word[:3] for word in words] for words, _ in read_conllu(read_source(path))],
        [[("Zoé", 2, "nsubj"), ("rêve", 0, "root")], [("Oui", 0, "root")]],
        ("blank lines",),
    ),
    Sample(
        "historical.psd",
        "( (IP-MAT (CODE <P_1>) (NP-SBJ *con*)\n (VBD rêva) (NP (NUM 0))) (ID CONTE,1.1))\n",
        trees,
        ["(ROOT (IP-MAT (NP-SBJ (-NONE- *con*)) (VBD rêva) (NP (NUM 0))))"],
    ),
    Sample(
        "bracketed.mrg",
        "(S (NP (NNP (Zoé)))\n (VP (VB (rêve))))\n",
        trees,
        ["(S (NP (NNP Zoé)) (VP (VB rêve)))"],
    ),
    Sample(
        "parses.mrg",
        "(S (NP##nom=x## Zoé)\n (V rêve))\n(())\n",
        lambda path: [tree and str(tree) for tree, _ in parse_entries(read_source(path))],
        [TREE, None],
    ),
    Sample(
        "xlerc",
        '# Démarrage\nproc autre {} {\n create-parser b.lfg\n}\nset timeout 10; create-parser "Zoé.lfg"\n',
        script,
        "Zoé.lfg",
    ),
    Sample(
        "ranking.toml",
        'features = ["rule", "parent"]\nregularizer = "gaussian:variance=3"\ncutoff = 2\n'
        '[functions]\nphrases = [\n{ tag = "SBJ", allows = "SUJÉT OBJ" },\n]\n',
        ranking,
        (
            {"features": ["rule", "parent"], "regularizer": "gaussian:variance=3", "cutoff": 2},
            [{"tag": ("SBJ",), "allows": ("SUJÉT", "OBJ")}],
        ),
    ),
    Sample(
        "dependencies.toml",
        'heads = [{ category = "TO", rank = 1, last = true }]\nupos = [{ word = "à", upos = "ADP" }]\n'
        '[[relations]]\ngovernor = { category = "VP" }\nrelation = "obl"\n',
        mapping,
        (
            {"category": ("TO",), "rank": 1, "last": True},
            {"governor": {"category": ("VP",)}, "relation": "obl"},
            {"word": ("à",), "upos": "ADP"},
        ),
    ),
    Sample(
        "parsing.toml",
        'tokenizer = "white-space"\ntagger = "none" # aucun\nmodel = "modèle.json"\n',
        parsing,
        (1, "modèle.json"),
    ),
    Sample(
        "table.txt",
        '# Les formes\nné : /naître/ +V +Part "un participe"\nnée : /naître/ +V +F\n',
        analyses(table_analyzer),
        [["naître", "+V", "+Part"]],
    ),
    Sample(
        "a.att",
        "0\t1\tn\tn\n1\t2\té\té\n2\t3\t+V\t@0@\n3\n",
        analyses(lambda path: att_analyzer(path, surface="lower")),
        [["né", "+V"]],
    ),
    Sample(
        "classes.txt",
        "# Les classes\nboisson café thé\nnom Zoé\n",
        lambda path: list(map(classifier(str(path)), ["thé", "Zoé"])),
        ["boisson", "nom"],
    ),
    Sample("factors.tsv", "# Les facteurs\n2\trêve\n0.25\trêve a\n", factors, [4.0, 0.5, 1.0]),
]
