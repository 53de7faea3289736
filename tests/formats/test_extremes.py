"""Files of an absurd shape. Each would take minutes or gigabytes if its reader's cost grew with the square."""

import pytest

import subg
from tests.formats.samples import SAMPLES

READ = {each.name: each.read for each in SAMPLES}
MANY = 30_000


def test_a_long_chain_of_equal_labels(write):
    path = write("a.prm", "".join(f"EQ_LABEL a{number + 1} a{number}\n" for number in reversed(range(MANY))))
    assert {least for _, least in READ["a.prm"](path)[2]} == {"a0"}


def test_a_script_on_one_line(write):
    assert READ["xlerc"](write("xlerc", "\n" + "a;" * MANY + "create-parser Zoé.lfg;" * 3000)) == "Zoé.lfg"


def test_a_form_of_very_many_words(write):
    assert READ["table.txt"](write("table.txt", "a " * 10 * MANY + ": /a/\nné : /né/")) == [["né"]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("xlerc", "create-parser " + "a" * 5000, "there is no grammar"),
        ("ranking.toml", "cutoff = " + "9" * 5000, "number that is too long"),
        ("dependencies.toml", f"heads = [{{ last = 0x{'f' * 5000} }}]", "number that is too long"),
        ("dependencies.toml", f"heads = [{{ rank{'.a' * 1500} = 1 }}]", "nesting limit"),
    ],
    ids=["name", "number", "hexadecimal", "keys"],
)
def test_a_clear_refusal(write, name, text, message):
    with pytest.raises(subg.SubgError, match=message) as caught:
        READ[name](write(name, text))
    assert name in str(caught.value)
