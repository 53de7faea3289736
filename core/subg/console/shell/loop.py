"""Reading lines, from a terminal or a pipe, and answering them."""

from __future__ import annotations

import bisect
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from subg.console import output
from subg.console.sentences import read_sentences
from subg.console.shell.actions import ACTIONS, show_sentence
from subg.console.shell.session import Session
from subg.support.cache import cache_path
from subg.support.errors import SubgError, did_you_mean

if TYPE_CHECKING:
    from prompt_toolkit.document import Document

_MOST_COMPLETIONS = 200
_BARE = {"help": ":help", "quit": ":quit", "exit": ":quit"}
"""What people try first. A word of the grammar is still a sentence."""


def converse(session: Session) -> None:
    read = _from_terminal(session) if sys.stdin.isatty() and sys.stdout.isatty() else _from_pipe()
    while True:
        try:
            if line := read().strip():
                session.reload(only_if_changed=True)
                _answer(session, line)
        except EOFError:
            return
        except KeyboardInterrupt:
            if session.loaded:  # A stopped parse may have left half a result behind.
                session.loaded.parser.forget()
            output.show("Stopped. :quit leaves.", stderr=True)
        except SubgError as error:
            output.report("error", error)
        sys.stdout.flush()


def _answer(session: Session, line: str) -> None:
    is_word = session.loaded and session.loaded.parser.vocabulary.spellings(line, session.reading.ignore_case)
    name, *words = (line if is_word else _BARE.get(line, line)).split()
    if not name.startswith(":") or name == ":":
        session.take(line)
        show_sentence(session)
        return
    if not (matches := [each for each in ACTIONS if each.startswith(name)]):
        raise SubgError(f"there is no command {name}", hint=did_you_mean(name, ACTIONS) or ":help lists them")
    ACTIONS[matches[0]].run(session, words)


def _from_pipe() -> Callable[[], str]:
    lines = read_sentences("-")
    return lambda: next(lines, ":quit")


def _from_terminal(session: Session) -> Callable[[], str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import Completer, Completion
    from prompt_toolkit.history import FileHistory, InMemoryHistory

    class Words(Completer):
        def get_completions(self, document: Document, complete_event: object) -> Iterator[Completion]:
            typed = document.get_word_before_cursor(WORD=True)
            return (
                Completion(each, -len(typed))
                for each in completions(session, document.text_before_cursor, typed)
            )

    path = cache_path("history")
    prompt: PromptSession[str] = PromptSession(
        "> ",
        history=FileHistory(path) if path else InMemoryHistory(),
        completer=Words(),
        complete_while_typing=False,
    )
    output.show(f"{session.name}: type a sentence, or :help")
    return prompt.prompt


def completions(session: Session, line: str, typed: str) -> list[str]:
    """Commands at the start of a line, attributes after :why, and otherwise the grammar's words."""
    if not session.loaded:
        known = sorted(ACTIONS)
    elif line.startswith(":"):
        attributes = session.grammar.parser.attributes() if line.startswith(":w") else ()
        known = sorted(ACTIONS if line == typed else (each for each in attributes if each.isprintable()))
    else:
        known = sorted(set(session.grammar.parser.vocabulary))
    first = bisect.bisect_left(known, typed)
    return [each for each in known[first : first + _MOST_COMPLETIONS] if each.startswith(typed)]
