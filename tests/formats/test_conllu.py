import pytest

import subg
from subg.formats.conllu import Line, is_conllu, read_conllu, write_sentence
from subg.support.files import Source
from tests.dependencies.helpers import arcs, conllu

REST = "\t_" * 8 + "\n"
GOOD = conllu("de/P/2/case el/D/0/root")


def read(text):
    return [arcs(words) for words, _ in read_conllu(Source("a.conllu", text))]


def test_only_words_are_read():
    text = f"# newdoc\n\n# text = del\n1-2\tdel{REST}{GOOD[:-1]}2.1\tgone{REST} \n\n{conllu('#/_/0/root')}"
    assert is_conllu(Source("a.txt", text))
    assert read(text) == read(text.rstrip().replace("\n", "\r\n")) == ["de/2/case el/0/root", "#/0/root"]
    assert not is_conllu(Source("a.txt", "# 1\tnote\n(S (A a))"))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (GOOD.replace("\t", " "), 1, "10 columns"),
        (GOOD[:-1] + GOOD, 3, "blank line"),
        (conllu("a/A/_/_"), 1, "every word's head"),
        (conllu("/A/0/root"), 1, "no FORM"),
        (conllu("a/A/0/root b/A/3/dep"), 2, "no word 3"),
        (conllu("a/A/0/root b/A/0/root"), 2, "second root"),
        (GOOD + conllu("a/A/0/root b/A/3/dep c/A/2/dep"), 5, "cycle"),
        (conllu("a/A/1/dep"), 1, "cycle"),
    ],
)
def test_faults(text, line, message):
    with pytest.raises(subg.DataError, match=message) as caught:
        read(text)
    assert caught.value.location.line == line


def test_the_words_spell_the_text():
    words = [Line("New York", 0, "root", xpos="A B"), Line("!", 1, "punct")]
    written = write_sentence(words, "7", "New\tYork!\n")
    assert written.startswith(
        "# sent_id = 7\n# text = New York!\n1\tNew York\t_\t_\tA_B\t_\t0\troot\t_\tSpaceAfter=No\n"
    )
    assert read(written) == [arcs(words)]
    assert "# text = New York !\n" in write_sentence(words, "7", "NP: New York!")


def test_a_lemma_is_written_with_composed_accents():
    form = "J\u030cars"  # Only the small letter has a composed form.
    text = write_sentence([Line(form, 0, "root", form.lower())], "1", form)
    assert f"# text = {form}\n1\t{form}\t\u01f0ars\t" in text
