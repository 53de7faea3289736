"""Formats, decoders, tokenizers and commands from a plugin, and the mistakes of a new author."""

import json

import pytest

import subg
from subg import testing

PLUGIN = '''import click
import subg

def pairs(source, *, root: str = "S"):
    """Lines of a mother and its daughters."""
    builder = subg.GrammarBuilder(source)
    for number, line in enumerate(source.text.splitlines()[1:], 2):
        if len(line.split()) < 2:
            raise source.error("too short", number, hint="add a daughter")
        builder.rule(line.split()[0], line.split()[1:], line=number)
    return builder.build(root)

pairs.suffixes = [".pr"]
pairs.recognises = lambda text: text.startswith("PAIRS")

def arrows(source):
    return subg.Grammar.fromstring(source.text.replace("::=", "->"))

def last(forest, count, *, samples: int = 7):
    return [(parse, 1 / samples) for parse in list(forest)[::-1][:count]]

def tally(grammar, *Sentences, times: float = 1, loud=False):
    """Count parses."""
    for each in Sentences:
        yield {"count": times * grammar.parse(each).count(), "loud": loud}

@click.command()
@click.argument("status", type=int)
def leave(status):
    return 1 // status

@subg.hookimpl
def register_formats(register):
    register("pairs", pairs)
    register("arrows", arrows)

@subg.hookimpl
def register_decoders(register):
    register("last", last)

@subg.hookimpl
def register_commands(register):
    register("tally", tally)
    register("leave", leave)
'''
PAIRS = "PAIRS\nS N[K=?k] V[K=?k]\nN[K=a] 'Jo'\nV[K=a] 'hums'\nV[K=b] 'hum'\n"
ATTACHED = "Kim saw the dog with the telescope"


@pytest.fixture
def plugin(write):
    return write("mine.py", PLUGIN)


def test_a_format(run, write, plugin):
    for name, flags in (("a.pr", ()), ("a.txt", ()), ("a.cfg", ("--format", "pairs"))):
        status, out, _ = run("parse", write(name, PAIRS), "Jo hums", "Jo hum", "--plugin", plugin, *flags)
        assert status == 1 and "1 parse" in out and f"K=b  at {write(name, PAIRS)}:5" in out
    assert run("parse", write("a.pr", PAIRS), "Jo", "--plugin", plugin, "--format", "pairs:root=N")[0] == 0
    status, _, err = run("check", write("a.pr", PAIRS + "X\n"), "--plugin", plugin)
    assert status == 2 and "a.pr:6:1\n  6 | X\n    | ^ add a daughter" in err
    assert subg.Grammar.fromstring(PAIRS, plugins=subg.Plugins(plugin)).parse("Jo hums").count() == 1


def test_a_format_that_translates_gets_the_limits_and_the_file(write, plugin):
    write("suite.tsv", "1\tJo\n1\tJo Jo")
    path = write("a.arrows", "S ::= 'Jo' | 'Jo' S")
    grammar = subg.load_grammar(path, plugins=subg.Plugins(plugin), limits=subg.Limits(words=1))
    assert [each.status for each in grammar.test()] == ["ok", "limit"] and grammar.name == str(path)


def test_a_builder_needs_no_file():
    builder = subg.GrammarBuilder()
    builder.rule("S", ["A/B", ".", "'!'"], weight=0.5)
    builder.word("it's", "A/B")
    builder.word("[", ".")
    grammar = builder.build()
    best = grammar.parse(["it's", "[", "!"]).best()
    assert (str(best.tree), best.score) == ("(S (A/B it's) (. [) !)", pytest.approx(-0.6931, abs=1e-4))
    builder.word("more", ".")
    assert builder.build().fingerprint != grammar.fingerprint
    with pytest.raises(subg.GrammarError, match="cannot read the category"):
        builder.rule("S[", [])


def test_a_decoder(run, plugin, toy):
    def chosen(*flags):
        [parse] = json.loads(run("parse", "toy", ATTACHED, "--plugin", plugin, "--json", *flags)[1])["parses"]
        return parse["tree"], round(1 / parse["probability"])

    tree = str(list(toy.parse(ATTACHED))[1].tree)
    assert chosen("--decoder", "last") == (tree, 7)
    assert chosen("--decoder", "last", "--samples", 1000) == (tree, 1000)
    assert chosen("--decoder", "last:samples=4", "--seed", 1) == (tree, 4)
    assert "did you mean last" in run("parse", "toy", "x", "--plugin", plugin, "--decoder", "lats")[2]


def test_commands(run, plugin, write):
    expected = (0, '{"count": 1.0, "loud": true}\n', "")
    arguments = "tally", "toy", ATTACHED, "--times", 0.5, "--loud", "--json"
    assert run(*arguments, "--plugin", plugin) == run("--plugin", plugin, *arguments) == expected
    assert run(*arguments, "--config", write("s.toml", 'plugins = ["mine.py"]')) == expected
    assert "Count parses." in run("tally", "--help", "--plugin", plugin)[1]
    assert "did you mean tally" in run("taly", "--plugin", plugin)[2]
    assert run("leave", 1, "--plugin", plugin)[0] == 1
    status, _, err = run("leave", 0, "--plugin", plugin)
    assert status == 2 and "mine.py:30:5" in err and "Traceback" not in err
    kinds = {(each["kind"], each["name"]) for each in subg.run("plugins", "--plugin", plugin)}
    assert kinds >= {("command", "tally"), ("command", "parse"), ("format", "xle"), ("decoder", "k-best")}


@pytest.mark.parametrize("text", ["S -> 'a' 'b'", "S --> A B. a A *. b B *.", "(S a b)"])
def test_a_tokenizer_for_any_grammar(text, run, write):
    path = write("grammar.txt", text)
    table = write("t.att", "0\t1\ta\ta\n1\t2\t@_SPACE_@\t@0@\n2\t3\tb\tb\n3\n")
    assert run("parse", path, "ab")[0] == 1
    for tokenizer in ("characters", "regex:pattern=a", table):
        assert run("parse", path, "ab", "--tokenizer", tokenizer)[::2] == (0, "")


HEAD = (
    "import subg\ndef mine({}):\n    {}\n@subg.hookimpl\ndef register_feature_templates(register):\n    {}\n"
)
REGISTER = "register('mine', mine)"


@pytest.mark.parametrize(
    ("source", "choice", "status", "message"),
    [
        (HEAD.format("f", "yield f.nothing", REGISTER), "mine", 2, "mine.py:3:5\n  3 |     yield f.nothing"),
        (HEAD.format("f, *, scale: float = 1", "return {str(f): scale}", REGISTER), "mine:scale=0.5", 0, ""),
        (HEAD.format("f, *, scale=1", "pass", REGISTER), "mine:scale=0.5", 2, "declare it as `scale: float`"),
        (HEAD.format("f, scale=1.0", "pass", REGISTER), "mine:scale=0.5", 2, "write `*,` before scale"),
        (HEAD.format("f, *, scale=None", "pass", REGISTER), "mine:scale=2", 2, "needs a default"),
        (HEAD.format("f, scale", "pass", REGISTER), "mine", 2, "follows `*,` and has a default"),
        (HEAD.format("f", "pass", "return {'mine': mine}"), "rule", 0, "what a hook returns is ignored"),
        (HEAD.format("f", "pass", "yield mine"), "rule", 0, "registers nothing"),
        (
            HEAD.format("f", "pass", REGISTER) + "def register_orderings(register): pass",
            "rule",
            0,
            "mine.py:7:1\n  put @subg.hookimpl above it",
        ),
    ],
)
def test_a_new_author_is_told_what_to_mend(run, write, source, choice, status, message):
    trees = write("a.mrg", str(subg.load_grammar("toy").parse(ATTACHED).best().tree))
    found = run(
        "train", trees, "-g", "toy", "-o", trees.with_name("m"), "--plugin", write("mine.py", source),
        "--features", choice,
    )  # fmt: skip
    assert found[0] == status and message in found[2] and "Traceback" not in found[2]


@pytest.mark.parametrize("jobs", [1, 2])
def test_debug_gives_the_traceback(run, write, jobs):
    source = "import subg\ndef inner(): 1 / 0\n@subg.hookimpl\ndef register_tokenizers(register):\n"
    plugin = write("mine.py", source + "    register('bad', lambda sentence: inner())")
    arguments = "parse", "toy", "a", "b", "--plugin", plugin, "--tokenizer", "bad", "--jobs", jobs
    for given in ((*arguments, "--debug"), ("--debug", *arguments)):
        status, _, err = run(*given)
        assert status == 2 and "Traceback" in err and "line 5, in <lambda>" in err and "mine.py:2:1" in err
    assert "Traceback" not in (err := run(*arguments)[2]) and "--debug shows the traceback" in err


def test_the_checks_catch_faulty_components(write):
    def careless(source):
        builder = subg.GrammarBuilder(source)
        category, word = source.text.split()
        builder.word(word, category)
        return builder.build()

    def chatty(word):
        """Print it."""
        print(word)

    other = subg.load_grammar("toy").parse("Kim slept")
    for check, arguments, message in [
        (testing.check_format, (careless, write("a", "S a"), ["a"]), "must raise source.error"),
        (testing.check_format, (careless, write("a", "S a"), ["b"]), "has no parse"),
        (testing.check_decoder, (lambda forest, count: list(forest),), "asked for up to 1"),
        (testing.check_decoder, (lambda forest, count: [other.best()],), "not among those"),
        (testing.check_command, (chatty, "a"), "with --json it printed"),
        (testing.check_command, (chatty,), "refuses its arguments"),
        (testing.check_tokenizer, (lambda s: s.split(),), "call its parameter `sentence`"),
        (testing.check_tokenizer, (lambda sentence: sentence.split("i"), ["hi"]), "none empty"),
    ]:
        with pytest.raises(AssertionError, match=message):
            check(*arguments)
