"""The shell, through a pipe and through a pseudo-terminal."""

import io
import os
import re
import shutil
import sys
from pathlib import Path

import pexpect
import pytest

from subg.support.resources import bundled_folder
from tests.processes import hear_ctrl_c

FIVE = "Kim saw the dog on the hill with the telescope"


@pytest.fixture
def shell(run, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def shell(*lines, grammar="toy"):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\n".join(lines).encode())))
        status, out, err = run("shell", grammar)
        assert status == 0
        return out, err

    return shell


def test_paging_comparing_and_looking_inside(shell):
    out, err = shell(
        FIVE,
        ":n",
        ":show 5",
        ":next",
        ":compare 1 2",
        ":packed",
        ":chart",
        ":why SUBJ",
        ":quit",
        "Kim sleeps",
    )
    assert (
        out.startswith("5 parses\nThey all tie")
        and "\n1. " in out
        and "\n2. " in out
        and "\n5. " in out
        and "sleep" not in out
    )
    assert err == "error: there is no parse 6; the ranks go from 1 to 5\n"
    assert all(part in out for part in ("only here: [NP", "Marginals", "No-good", "4-7", "SUBJ NUM is sg"))


def test_packed_lists_each_fragment_once(shell, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")

    def rows(command):
        out = shell("the sheep saw the sheep on the hill", command)[0]
        lines = out.split("\nFragment ")[1].split("\n\n")[0].splitlines()[2:]
        return [re.split(r"\s{2,}", line.strip()) for line in lines]

    some, every = rows(":packed"), rows(":packed all")
    assert some == every[: len(some)] and len({tuple(row[:-1]) for row in every}) == len(every)
    assert ["[NP the sheep]", "0-2", "always"] in every[len(some) :]
    assert ["something has NUM sg", "1 to 3", "always"] in some
    assert ["something has NUM pl", "0 to 2"] in [row[:-1] for row in some]
    [low] = [row[-1] for row in some if row[0] == "[NP the sheep on the hill]"]
    assert re.fullmatch(r"N\d+=\d", low)


def test_mistakes_do_not_end_it(shell):
    out, err = shell(
        ":next", ":hlep", ":show x", "dogs sleeps", ":why", ":discriminants", ":train", ":model gone", ":help"
    )
    assert err.count("error: ") == 6 and "did you mean :help" in err
    assert out.count("NUM cannot be both pl and sg") == 2 and ":accept" in out


def test_decisions_are_saved_replayed_and_undone(shell):
    out, _ = shell(FIVE, ":discriminants", ":accept 1")
    left = int(out.split(" of 5 parses left")[0].split()[-1])
    assert left in (2, 3) and f"{left / 5:.1%}" in out
    assert f"5 parses, {left} left after your decisions" in shell(FIVE)[0]
    assert "5 of 5 parses left" in shell(FIVE, ":undo")[0]


def test_a_decision_that_the_grammar_has_outgrown_is_kept_and_reported(shell, write):
    path = write("g.lfg", "S --> { A | B | C }. w A *; B *; C *.")
    shell("w", ":d", ":accept 1", grammar=path)
    saved = Path("g.decisions").read_text()
    write("g.lfg", "S --> { B | C }. w B *; C *.")
    out, err = shell("w", grammar=path)
    assert out.startswith("2 parses\n") and "you accepted [A w], which now leaves no parse" in err
    assert Path("g.decisions").read_text() == saved


def test_decisions_of_version_one_still_open(shell):
    shutil.copy(Path(__file__).parents[1] / "stored" / "decisions-1.json", "toy.decisions")
    assert "5 parses, 1 left" in shell(FIVE)[0]


def test_training_and_switching_models(shell):
    new = "Sandy saw a cat with a telescope"
    out, err = shell(
        "Kim saw the dog with the telescope",
        ":d",
        ":reject 1",
        ":train my.model",
        new,
        ":model none",
        new,
        ":model my.model",
        new,
    )
    shares = [line.split()[-1] for line in out.splitlines() if line.startswith("1. ")]
    assert err == "" and shares[1] == shares[3] != shares[2] == "50.0%"


def test_a_terminal(tmp_path):
    grammar = tmp_path / "g.lfg"
    shutil.copy(bundled_folder() / "toy" / "grammar.lfg", grammar)
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "1", "PROMPT_TOOLKIT_NO_CPR": "1"}
    child = pexpect.spawn(
        sys.executable,
        ["-m", "subg", "shell", "g.lfg"],
        cwd=tmp_path,
        env=environment,
        encoding="utf-8",
        timeout=300,
        preexec_fn=hear_ctrl_c,
    )

    def say(keys, answer):
        child.expect(r"\x1b\[\?2004h")  # The prompt turns on bracketed paste when it is ready.
        child.send(keys)
        child.expect(answer)

    say("Kim saw the teles\t", "cope")
    child.send("\r")
    child.expect("1 parse")
    say("\x1b[A\r", "1 parse")
    say(":disc\t", "riminants")
    child.send("\r")
    child.expect("One parse is left")

    text = grammar.read_text()
    grammar.write_text(text.replace("S --> NP", "S --> NP (("))
    say("Kim sleeps\r", r"last good grammar stays in use[\s\S]*1 parse")
    grammar.write_text(text.replace("Sandy  NP", "睡 NP * @(NAME 睡). Sandy NP"))
    say("睡 sleeps\r", r"Reloaded[\s\S]*1 parse")

    child.expect(r"\x1b\[\?2004h")
    child.send("Kim saw the dog" + " near the sheep" * 300 + "\r")
    child.expect(r"\x1b\[\?2004l")
    # A Ctrl-C that comes before the prompt has let go of the terminal is lost, so it is pressed again.
    for _ in range(300):
        child.sendintr()
        if child.expect(["Stopped", pexpect.TIMEOUT], timeout=1) == 0:
            break
    say("Kim sleeps\r", "1 parse")
    say(":quit\r", pexpect.EOF)
    child.close()
    assert child.exitstatus == 0
