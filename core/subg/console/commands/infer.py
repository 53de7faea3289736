"""`subg infer`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from subg.console import output
from subg.console.options import Count, Setup, with_setup
from subg.formats import uai
from subg.inference import network
from subg.plugins import Deferred
from subg.support.errors import LimitError, SubgError
from subg.support.files import Source, files_in, read_source
from subg.support.memory import is_out_of_memory

if TYPE_CHECKING:
    from subg.inference.forest import Forest

_ADVICE = "with a lower --limit, memory=N for a network or table=N for a forest, it makes smaller tables"


@dataclass(frozen=True)
class _Query:
    evidence: str | None
    marginals: bool
    shown: int
    samples: int
    seed: int
    minimum_risk: bool
    model_path: str | None
    picture: str | None

    @property
    def evidence_file(self) -> str | None:
        """The one that was named."""
        return None if self.evidence == "none" else self.evidence


@click.command("infer")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--evidence",
    metavar="FILE",
    help="Observed values, in UAI's format, or none. By default x.uai.evid, if it lies beside a network x.uai.",
)
@click.option("--marginals", is_flag=True, help="Give the probability of each value of each variable.")
@click.option(
    "-k",
    "shown",
    type=Count(0),
    default=0,
    metavar="N",
    help="Show the N best parses, or a network's best assignment.",
)
@click.option("--sample", "samples", type=click.IntRange(0), default=0, metavar="N", help="Draw N parses.")
@click.option("--seed", type=int, default=0, metavar="N", help="For --sample.")
@click.option("--minimum-risk", is_flag=True, help="Show the parse with the fewest expected bracket errors.")
@click.option("--model", "-m", "model_path", metavar="FILE", help="Rank with a trained model.")
@click.option(
    "--dot", "picture", type=click.Choice(["variables", "forest"]), help="Only draw this, for Graphviz."
)
@with_setup
def command(setup: Setup, files: tuple[str, ...], **choices: Any) -> int:
    """Answer questions on stored forests, XLE Prolog files and UAI networks."""
    query, status = _Query(**choices), 0
    setup.plugins.find("ordering", setup.ordering.partition(":")[0])
    for path in uai.without_evidence(files_in(files)):
        try:
            source = read_source(path)
            record = (_ask_network if uai.is_network(source) else _ask_forest)(setup, query, source)
        except Exception as error:
            problem = (
                LimitError(f"subg ran out of memory on {path}", hint=_ADVICE)
                if is_out_of_memory(error)
                else error
            )
            if not isinstance(problem, SubgError):
                raise
            output.report("error", problem)
            record, status = output.failure(problem), 2
            del problem  # Its traceback may hold the tables.
        if record and record["status"] == "no-parse":
            status = max(status, 1)
        if record and setup.as_json:
            output.emit({"file": str(path), **record})
        elif record and "problem" not in record:
            _show(str(path), record)
    return status


def _ask_network(setup: Setup, query: _Query, source: Source) -> dict[str, Any] | None:
    model = uai.read_network(source)
    if query.picture == "variables":
        from subg.formats.dot import dependency_dot

        print(dependency_dot(list(map(str, range(len(model.sizes)))), (each.scope for each in model.factors)))
        return None
    if query.picture or query.samples or query.minimum_risk or query.model_path:
        raise SubgError(
            f"{source.name} is a network, so it takes only --evidence, --marginals, -k and --dot variables"
        )
    observed = query.evidence_file if query.evidence else uai.evidence_beside(Path(source.name))
    evidence = uai.read_evidence(observed, list(model.sizes)) if observed else {}
    ordering = Deferred(setup.plugins, "ordering", setup.ordering)
    found = network.solve(
        model, evidence, ordering, setup.limits, marginals=query.marginals, best=bool(query.shown)
    )
    record = {
        "status": "ok" if found.log_z > -math.inf else "no-parse",
        "log_z": found.log_z,
        "width": found.plan.width,
        **({"evidence": str(observed)} if observed else {}),
    }
    return record | {
        name: value for name in ("marginals", "best") if (value := getattr(found, name)) is not None
    }


def _ask_forest(setup: Setup, query: _Query, source: Source) -> dict[str, Any] | None:
    from subg.console.results import parse_record
    from subg.forest.conditions import all_of
    from subg.formats.dot import forest_dot
    from subg.storing import read_stored, revive

    forest = revive(read_stored(source), Deferred(setup.plugins, "ordering", setup.ordering), setup.limits)
    if query.picture:
        print(forest_dot(forest.packed.graph) if query.picture == "forest" else _variables_dot(forest))
        return None
    variables = forest.variables if query.marginals or query.evidence_file else ()
    if query.evidence_file:
        evidence = uai.read_evidence(query.evidence_file, [variable.size for variable in variables])
        forest = forest.given(all_of(variables[number].equals(value) for number, value in evidence.items()))
    if query.model_path:
        forest = setup.model(query.model_path, None).rank(forest)
    weighs = forest.log_z() > -math.inf
    record: dict[str, Any] = {
        "status": "ok" if weighs else "no-parse",
        "sentence": forest.sentence,
        "count": forest.count(),
    }
    record |= {"suboptimal": forest.count_suboptimal(), "log_z": forest.log_z(), "width": forest.width}
    if not weighs:
        return record
    record["entropy"] = forest.entropy()
    if query.marginals:
        marginals = forest.marginals()
        record |= {"variables": [each.name for each in marginals], "marginals": list(marginals.values())}
    groups = {
        "parses": list(islice(forest.parses(), query.shown)),
        "samples": forest.sample(query.samples, seed=query.seed),
        "minimum_risk": [forest.minimum_risk()] if query.minimum_risk else [],
    }
    return record | {
        name: list(map(parse_record, each)) if setup.as_json else each
        for name, each in groups.items()
        if each
    }


def _variables_dot(forest: Forest) -> str:
    from subg.formats.dot import dependency_dot

    conditions = (*forest.no_goods, *(condition for _, condition in forest.conditions))
    scopes = ([variable.number for variable in condition.variables()] for condition in conditions)
    return dependency_dot([variable.name for variable in forest.variables], scopes)


def _show(name: str, record: dict[str, Any]) -> None:
    from rich.text import Text

    from subg.console.views.parses import draw_parse, draw_rank
    from subg.console.views.tables import table

    facts = [output.plural(record["count"], "parse")] if "count" in record else []
    facts += [
        f"log Z {record['log_z']:.6g}" if record["status"] == "ok" else "unsatisfiable",
        f"width {record['width']}",
    ]
    facts += [f"entropy {record['entropy']:.4g}"] if "entropy" in record else []
    facts += [f"given {output.printable(record['evidence'])}"] if "evidence" in record else []
    output.show(Text.assemble((output.printable(name), "bold"), "  ", ", ".join(facts)))
    if "best" in record:
        output.show(f"Best assignment: {' '.join(map(str, record['best']))}")
    if "marginals" in record:
        names = record.get("variables", range(len(record["marginals"])))
        rows = (
            (each, " ".join(f"{value:.4f}" for value in row))
            for each, row in zip(names, record["marginals"], strict=True)
        )
        output.show(table(["Variable", "Marginals"], rows))
    for group, title in (("parses", ""), ("samples", "  sampled"), ("minimum_risk", "  minimum risk")):
        for rank, parse in enumerate(record.get(group, ()), 1):
            output.show(
                "",
                draw_rank(rank, parse.probability).append(title),
                draw_parse(parse, output.console().width),
            )
