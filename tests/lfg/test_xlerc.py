"""XLE's start-up script in place of a grammar, and files that need a preprocessor."""

import pytest

import subg

GRAMMAR = "S --> A. a A *."


@pytest.mark.parametrize(
    "script",
    [
        "create-parser src/main.lfg",
        '# create-parser old.lfg\nset timeout 10; create-parser "src/main.lfg" ;# this one\n',
        "set defaultparser [create-parser {src/main.lfg}]\r\n",
        "create-parser \\\n  src/main.lfg\ncreate-generator other.lfg",
        'proc old {} {\n  create-parser old.lfg\n}\nputs "create-parser x"\ncreate-parser src/main.lfg',
    ],
)
@pytest.mark.parametrize("name", ["xlerc", ".xlerc", "mine.xlerc"])
def test_the_grammar_that_it_names(write, name, script):
    main, path = write("src/main.lfg", GRAMMAR), write(name, script)
    for given in (path, path.parent):
        grammar = subg.load_grammar(given)
        assert grammar.parse("a").count() == 1
        assert grammar.parser.definition.files == [main, path]


def test_the_suite_is_beside_the_grammar(write, run):
    write("my src/main.lfg", GRAMMAR)
    write("my src/suite.tsv", "1\ta\n")
    assert run("test", write("xlerc", "create-parser my\\ src/main.lfg"))[0] == 0


def test_a_folder_prefers_its_grammar_file(write):
    write("xlerc", "create-parser gone.lfg")
    assert subg.load_grammar(write("grammar.lfg", GRAMMAR).parent).parse("a").count() == 1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("# create-parser main.lfg\nsource other.tcl", "no create-parser line"),
        ("create-parser\n", "names no grammar"),
        ("create-parser $name", "take Tcl"),
        ('create-parser "$dir/main.lfg"', "take Tcl"),
        ("create-parser main[suffix]", "take Tcl"),
        ("create-parser [file join a main.lfg]", "take Tcl"),
        ("cd elsewhere\ncreate-parser main.lfg", "take Tcl"),
        ("if {$big} {create-parser main.lfg}", "take Tcl"),
        ("create-parser main.lfg\ncreate-parser other.lfg", "second grammar"),
        ("create-parser gone.lfg", "there is no grammar"),
        ("create-parser xlerc", "there is no grammar"),
    ],
)
def test_no_grammar_can_be_told(write, script, message):
    write("main.lfg", GRAMMAR)
    with pytest.raises(subg.GrammarError, match=message):
        subg.load_grammar(write("xlerc", script))


def test_glue_must_be_preprocessed(write):
    source = write("grammar.lfg.glue", GRAMMAR)
    for given in (
        source,
        source.parent,
        source.with_suffix(""),
        write("xlerc", "create-parser grammar.lfg"),
        write("a.lfg", "FILES grammar.lfg. T --> S."),
        write("b.lfg", "FILES grammar.lfg.glue. T --> S."),
    ):
        with pytest.raises(subg.GrammarError, match=r"grammar\.lfg\.glue must be preprocessed"):
            subg.load_grammar(given)
    assert subg.load_grammar(write("grammar.lfg", GRAMMAR).parent).parse("a").count() == 1
