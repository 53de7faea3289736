"""Compare subg with the LFG oracle on many random grammars, or shrink one on which they differ.

    python -m tests.oracle.sweep FIRST LAST [family...]
    python -m tests.oracle.sweep --shrink SEED family
    python -m tests.oracle.sweep --measure FIRST LAST [family...]

Families can be joined, as in gaps+coordination. --measure tells how much the grammars exercise, without subg.
"""

import argparse
import os
import sys
import tempfile
import traceback
from collections import Counter
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import subg
from tests.oracle.compare import key
from tests.oracle.lfg import notation as n
from tests.oracle.lfg.choices import OverBudget
from tests.oracle.lfg.comparison import MOST_UNPACKED, Mismatch, bag, compare_sentence, show, signature
from tests.oracle.lfg.results import BUDGET, optimal, parses
from tests.oracle.lfg.structure import Endless
from tests.oracle.random_lfg import EXTRAS, random_case

SECONDS = 3


def load(written):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.lfg")
        path.write_text(str(written))
        return subg.load_grammar(path, limits=subg.Limits(time=SECONDS))


def outcomes(written, sentences, budget, quick=False):
    """For each sentence, what `compare_sentence` returns or raises."""
    try:
        loaded = load(written)
    except Exception as error:
        return [error] * len(sentences)
    found = []
    for words in sentences:
        try:
            found.append(compare_sentence(written, loaded, words, budget, quick))
        except Exception as error:
            found.append(error)
    return found


def kind(outcome):
    """The kind of mismatch, or None."""
    if isinstance(outcome, Mismatch):
        return outcome.kind
    return type(outcome).__name__ if isinstance(outcome, Exception) else None


def sweep(seeds, families, budget, quick=False):
    total = Counter()
    for family in families:
        tally = Counter()
        for seed in seeds:
            written, sentences = random_case(seed, family.split("+"))
            for words, outcome in zip(sentences, outcomes(written, sentences, budget, quick), strict=True):
                tally[outcome if isinstance(outcome, str) else "compared"] += 1
                if kind(outcome):
                    tally["failed"] += 1
                    detail = str(outcome).removeprefix(f"{kind(outcome)}: ").partition("\n")[0][:100]
                    print(f"{family} {seed} {n.spaced(words)!r} {kind(outcome)}: {detail}", flush=True)
                elif isinstance(outcome, int) and outcome:
                    tally["agreed with parses"] += 1
        print(f"# {family}: {_summary(tally)}", flush=True)
        total += tally
    print(f"# in all: {_summary(total)}")
    return int(total["failed"] > 0)


def _summary(tally):
    names = "compared", "failed", "agreed with parses", "over budget", "endless"
    return ", ".join(f"{tally[name]} {name}" for name in names)


def measure(seeds, families, budget):
    """Of the sentences within the budget, the shares that parse and that the family's schemata decide."""

    def answer(written, words):
        found = parses(written, words, budget)
        return bag(found), sum((each.fragments for each in found), Counter())

    for family in families:
        tally = Counter()
        for seed in seeds:
            written, sentences = random_case(seed, family.split("+"))
            muted, _ = random_case(seed, family.split("+"), muted=True)
            for words in sentences:
                try:
                    found = answer(written, words)
                except (OverBudget, Endless) as error:
                    tally[type(error).__name__] += 1
                    continue
                tally.update(solved=1, parsed=found[0].total() > 0, ambiguous=found[0].total() > 1)
                with suppress(OverBudget, Endless):
                    without = answer(muted, words)
                    tally.update(changed=found != without, recounted=found[0].total() != without[0].total())
        names = "parsed", "ambiguous", "changed", "recounted"
        shares = "  ".join(f"{name} {tally[name] / max(tally['solved'], 1):4.0%}" for name in names)
        skipped = f"over budget {tally['OverBudget']}  endless {tally['Endless']}"
        print(f"{family:13} solved {tally['solved']:4}  {shares}  {skipped}", flush=True)
    return 0


def smaller(item):
    """Each way to leave one thing out of a part of a grammar, the larger things first."""
    if isinstance(item, tuple):
        for at in range(len(item)):
            yield item[:at] + item[at + 1 :]
        for at, each in enumerate(item):
            for branch in each.branches if isinstance(each, n.Or) else ():
                yield item[:at] + branch + item[at + 1 :]
            for less in filter(_can_be_written, smaller(each)):
                yield (*item[:at], less, *item[at + 1 :])
    elif is_dataclass(item):
        yield from item.items if isinstance(item, n.Choice) else ()
        if isinstance(item, n.Daughter) and item.repeat:
            yield replace(item, repeat="")
        for field in fields(item):
            for less in filter(_can_be_written, smaller(getattr(item, field.name))):
                yield replace(item, **{field.name: less})


def _can_be_written(item):
    match item:
        case (
            n.Rule(_, ())
            | n.Sequence(())
            | n.Choice(() | (_,))
            | n.And(())
            | n.OneOf(_, _, ())
            | n.Or(() | (_,))
        ):
            return False
    return True


def _shorter(words):
    return [
        words[:at] + words[at + size :] for size in (3, 2, 1) for at in range(len(words)) if size < len(words)
    ]


def shrink(seed, family, budget):
    written, sentences = random_case(seed, family.split("+"))
    found = zip(sentences, map(kind, outcomes(written, sentences, budget)), strict=True)
    failures = [(words, wanted) for words, wanted in found if wanted]
    if not failures:
        print("subg and the oracle agree")
        return 0
    words, wanted = min(failures, key=lambda each: len(each[0]))

    def still_fails(written, words):
        is_whole = {*words} <= {entry.word for entry in written.entries}
        is_whole &= any(rule.mother == "S" for rule in written.rules)
        return is_whole and kind(outcomes(written, [words], budget)[0]) == wanted

    before = None
    while before != (written, words):
        before, at = (written, words), 0
        words = next((less for less in _shorter(words) if still_fails(written, less)), words)
        candidates = list(smaller(written))
        while at < len(candidates):
            if still_fails(candidates[at], words):
                written = candidates[at]
                candidates = list(smaller(written))
            else:
                at += 1
    report(written, words, budget)
    return 1


def report(written, words, budget):
    [outcome] = outcomes(written, [words], budget)
    print(f"{written}\n{n.spaced(words)}\n")
    if isinstance(outcome, Mismatch):
        print(outcome)
    else:
        traceback.print_exception(outcome, limit=-6, file=sys.stdout)
    with suppress(OverBudget, Endless, subg.LimitError):
        expected = optimal(parses(written, words, budget))
        _print_parses("the oracle", expected)
        if isinstance(outcome, Mismatch):
            forest = load(written).parse(words)
            _print_parses("subg", list(forest.parses()) if 0 < forest.count() <= MOST_UNPACKED else [])
            if outcome.kind == "usual fragments":
                _print_fragments(forest, expected)


def _print_parses(whose, found):
    print(f"\n{whose}:")
    texts = {(str(each.tree), signature(each.features)): show(each.features) for each in found}
    for name, count in sorted(bag(found).items(), key=lambda each: (each[0][0], texts[each[0]])):
        print(f"  {count} × {name[0]}\n      {texts[name]}")


def _print_fragments(forest, expected):
    wanted, found = sum((each.fragments for each in expected), Counter()), Counter()
    for fragment, value in forest.weighted(lambda _: 0.0).expectations().items():
        found[key(fragment)] += value * len(expected)
    print("\nuses in all parses together:")
    for name in sorted({*wanted, *found}):
        if abs(wanted[name] - found[name]) > 1e-6:
            print(f"  {n.spaced(name)}: the oracle {wanted[name]}, subg {found[name]:g}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"families: {n.spaced(EXTRAS)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("arguments", nargs="+", metavar="SEED|FAMILY")
    parser.add_argument("--shrink", action="store_true")
    parser.add_argument("--measure", action="store_true")
    parser.add_argument("--budget", type=int, default=BUDGET, help="the oracle's steps for one sentence")
    parser.add_argument(
        "--quick", action="store_true", help="skip the sentences that the oracle cannot solve"
    )
    options = parser.parse_intermixed_args()
    seeds = [int(each) for each in options.arguments if each.isdigit()]
    families = [each for each in options.arguments if not each.isdigit()]
    if unknown := [name for each in families for name in each.split("+") if name not in EXTRAS]:
        parser.error(f"no family named {unknown[0]}; there are {n.spaced(EXTRAS)}")
    if options.shrink:
        if len(seeds) != 1 or len(families) != 1:
            parser.error("--shrink takes one seed and one family")
        return shrink(*seeds, *families, options.budget)
    if len(seeds) != 2:
        parser.error("give the first seed and the last")
    work = range(seeds[0], seeds[1] + 1), families or EXTRAS, options.budget
    return measure(*work) if options.measure else sweep(*work, options.quick)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["SUBG_CACHE"] = cache
        sys.exit(main())
