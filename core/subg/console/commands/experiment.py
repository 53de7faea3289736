"""`subg experiment`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from subg.console import output
from subg.console.learning import Learning, with_learning
from subg.console.options import Command, Setup, with_setup, with_workers
from subg.support.errors import DataError, LimitError
from subg.support.files import check_writable, suffix, write_atomically
from subg.workers.batches import Workers

if TYPE_CHECKING:
    from subg.experiments.comparisons import Trial
    from subg.experiments.widths import Cost

Paths = tuple[str, ...]

_MAX_WORDS = 25
_data = click.argument("data", nargs=-1, required=True)


@click.group("experiment")
def command() -> None:
    """Run an experiment of the papers on a treebank.

    Unless told otherwise, each takes partial labels and sentences of up to 25 words.
    """


def _with_trial(function: Command) -> Command:
    help = "Held-out data, which is only scored. By default, every fifth sentence."
    return _data(click.option("--test", multiple=True, metavar="DATA", help=help)(with_learning(function)))


@contextlib.contextmanager
def _trial(learning: Learning, data: Paths, test: Paths, labels: str = "partial") -> Iterator[Trial]:
    from subg.experiments.comparisons import Trial
    from subg.learning.estimation import split

    with learning.recipe(labels=labels, max_words=_MAX_WORDS) as given:
        recipe, corpus, examples = given.prepared(lambda: learning.examples(data))
        training, held_out = (examples, learning.examples(test)) if test else split(examples)
        if all(map(corpus.is_too_long, held_out)):
            raise DataError(
                f"no held-out sentence has at most {output.plural(recipe.max_words or 0, 'word')}",
                hint="they are --test, or else every fifth sentence",
            )
        yield Trial(recipe, learning.grammar, training, held_out)


@command.command()
@click.option("--output", "-o", "target", metavar="MODEL", help="Save the model too.")
@_with_trial
def bounds(learning: Learning, data: Paths, test: Paths, target: str | None) -> None:
    """Score a model between the lower and the upper bound."""
    from subg.console.reports.scores import show_scores
    from subg.experiments import comparisons
    from subg.learning.corpus import describe

    if target:
        check_writable(target, unless_among=[*data, *test, learning.grammar_name or "."])
    with _trial(learning, data, test) as trial:
        model, report = comparisons.bounds(trial)
    if target:
        model.save(target)
    if learning.setup.as_json:
        output.emit(report)
        return
    output.show(
        f"Trained {output.plural(report['weights'], 'weight')} on {describe(model.training['sentences'])}"
    )
    output.show("", "Held out")
    show_scores(report)
    output.show(
        "", f"Full parses: {report['full_parses']:,} of {report['tested']:,} ({report['full_share']:.1%})"
    )
    for measure in ("brackets", "dependencies"):
        if (closed := report.get(measure, {}).get("gap_closed")) is not None:
            output.show(
                f"In {measure}, the model goes {closed:.1%} of the way from the lower bound to the upper"
            )


@command.command()
@click.option(
    "--compare", "kinds", multiple=True, metavar="LABELS", help="Train with these, and not all three."
)
@_with_trial
def labels(learning: Learning, data: Paths, test: Paths, kinds: tuple[str, ...]) -> None:
    """Compare exact, partial and graded labels.

    --labels says which held-out parses are right.
    """
    from subg.console.reports.experiments import write_comparison
    from subg.experiments.comparisons import compare_labels
    from subg.learning.estimation import LABELS

    with _trial(learning, data, test) as trial:
        report, records = compare_labels(trial, kinds or LABELS)
    write_comparison(learning.setup, report, records)


def _read_families(_context: click.Context, _option: click.Parameter, given: Paths) -> dict[str, list[str]]:
    parts = (each.partition("=") for each in given)
    families = {name.strip(): members.replace(",", " ").split() for name, _, members in parts}
    if not all(families) or not all(families.values()) or len(families) < len(given):
        raise click.BadParameter("write NAME=TEMPLATE,TEMPLATE with another name for each")
    return families


@command.command()
@click.option(
    "--family",
    "families",
    multiple=True,
    metavar="NAME=TEMPLATE,...",
    callback=_read_families,
    help="Some of --features that go together. By default each is a family.",
)
@click.option("--base", default="", metavar="TEMPLATE,...", help="Show what each family adds to these.")
@click.option("--folds", type=click.IntRange(2), metavar="N", help="Cross-validate, in place of --test.")
@click.option("--nested", is_flag=True, help="Let each fold choose a row by its training data alone.")
@_with_trial
def templates(
    learning: Learning,
    data: Paths,
    test: Paths,
    families: dict[str, list[str]],
    base: str,
    folds: int | None,
    nested: bool,
) -> None:
    """Compare families of templates: each alone and all but each, or each added to a base."""
    from subg.console.reports.experiments import write_comparison, write_rows
    from subg.experiments.comparisons import compare_templates
    from subg.experiments.families import cross_validate_templates
    from subg.learning.corpus import describe

    if folds and test:
        raise click.UsageError("give either --test DATA or --folds N")
    if nested and not folds:
        raise click.UsageError("--nested needs --folds N")
    members = base.replace(",", " ").split()
    if not folds:
        with _trial(learning, data, test) as trial:
            report, records = compare_templates(trial, families, members)
        write_comparison(learning.setup, report, records)
        return
    with learning.recipe(labels="partial", max_words=_MAX_WORDS) as given:
        recipe, _, examples = given.prepared(lambda: learning.examples(data))
        tally, records = cross_validate_templates(recipe, examples, families, members, folds, nested)
    output.show(f"{folds} folds of {describe(tally)}", stderr=learning.setup.as_json)
    write_rows(learning.setup, records)


@command.command()
@click.option(
    "--sample",
    "sampler",
    type=click.Choice(["uniform", "model", "reference"]),
    default="uniform",
    show_default=True,
    help="How parses are drawn.",
)
@click.option(
    "--most",
    type=click.IntRange(2, 1000),
    default=100,
    metavar="N",
    show_default=True,
    help="The largest sample of one sentence.",
)
@click.option("--plot", metavar="FILE", help="Draw the curves in an .svg file.")
@_with_trial
def sample(learning: Learning, data: Paths, test: Paths, sampler: str, most: int, plot: str | None) -> None:
    """Trace the informative-sample curve, with and without the prior.

    Its labels are graded.
    """
    from subg.console.reports.experiments import write_rows
    from subg.experiments.samples import plot_curves, sample_curves
    from subg.learning.corpus import describe
    from subg.learning.informative import SIZES

    _without_tuning(learning)
    if not learning.choices.get("labels", "graded").startswith("graded"):
        if "labels" in learning.flags:
            raise click.UsageError("sampled parses are always graded")
        del learning.choices["labels"]
    if plot:
        if suffix(plot) != ".svg":
            raise DataError(f"cannot plot to {plot}", hint="end its name in .svg")
        check_writable(plot, unless_among=[*data, *test])
    with _trial(learning, data, test, labels="graded") as trial:
        tally, records = sample_curves(trial, sampler, [size for size in SIZES if size < most] + [most])
    if plot:
        write_atomically(plot, plot_curves(records, sampler))
    output.show(f"Held out {describe(tally)}", stderr=learning.setup.as_json)
    write_rows(learning.setup, records, missing="all")


@command.command()
@_data
@click.option(
    "--each",
    type=click.IntRange(1),
    default=5,
    metavar="N",
    show_default=True,
    help="Sentences for each row.",
)
@click.option(
    "--most",
    type=click.IntRange(2),
    default=10_000,
    metavar="N",
    show_default=True,
    help="List no sentence with more parses.",
)
@with_learning
def packing(learning: Learning, data: Paths, each: int, most: int) -> None:
    """Compare packed with enumerated estimation as ambiguity grows."""
    from subg.console.reports.experiments import write_rows
    from subg.experiments.packing import compare_packing

    _without_tuning(learning)
    with learning.recipe(labels="partial", max_words=_MAX_WORDS) as given:
        recipe, _, examples = given.prepared(lambda: learning.examples(data))
        records = list(compare_packing(recipe, examples, each, most))
    write_rows(learning.setup, records)


@command.command()
@_data
@click.option(
    "--grammar", "-g", "grammar_name", metavar="GRAMMAR", help="What to parse the sentences of trees with."
)
@click.option(
    "--max-words", type=click.IntRange(1), default=_MAX_WORDS, metavar="N", help="Leave out longer sentences."
)
@click.option("--only", multiple=True, metavar="NAME", help="Compare these orderings, and not all.")
@click.option("--flatten", is_flag=True, help="Eliminate the plain form, with a variable for each node.")
@with_workers
@with_setup
def widths(
    setup: Setup,
    data: Paths,
    grammar_name: str | None,
    max_words: int,
    only: Paths,
    flatten: bool,
    workers: Workers,
) -> None:
    """Compare the widths that the variable orderings reach."""
    from subg.console.orderings import chosen_orderings, write_costs
    from subg.experiments.widths import cost_of, problem_of

    orderings, limits = chosen_orderings(setup, only), setup.limits
    every = Learning(setup, grammar_name, {}, {}).examples(data)
    examples = [each for each in every if each.length <= max_words]

    def measure(number: int) -> list[Cost]:
        """Nothing, for a sentence without a parse."""
        with contextlib.suppress(LimitError):
            if forest := examples[number].forest():
                problem = problem_of(forest, flatten)
                return [cost_of(problem, ordering, limits) for ordering in orderings.values()]
        return []

    def lost(number: int, cause: str) -> list[Cost]:
        output.report("warning", f"the sentence of {examples[number].where} is left out: {cause}")
        return []

    costs, locally = [], any(each.needs_files for each in examples)
    with (
        output.progress() as tell,
        workers.map(measure, range(len(examples)), lost, locally=locally) as found,
    ):
        for done, own in enumerate(found, 1):
            costs += [own] if own else []
            tell("Comparing", done, len(examples))
    tally = f"{len(costs):,} compared, {len(examples) - len(costs):,} unparsed, {len(every) - len(examples):,} too long"
    if not costs:
        raise DataError(f"there is nothing to compare in {output.plural(len(every), 'sentence')}: {tally}")
    output.show(f"{output.plural(len(every), 'sentence')}: {tally}", stderr=setup.as_json)
    write_costs(setup, list(orderings), costs, "sentence", flatten)


def _without_tuning(learning: Learning) -> None:
    if "tune" in learning.flags:
        raise click.UsageError("this experiment keeps the regularizer as it is given, so it has no --tune")
    learning.choices.pop("tune", None)
