"""What a DELPH-IN parse shows. The grammars are that of the manual's page, with additions."""

import copy
import io
import json
import os
import pickle
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from delphin import derivation, itsdb, mrs
from delphin.codecs import simplemrs

import subg
from subg.formalisms.hpsg.structures import untyped
from tests.manual import BLOCK

PAGE = Path(__file__).parents[2] / "docs/hpsg-parses.md"
FILES = {title: body for _, title, body in BLOCK.findall(PAGE.read_text("utf-8")) if title}
TWIN = 'kim2 := name & [ STEM < "Kim" >, CONT.RELS <! [ CARG "K@\\"m" ] !> ].'


@pytest.fixture
def config(write):
    def config(settings="", types="", rules="", entries="", labels="", vpm=None, without="\0"):
        text = FILES["grammar.tdl"].replace("np := label", f"{labels}\nnp := label")
        for block, more in (
            ("type", types),
            ("instance :status rule", rules),
            ("instance :status lex-entry", entries),
        ):
            text += f":begin :{block}.\n{more}\n:end :{block.split()[0]}.\n"
        lines = (text, FILES["config.tdl"] + settings)
        text, settings = (
            "\n".join(each for each in part.split("\n") if without not in each) for part in lines
        )
        write("grammar.tdl", text)
        write("semi.vpm", FILES["semi.vpm"] if vpm is None else vpm)
        return write("config.tdl", settings)

    return config


def best(path, sentence="Kim sees dogs"):
    return subg.load_grammar(path).parse(sentence).best()


def meaning(path, sentence="Kim sees dogs"):
    return simplemrs.decode(best(path, sentence).mrs)


# Meanings


def test_constraints_and_deleted_roles(config):
    types = """qeq := *top* & [ HARG handle, LARG handle ].  topic := *top* & [ IARG1 index, IARG2 index ].
        mrs :+ [ HCONS list, ICONS diff-list ].  unary :+ [ NOTE string ]."""
    entries = """rains := sign & [ STEM < "rains" >, SUBJ < >, COMPS < >, CONT [ HOOK [ LTOP #t, INDEX event & #e ],
        RELS <! [ PRED "_not_coord_rel", LBL #t, ARG0 #e, ARG1 #x ], [ PRED "a \\"b", LBL #l ] !>,
        HCONS < qeq & [ LARG #l ] >, ICONS [ LIST < [ IARG1 #e, IARG2 #x ] . #end >, LAST #end & < topic > ] ] ]."""
    rules = (
        'top := sign & [ SUBJ < >, COMPS < >, CONT #c, STEM < >, ARGS < [ STEM < "rains" >, CONT #c ] > ].'
    )
    settings = (
        "mrs-deleted-roles := NOTE. invent-ltop := no. enable-icons := yes. mrs-icons-list := ICONS LIST."
    )
    wanted = """[ LTOP: h1 INDEX: e2 RELS: < [ "_not_coord" LBL: h1 ARG0: e2 ARG1: u3 ] [ "a \\"b" LBL: h4 ARG0: u5 ] >
        HCONS: < h6 qeq h4 > ICONS: < e2 topic u3 > ]"""
    found = meaning(config(settings, types, rules, entries), "rains")
    assert mrs.is_isomorphic(found, simplemrs.decode(wanted))
    assert (found.top, found.icons) == (
        found.rels[0].label,
        [(found.index, "topic", found.rels[0].args["ARG1"])],
    )


@pytest.mark.parametrize(
    ("lines", "singular", "plural"),
    [
        ("NUMBER : N\n number >> any", {"N": "any"}, {"N": "any"}),
        ("NUMBER : N\n number => any\n plural == pl ; a comment", {}, {"N": "pl"}),
        ("NUMBER : N\n plural << pl\n singular >> !\n * <> *", {}, {"N": "plural"}),
        ("NUMBER CASE : N C\n * * >> no no\n plural ! >> * none", {}, {"N": "plural", "C": "none"}),
        ("CASE : C\n [e] >> no\n [x] >> yes", {"C": "yes"}, {"C": "yes"}),
        (None, {"NUMBER": "singular"}, {"NUMBER": "plural"}),
    ],
)
def test_properties(config, lines, singular, plural):
    found = meaning(config(vpm=lines) if lines else config(without="variable-property-mapping"))
    assert [found.variables[each] for each in ("x4", "x5")] == [singular, plural]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("event e", "neither"),
        ("event >< e", "no operator"),
        ("a b <> e", "number of values"),
        ("A :", "each side"),
    ],
)
def test_a_fault_in_the_vpm_has_its_line(config, run, text, cause):
    status, _, errors = run("parse", config(vpm=f"; sorts\n\n  {text}\n"), "Kim sleeps")
    assert (status, cause in errors, "semi.vpm:3:3" in errors) == (2, True, True)


def test_an_edited_vpm_takes_effect_and_is_watched(config):
    grammar = subg.load_grammar(path := config())
    vpm = path.with_name("semi.vpm")
    assert vpm in grammar.parser.transducers
    vpm.write_text("index >> i")
    assert meaning(path).index == "i2"
    vpm.unlink()
    with pytest.raises(subg.GrammarError, match=r"(?s)there is no file.*config\.tdl:2"):
        subg.load_grammar(path)


def test_a_grammar_without_semantics(config, run):
    path = config(without="semantics-path")
    assert best(path).mrs is None
    status, shown, _ = run("parse", path, "Kim sleeps")
    assert (status, "VP" in shown, "TOP" in shown) == (0, True, False)


def spans(found):
    return [(each.predicate, each.cfrom, each.cto) for each in found.rels]


def test_a_relation_spans_what_brought_it_in(config):
    rules = """join := sign & [ SUBJ < >, COMPS < >,
        CONT [ HOOK #hook, RELS [ LIST < [ PRED "and" ] . #a >, LAST #c ] ],
        ARGS < phrase & [ SUBJ < >, CONT [ HOOK #hook, RELS [ LIST #b, LAST #c ] ] ],
               noun & [ CONT.RELS [ LIST #a, LAST #b ] ] > ]."""
    found = meaning(config(rules=rules), "Kim  sleeps dogs")
    assert spans(found) == [("and", 0, 16), ("_dog_n", 12, 16), ("named", 0, 3), ("_sleep_v", 5, 11)]


def test_the_grammars_own_spans_come_first(config):
    path = config(types='relation :+ [ CFROM string, CTO string ]. named :+ [ CFROM "1", CTO "2" ].')
    assert spans(meaning(path, "Kim sleeps")) == [("named", 1, 2), ("_sleep_v", 4, 10)]


def test_spans_after_a_rewrite_that_drops_characters(config, write):
    write("split.rpp", ":[ ]+\n!(K)-+i\t\\1i\n")
    found = meaning(config("preprocessor := split.rpp."), "K---im sleeps")
    assert spans(found) == [("named", 0, 6), ("_sleep_v", 7, 13)]


# Labels


def test_labels_see_what_the_phrases_above_add(config):
    labels = 'odd := label & [ SUBJ < [ CONT.HOOK.INDEX.NUMBER plural ] >, LABEL-NAME "PL" ].'
    path = config(labels=labels)
    assert str(best(path, "Kim sleeps").labelled_tree) == "(S (NP Kim) (VP sleeps))"
    assert str(best(path, "dogs sleeps").labelled_tree) == "(S (NP dogs) (PL sleeps))"


def test_a_label_must_unify_and_not_just_have_the_right_types(config):
    labels = 'same := label & [ SUBJ < [ CONT.HOOK.INDEX #i ] >, CONT.HOOK.INDEX #i, LABEL-NAME "X" ].'
    path = config(labels=labels)
    assert str(best(path).labelled_tree) == "(S (NP Kim) (VP (V sees) (NP dogs)))"


def test_slashes(config):
    path = config(
        "recursive-label-path-in-sign := SUBJ FIRST CONT. recursive-label-path-in-label := CONT.",
        types="meta := sign & [ META-PREFIX string, META-SUFFIX string ].",
        labels='slash := meta & [ COMPS < >, META-PREFIX "/", META-SUFFIX "!" ].',
    )
    assert str(best(path).labelled_tree) == "(S (NP Kim) (VP/NP! (V sees) (NP dogs)))"


def test_labels_in_a_file_of_their_own_replace_no_entry(config, write):
    write(
        "labels.tdl", 'kim := label & [ STEM < "Kim" >, SUBJ < >, CONT.HOOK.INDEX ref-ind, LABEL-NAME "K" ].'
    )
    path = config("parse-node-labels := labels.tdl.", without=":= label &")
    assert str(best(path, "Kim sleeps").labelled_tree) == "(subject-head (K Kim) (intransitive sleeps))"


# Structures


def test_json_is_that_of_any_typed_structure(config):
    types = (
        "pair := *top* & [ A #x & hook, B #x, C #y, D #y ].  sign :+ [ P pair, Q #q & pair, R #q, S pair ]."
    )
    for node in best(config(types=types)).tree.subtrees():
        assert node.features.to_json() == untyped(node.features, "$type").to_json()
        assert node.features["P", "A"] is node.features["P", "B"] is not node.features["S", "A"]


def test_lists_are_drawn_as_lists(config):
    types = "sign :+ [ OPEN list, ONE list, TWO list ].  name :+ [ OPEN < plural, ... >, ONE < event . #t >, TWO #t ]."
    text = " ".join(best(config(types=types)).tree[0].features.to_text().split())
    for wanted in ('STEM < "Kim" >', "SUBJ < >", "OPEN < plural ... >", "ONE < event . #3 list >", "TWO #3"):
        assert wanted in text
    assert not any(each in text for each in ("FIRST", "LAST", "ARGS"))


def test_a_pickled_parse_needs_no_grammar(config):
    parse = best(path := config())
    data = pickle.dumps(parse)
    path.unlink()
    for other in (pickle.loads(data), pickle.loads(pickle.dumps(pickle.loads(data))), copy.deepcopy(parse)):
        assert (other.mrs, other.derivation, other.labelled_tree) == (
            parse.mrs,
            parse.derivation,
            parse.labelled_tree,
        )
        assert other.tree[1, 0].features == parse.tree[1, 0].features
        assert other.features.to_text() == parse.features.to_text()
    assert b"Compiled" not in data
    assert pickle.loads(pickle.dumps(parse.features["CONT"])) == parse.features["CONT"]


def test_a_pickled_forest(config):
    forest = subg.load_grammar(config(entries=TWIN)).parse("Kim sleeps")
    assert [each.mrs for each in pickle.loads(pickle.dumps(forest))] == [each.mrs for each in forest]


def test_other_formalisms(toy, run, tmp_path):
    parse = toy.parse("Kim sleeps").best()
    assert (parse.mrs, parse.derivation, parse.labelled_tree) == (None, None, None)
    for flags in (["--view", "mrs"], ["--profile", tmp_path / "new"]):
        status, _, errors = run("parse", "toy", "Kim sleeps", *flags)
        assert (status, "no DELPH-IN grammar" in errors) == (2, True)


# The command line


def test_json_from_workers(config, run, tmp_path):
    arguments = [
        "parse",
        config(entries=TWIN),
        "Kim sleeps",
        "dogs sees Kim",
        "-k",
        5,
        "--json",
        "--distinct",
    ]
    _, alone, _ = run(*arguments)
    command = [
        sys.executable,
        "-m",
        "subg",
        *map(str, arguments),
        "--jobs",
        "2",
        "--save",
        tmp_path / "saved",
    ]
    assert subprocess.run(command, capture_output=True, encoding="utf-8").stdout == alone
    parses = json.loads(alone.split("\n")[0])["parses"]
    assert {simplemrs.decode(each["mrs"]).rels[0].carg for each in parses} == {"Kim", 'K@"m'}
    assert (parses[0]["features"]["SUBJ"], parses[0]["labelled_tree"]) == ("null", "(S (NP Kim) (VP sleeps))")
    assert json.loads(run("infer", tmp_path / "saved/0001.forest", "--json")[1])["count"] == 2


def test_exports_keep_text_as_text(config, run, tmp_path):
    path = config(entries='odd := name & [ STEM < "Al" >, CONT.RELS <! [ CARG "<b>&_" ] !> ].')
    for ending, wanted in (
        ("svg", "&lt;b&gt;&amp;_"),
        ("html", "&lt;b&gt;&amp;_"),
        ("tex", r"b\textgreater{}\&\_"),
    ):
        run("parse", path, "Al sleeps", "--view", "tree,mrs,features", "--export", tmp_path / f"a.{ending}")
        text = (tmp_path / f"a.{ending}").read_text()
        assert (text.count(wanted), "VP" in text, "ref-ind" in text) == (2, True, True)
    ElementTree.parse(tmp_path / "a.svg")


def test_views_in_the_shell(config, run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    lines = "Kim sleeps\n:view nodes\n:view derivaton\n:view NONE\n:view derivation\n:export a.svg\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(lines.encode())))
    _, shown, errors = run("shell", config())
    assert all(
        each in shown for each in ("_sleep_v<4:10>", "NP kim Kim", "intransitive", "NONE has no value")
    )
    assert "did you mean derivation" in errors
    assert "subject-head" in Path("a.svg").read_text()


def test_a_profile(config, run, tmp_path):
    arguments = [
        "parse",
        config(entries=TWIN),
        "--profile",
        folder := tmp_path / "profile",
        "--limit",
        "words=4",
    ]
    run(*arguments, "dogs sleeps")
    run(*arguments, "Kim sees Kim", "a@b\\", "sleeps", "Kim " * 5, "-k", 3)
    suite = itsdb.TestSuite(folder)
    assert [each["i-input"] for each in suite["item"]][:2] == ["Kim sees Kim", "a@b\\"]
    assert [(each["readings"], bool(each["error"])) for each in suite["parse"]] == [
        (4, 0),
        (0, 1),
        (0, 0),
        (-1, 1),
    ]
    results = next(suite.processed_items()).results()
    assert {each.carg for result in results for each in result.mrs().rels} == {"Kim", 'K@"m', None}
    assert [(type(each.derivation()), each["result-id"]) for each in results] == [
        (derivation.Derivation, rank) for rank in range(3)
    ]
    (folder / "preference").write_text("1@1@0\n")
    for taken in (folder, tmp_path, tmp_path / "config.tdl"):
        assert run(*arguments, "--profile", taken, "Kim sleeps")[0] == 2
    assert sorted(os.listdir(tmp_path)) == ["config.tdl", "grammar.tdl", "profile", "semi.vpm"]
    assert (folder / "preference").read_text() == "1@1@0\n"
