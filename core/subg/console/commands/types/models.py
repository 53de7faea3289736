"""The commands of `subg types` that train and use a model."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

from subg.console import output
from subg.console.parsed import Parsed, check_options, parsed, with_sentences
from subg.console.structures import Batch, comment_mark, json_option, open_model, with_descriptions
from subg.support.errors import DataError, SubgError
from subg.support.files import check_writable, files_in

if TYPE_CHECKING:
    from subg.formalisms.hpsg.brew.mass import Mass
    from subg.formalisms.hpsg.brew.model import TypeModel
    from subg.formalisms.hpsg.structures import TypedStructure

_model = click.argument("path", metavar="MODEL")


def _opened(path: str) -> TypeModel:
    model = open_model(path)
    output.warn(model.warnings)
    return model


def _mass(model: TypeModel) -> Mass | None:
    return None if model.signature.hierarchy.is_tdl else model.mass()


def _probability(score: float) -> str:
    """From its logarithm, since that of a large structure is too small for a float."""
    if score > -700 or score == -math.inf:
        return f"{math.exp(score):.6g}"
    exponent, rest = divmod(score / math.log(10), 1)
    return f"{10**rest:.6g}e{exponent:.0f}"


def _warn_of_sharing(model: TypeModel, structures: list[TypedStructure]) -> None:
    if model.reentrancy == "none" and any(each.tags() for each in structures):
        output.warn(
            ["the model has no re-entrancy, so shared values count as copies; see train --reentrancy"]
        )


@click.command()
@click.argument("path", metavar="SIGNATURE")
@click.argument("corpus", nargs=-1, required=True)
@click.option("--output", "-o", "target", required=True, metavar="MODEL", help="Where to write the model.")
@click.option(
    "--reentrancy",
    type=click.Choice(["none", "brew", "crp"]),
    help="Share no nodes (the default), equate them pair by pair, or use a Chinese restaurant process.",
)
@click.option("--conditional", is_flag=True, help="Condition refinements on the type and attribute above.")
@click.option("--start", metavar="TYPE", help="The type of a whole structure. By default, the most general.")
@click.option("--smoothing", type=click.FloatRange(0), default=0.0, help="Add this to each count.")
@click.option(
    "--among", multiple=True, metavar="FILE", help="Renormalise the likelihood over these structures."
)
@click.option("--iterations", type=click.IntRange(1), default=200, show_default=True, help="The most to run.")
@with_sentences
@json_option
def train(
    path: str,
    corpus: tuple[str, ...],
    target: str,
    smoothing: float,
    among: tuple[str, ...],
    iterations: int,
    sentences: bool,
    parses: int | None,
    part: str | None,
    ranker: str | None,
    as_json: bool,
    **design: Any,
) -> int:
    """Estimate a model from files of descriptions, or from the parses of files of sentences.

    Each sentence counts once, shared among its --parses by their probabilities.
    In place of SIGNATURE, a model gives its design and the initial estimates.
    """
    from subg.console.views.hierarchies import describe_mass
    from subg.formalisms.hpsg.brew.model import TypeModel

    check_options(sentences, parses=parses, path=part, ranker=ranker)
    check_writable(target, files_in([path, *corpus, *among]))
    initial = open_model(path)
    if chosen := {name: value for name, value in design.items() if value and value != getattr(initial, name)}:
        if initial.parameters.rows or initial.parameters.equating:
            raise DataError(
                f"--{next(iter(chosen))} differs from that of {path}", hint="start from its signature"
            )
        initial = TypeModel(initial.signature, **{name: getattr(initial, name) for name in design} | chosen)

    batch = Batch((), corpus)
    part = initial.training.get("path") if part is None else part
    taken = list(parsed(batch, initial.signature, parses, part, ranker)) if sentences else []
    read = (
        [(each.structure, each.case) for each in taken]
        if sentences
        else list(batch.structures(initial.signature))
    )
    structures = [structure for structure, _ in read]
    places = dict(reversed(read))
    _warn_of_sharing(initial, structures)
    allowed = None
    if among:
        rivals = Batch((), among)
        allowed = [structure for structure, _ in rivals.structures(initial.signature)]
        if rivals.status:
            raise DataError("the structures to renormalise over must all be readable")
    model = initial.train(
        structures,
        weights=[each.weight for each in taken] if sentences else None,
        smoothing=smoothing,
        among=allowed,
        iterations=iterations,
        on_problem=lambda structure, error: batch.fail(error, places[structure]),
    )
    if sentences:
        model.training |= {"parses": parses or 1, "path": part or ""}
    model.save(target)
    output.warn(model.warnings)
    facts, mass = model.training, _mass(model)
    if not facts["converged"]:
        output.warn(
            [f"the estimates were still changing after {iterations:,} iterations; raise --iterations"]
        )
    if as_json:
        output.emit({**facts, "mass": mass and mass._asdict()})
    else:
        output.show(
            f"Trained on {output.plural(facts['structures'], 'structure')} in "
            f"{output.plural(facts['iterations'], 'iteration')}; log likelihood {facts['log_likelihood']:.6g}",
            *describe_mass(mass),
        )
    return batch.status


@click.command()
@_model
@json_option
def inspect(path: str, as_json: bool) -> None:
    """List a model's probabilities, and the mass that it loses."""
    from subg.console.views.hierarchies import describe_mass, introduced
    from subg.console.views.tables import table

    model = _opened(path)
    mass, equating = _mass(model), model.equating
    # Of a grammar's thousands of types, only those that training met are worth a line.
    is_brief = model.signature.hierarchy.is_tdl
    if is_brief:
        equating = {name: chance for name, chance in equating.items() if name in model.parameters.equating}
    relations: list[dict[str, Any]] = []
    for choice, row in model.refinements.items():
        name, *under = [choice] if isinstance(choice, str) else choice
        if is_brief and (tuple(under), name) not in model.parameters.rows:
            continue
        for subtype, probability in row.items():
            if is_brief and not probability:
                continue
            adds = introduced(model.signature, name, subtype)
            relations.append(
                {
                    "type": name,
                    "under": under,
                    "subtype": subtype,
                    "introduces": adds,
                    "probability": probability,
                }
            )
    if as_json:
        design = {name: getattr(model, name) for name in ("start", "reentrancy", "conditional")}
        output.emit(
            {**design, "refinements": relations, "equating": equating, "mass": mass and mass._asdict()}
        )
        return
    rows = [
        (
            each["type"]
            + (f" at {':'.join(filter(None, each['under'])) or 'the root'}" if each["under"] else ""),
            each["subtype"],
            " ".join(map(":".join, each["introduces"].items())),
            f"{each['probability']:.4f}",
        )
        for each in relations
    ]
    output.show(table(("Type", "Refined to", "Introduces", "Probability"), rows, [3]), "")
    if equating:
        chances = ((name, f"{chance:.4f}") for name, chance in equating.items())
        output.show(table(("Type", f"Equating ({model.reentrancy})"), chances, [1]), "")
    output.show(*describe_mass(mass))


@click.command()
@_model
@with_descriptions
@with_sentences
@json_option
def score(
    path: str,
    texts: tuple[str, ...],
    files: tuple[str, ...],
    sentences: bool,
    parses: int | None,
    part: str | None,
    ranker: str | None,
    as_json: bool,
) -> int:
    """Give the probability of each structure, or of those of each sentence's parses.

    With a signature of ALE or TRALE, that of a partial one is the sum over all that fill it in.
    """
    check_options(sentences, parses=parses, path=part, ranker=ranker)
    batch, model = Batch(texts, files, as_json), _opened(path)
    if sentences:
        part = model.training.get("path") if part is None else part
        _score_parses(model, batch, parsed(batch, model.signature, parses, part, ranker))
        return batch.status
    shared: list[TypedStructure] = []
    for structure, description in batch.structures(model.signature):
        shared = shared or ([structure] if structure.tags() else [])
        try:
            value = model.log_probability(structure)
        except SubgError as error:
            batch.fail(error, description)
            continue
        if as_json:
            output.emit(
                {
                    "status": "ok",
                    "description": str(structure),
                    "log_probability": value,
                    "probability": math.exp(value),
                }
            )
        else:
            print(output.printable(f"{structure}.  {comment_mark(model.signature)} {_probability(value)}"))
    _warn_of_sharing(model, shared)
    return batch.status


def _score_parses(model: TypeModel, batch: Batch, parses: Iterable[Parsed]) -> None:
    for case, rank, tree, structure, _ in parses:
        try:
            value = model.log_probability(structure)
        except SubgError as error:
            batch.fail(error, case)
            continue
        if batch.as_json:
            facts = {"log_probability": value, "probability": math.exp(value)}
            output.emit({"status": "ok", "sentence": case.sentence, "rank": rank, "tree": str(tree), **facts})
        else:
            print(output.printable(f"{case.sentence}  ; parse {rank}: {_probability(value)}"))


@click.command()
@_model
@click.option("--count", "-n", type=click.IntRange(0), default=1, show_default=True, help="How many to draw.")
@click.option("--seed", type=int, default=0, show_default=True)
@click.option(
    "--max-nodes", type=click.IntRange(1), default=2000, show_default=True, help="Redraw a larger one."
)
@json_option
def sample(path: str, count: int, seed: int, max_nodes: int, as_json: bool) -> None:
    """Draw complete structures, as a corpus that `train` reads."""
    for structure in _opened(path).sample(count, seed=seed, max_nodes=max_nodes):
        if as_json:
            output.emit({"description": str(structure), "structure": structure})
        else:
            print(output.printable(f"{structure}."))


@click.command()
@_model
@with_descriptions
@click.option("-k", "count", type=click.IntRange(1), default=1, show_default=True, help="How many to give.")
@json_option
def complete(path: str, texts: tuple[str, ...], files: tuple[str, ...], count: int, as_json: bool) -> int:
    """Give the most probable completions of partial structures.

    Each has its probability given the partial one. The exit status is 1 if a structure has none.
    """
    batch, model = Batch(texts, files, as_json), _opened(path)
    shared: list[TypedStructure] = []
    for structure, description in batch.structures(model.signature):
        shared = shared or ([structure] if structure.tags() else [])
        try:
            if not (found := model.completions(structure, count)):
                raise DataError("the model gives no completion of this structure any probability")
        except SubgError as error:
            batch.fail(error, description)
            continue
        if as_json:
            completions = [{"description": str(each.structure), **each._asdict()} for each in found]
            output.emit({"status": "ok", "description": str(structure), "completions": completions})
            continue
        print(output.printable(f"% {structure}"))
        for each in found:
            doubt = "" if each.is_proven else "; the search may have missed a better one"
            print(output.printable(f"{each.structure}.  % {each.probability:.6g}{doubt}"))
    _warn_of_sharing(model, shared)
    return batch.status


@click.command()
@json_option
def example(as_json: bool) -> None:
    """Compute the worked example of Brew (1995)."""
    from subg.console.views.tables import table
    from subg.formalisms.hpsg.brew.example import SENTENCES, outcomes

    if as_json:
        for each in outcomes():
            output.emit(each._asdict())
        return
    rows = [
        (each.model, each.estimate, *(f"{p:.4f}" for p in (each.plural, *each.sentences.values())))
        for each in outcomes()
    ]
    headings = ("Model", "Estimate", "Plural", *(text.replace(" ", "\n") for text in SENTENCES))
    output.show(
        'The corpus has "buses stop" three times, and "bus stops" twice.',
        "",
        table(headings, rows, range(2, 7)),
        "",
        "The paper prints the renormalised estimates, rounded to two places before it multiplies them.",
        "To try it yourself: subg types train brew/signature.pl brew/corpus.pl --reentrancy crp -o model.json",
    )
