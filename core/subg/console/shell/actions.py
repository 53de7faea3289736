"""The shell's commands. Each takes the session and the words after its name."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.text import Text

from subg.console import output
from subg.console.options import training_settings
from subg.console.results import Result, flag, infinitely_many, starred_in, tie_in
from subg.console.shell.session import Session
from subg.console.viewing import checked_view
from subg.console.views.parses import draw_parse, draw_rank
from subg.console.views.tables import table
from subg.forest.fragments import Valued
from subg.formats.decisions import Decision
from subg.grammar.listing import Entry, Rule
from subg.inference.forest import Forest
from subg.support.errors import SubgError, did_you_mean
from subg.support.files import check_writable, suffix
from subg.workbench import explain
from subg.workbench.discriminants import describer, discriminants, words_of

_ROWS = 20


class Action(NamedTuple):
    usage: str
    run: Callable[[Session, Sequence[str]], None]


ACTIONS: dict[str, Action] = {}


def _action(usage: str) -> Callable[[Callable[[Session, Sequence[str]], None]], None]:
    return lambda run: ACTIONS.update({usage.split()[0]: Action(usage, run)})


def _numbers(words: Sequence[str], least: int, most: int, usage: str) -> list[int]:
    if not least <= len(words) <= most or not all(word.isdecimal() for word in words):
        raise SubgError(f"write {ACTIONS[usage].usage}")
    return list(map(int, words))


def show_sentence(session: Session) -> None:
    """The count and the best parse."""
    current = session.current
    forest = current.forest
    if forest.status != "ok":
        output.show(
            Text("no parse" if forest.status != "fragments" else "only fragments", "red"),
            *explain.why_not(forest.input),
        )
    if not forest:
        return
    heading = Text(_amount(forest), "green")
    heading.append(
        f" and {forest.count_suboptimal():,} suboptimal" if forest.count_suboptimal() else "", "default"
    )
    heading.append(" after pruning" if forest.pruned else "", "yellow")
    heading.append(output.printable(flag(forest.ungrammatical)), "yellow")
    if not current.ranked.infinite and (forest.infinite or current.ranked.count() < forest.count()):
        cause = "left after your decisions" if session.decided() else "without a cycle"
        heading.append(f", {current.ranked.count():,} {cause}", "default")
    output.show(heading)
    if tie := tie_in(current.ranked):
        output.show(Text(tie, "yellow"))
    for fragment, accepted in current.stale:
        verdict = "accepted" if accepted else "rejected"
        output.report(
            "warning",
            f"you {verdict} {describer(forest)(fragment)}, which now leaves no parse",
        )
    _show_parse(session, 1)


def _amount(forest: Forest) -> str:
    return infinitely_many(0) if forest.infinite else output.plural(forest.count(), "parse")


def _show_parse(session: Session, rank: int) -> None:
    current, parser = session.current, session.grammar.parser
    parse = current.parse(rank)
    current.rank = rank
    line = draw_rank(rank, parse.probability)
    line.append(output.printable(flag(starred_in(parse, parser.ungrammatical))), "yellow")
    if parser.has_own_node_features and (twin := current.first_like(rank)) != rank:
        line.append(f", the same as {twin}", "yellow")
    bar = [line] * (current.ranked.infinite or current.ranked.count() > 1)
    output.show(*bar, draw_parse(parse, output.console().width, parser.has_own_node_features, session.view))


@_action(":next")
def _next_command(session: Session, words: Sequence[str]) -> None:
    """Show the next parse by rank."""
    _show_parse(session, session.current.rank + 1)


@_action(":previous")
def _previous_command(session: Session, words: Sequence[str]) -> None:
    """Show the parse before."""
    _show_parse(session, session.current.rank - 1)


@_action(":show RANK")
def _show_command(session: Session, words: Sequence[str]) -> None:
    """Show the parse of that rank."""
    _show_parse(session, *_numbers(words, 1, 1, ":show"))


@_action(":compare RANK RANK")
def _compare_command(session: Session, words: Sequence[str]) -> None:
    """Show what each of two parses has that the other lacks, and what the model makes of that."""
    ranks, current = _numbers(words or ["1", "2"], 2, 2, ":compare"), session.current
    first, second = map(current.parse, ranks)
    describe = describer(current.forest)
    for rank, one, other in zip(ranks, (first, second), (second, first), strict=True):
        own = list(one.fragments)
        for fragment in other.fragments:
            if fragment in own:
                own.remove(fragment)
        lines = dict.fromkeys(describe(each) for each in own if not isinstance(each, Valued))
        output.show(
            draw_rank(rank, one.probability), f"   {one.tree}", *(f"   only here: {line}" for line in lines)
        )
    if session.model and (
        reasons := [each for each in session.model.explain(first, second) if each.advantage]
    ):
        rows = ((f"{each.advantage:+.3f}", each.name) for each in reasons[:_ROWS])
        output.show(table([f"For parse {ranks[0]}", "Property"], rows, numeric=[0]))


@_action(":why [ATTRIBUTE]...")
def _why_command(session: Session, words: Sequence[str]) -> None:
    """Explain a failure, or where the shown parse got the values at a path. In TDL, also :why RULE [START END]."""
    current = session.current
    own = current.forest.input.parser.explainer(current.forest.input)
    if own and words and (own.is_rule(words[0]) or words[-1].isdecimal() or not current.forest):
        if len(words) not in (1, 3) or not all(word.isdecimal() for word in words[1:]):
            raise SubgError("write :why RULE, or :why RULE START END")
        span = (int(words[1]), int(words[2])) if words[1:] else None
        output.show(current.forest.explain(rule=words[0], span=span))
    elif current.forest.status != "ok":
        output.show(*explain.why_not(current.forest.input))
    else:
        output.show(current.forest.explain(words, current.parse(current.rank)))


@_action(":packed [all]")
def _packed_command(session: Session, words: Sequence[str]) -> None:
    """Show the variables, the no-goods, and the condition under which a parse has each fragment."""
    from subg.console.views.packed import draw_packed

    output.show(*draw_packed(session.current.ranked, None if words else _ROWS))


@_action(":chart")
def _chart_command(session: Session, words: Sequence[str]) -> None:
    """Show every constituent that was found, whether or not a parse uses it."""
    forest = session.current.forest
    text, found = words_of(forest), forest.constituents()
    rows = (
        (
            f"{start}-{end}",
            " ".join(filter(None, text[start:end])),
            " ".join(name + f"×{count}" * (count > 1) for name, count in found[start, end].items()),
        )
        for start, end in sorted(found, key=lambda span: (span[1] - span[0], span))
    )
    output.show(table(["Span", "Words", "Edges"], rows))


@_action(":discriminants")
def _discriminants_command(session: Session, words: Sequence[str]) -> None:
    """List what some of the remaining parses have, and others lack."""
    current = session.current
    current.parse(1)
    forest = current.ranked.without_cycles()
    if current.ranked.infinite:
        output.show("These figures are of the parses that have no cycle.")
    found = discriminants(forest, _ROWS)
    current.offered = [each.fragment for each in found]
    rows = [
        (number, each.text, f"{each.parses:,}", f"{each.mass:.1%}") for number, each in enumerate(found, 1)
    ]
    remaining = (
        "One parse is left." if forest.count() == 1 else "No fragment tells the remaining parses apart."
    )
    output.show(table(["", "Discriminant", "Parses", "Mass"], rows, numeric=(0, 2, 3)) if rows else remaining)


def _decide(session: Session, words: Sequence[str], name: str) -> None:
    numbers, offered = _numbers(words, 1, _ROWS, name), session.current.offered
    if not all(1 <= number <= len(offered) for number in numbers):
        raise SubgError("there is no such discriminant", hint="list them with :discriminants")
    earlier = session.decided()
    session.decide([*earlier, *(Decision(offered[number - 1], name == ":accept") for number in numbers)])
    if any(each not in earlier for each in session.current.stale):
        session.decide(earlier)
        session.current.offered = offered
        raise SubgError("no parse would be left")
    _after_decision(session)


def _after_decision(session: Session) -> None:
    current = session.current
    left = current.ranked.without_cycles().count()
    kind = " without a cycle" if current.ranked.infinite else ""
    output.show(f"{left:,}{kind} of {_amount(current.forest)} left; saved in {session.decisions_path}")
    if left == 1:
        _show_parse(session, 1)
    elif current.forest:
        ACTIONS[":discriminants"].run(session, [])


@_action(":accept NUMBER...")
def _accept_command(session: Session, words: Sequence[str]) -> None:
    """Keep the parses that have these discriminants."""
    _decide(session, words, ":accept")


@_action(":reject NUMBER...")
def _reject_command(session: Session, words: Sequence[str]) -> None:
    """Keep the parses that lack these discriminants."""
    _decide(session, words, ":reject")


@_action(":undo")
def _undo_command(session: Session, words: Sequence[str]) -> None:
    """Take back the last decision about this sentence."""
    if not (decided := session.decided()):
        raise SubgError("there is no decision about this sentence")
    session.decide(decided[:-1])
    _after_decision(session)


@_action(":train [FILE]")
def _train_command(session: Session, words: Sequence[str]) -> None:
    """Train on the decisions and use the model; save it too, if a file is named."""
    from subg.learning.corpus import describe as tally
    from subg.learning.training import train

    if not session.decisions():
        raise SubgError(
            "there are no decisions to learn from", hint="make some with :discriminants and :accept"
        )
    if target := " ".join(words):
        check_writable(
            target, unless_among=[session.decisions_path, *session.grammar.parser.definition.files]
        )
    with output.progress() as tell:
        session.model = train(
            session.grammar,
            session.decisions_path,
            plugins=session.setup.plugins,
            progress=tell,
            **training_settings(),
        )
    if target:
        session.model.save(target)
    output.show(
        tally(session.model.training["sentences"]),
        f"Now ranking with {output.plural(len(session.model.weights), 'weight')}"
        + f", saved in {target}" * bool(target),
    )
    session.retake()


@_action(":model FILE|none")
def _model_command(session: Session, words: Sequence[str]) -> None:
    """Rank with another model, or with none."""
    if not (name := " ".join(words)):
        raise SubgError(f"write {ACTIONS[':model'].usage}")
    session.model = session.setup.ranker(os.path.expanduser(name), session.grammar)
    output.show(f"Now ranking with {name if session.model else 'no model'}")
    session.retake()


@_action(":export FILE")
def _export_command(session: Session, words: Sequence[str]) -> None:
    """Draw the shown parse in an .svg, .tex or .html file, or write all parses to a .pl file."""
    from subg.console.reports.entries import entry_of
    from subg.console.reports.exports import Export
    from subg.storing import save_forest

    if not (name := " ".join(words)):
        raise SubgError(f"write {ACTIONS[':export'].usage}")
    current, forest = session.current, session.current.ranked
    path = os.path.expanduser(name)
    inputs = list(map(str, [session.decisions_path, *session.grammar.parser.definition.files]))
    if suffix(path) == ".pl":
        check_writable(path, inputs)
        save_forest(forest, path, format="prolog")
        output.show(f"Wrote {name}")
        return
    export = Export(path, inputs)
    count = 0 if forest.infinite else forest.count()
    result = Result(current.text, forest.status, count, forest.count_suboptimal(), infinite=forest.infinite)
    result.pruned, result.ungrammatical = forest.pruned, forest.ungrammatical
    result.parses = [current.parse(current.rank)] if forest else []
    result.view = session.view
    result.problem = None if forest else forest.explain()
    export.add(entry_of(result, first=current.rank))
    export.write(session.name)
    output.show(f"Wrote {name}")


def _show_listed(listed: Sequence[Rule | Entry]) -> None:
    for each in listed:
        output.show(Text(output.printable(each.location or ""), "dim"), each.text)


@_action(":rules [NAME]")
def _rules_command(session: Session, words: Sequence[str]) -> None:
    """Show the rules of a category, or the TDL rule of that name. Without a name, list the names."""
    rules, name = session.grammar.rules(), " ".join(words)
    names = dict.fromkeys(each.category for each in rules)
    if not name:
        output.show(" ".join(names))
    elif name not in names:
        raise SubgError(f"there is no rule for {name}", hint=did_you_mean(name, names))
    else:
        _show_listed([each for each in rules if each.category == name])


@_action(":entries WORD")
def _entries_command(session: Session, words: Sequence[str]) -> None:
    """Show the lexical entries of a headword."""
    if not (word := " ".join(words)):
        raise SubgError(f"write {ACTIONS[':entries'].usage}")
    if not (entries := session.grammar.entries(word)):
        hint = did_you_mean(word, session.grammar.parser.vocabulary)
        raise SubgError(f"no entry has the headword {word!r}", hint=hint)
    _show_listed(entries)


@_action(":view [PART]...")
def _view_command(session: Session, words: Sequence[str]) -> None:
    """Choose what is drawn of a DELPH-IN parse: tree, derivation, mrs, features, nodes or a path."""
    session.view = checked_view(" ".join(words), session.grammar)
    if session.has_parse:
        _show_parse(session, session.current.rank)


@_action(":reload")
def _reload_command(session: Session, words: Sequence[str]) -> None:
    """Read the grammar again. That also happens by itself when one of its files changes."""
    session.reload(only_if_changed=False)


@_action(":help")
def _help_command(session: Session, words: Sequence[str]) -> None:
    """List the commands."""
    output.show("Type a sentence to parse it. A command may be shortened, as in :n.")
    output.show(table(["Command", ""], ((each.usage, each.run.__doc__) for each in ACTIONS.values())))


@_action(":quit")
def _quit_command(session: Session, words: Sequence[str]) -> None:
    """Leave. So does Ctrl-D, while Ctrl-C only stops a parse."""
    raise EOFError
