"""The stochastic procedure, followed through every choice, one step and one pair of nodes at a time."""

import itertools
import math
from collections import Counter

# Several paths to a type, values narrowed on subtypes, and up to four nodes that could be one.
TANGLE = """
bot sub [box, thing, num].
box sub [pair, triple] intro [f:thing, g:thing].
  triple intro [g:red, h:num].
thing sub [red, round].
  red sub [brick, ball].
  round sub [ball, coin] intro [n:num].
num sub [sg, many].
  many sub [du, pl].
"""
CROWD = "bot sub [box, num]. box intro [a:num, b:num, c:num]. num sub [sg, pl]."
LISTS = "bot sub [list, num]. list sub [e_list, ne_list]. ne_list intro [hd:num, tl:list]. num sub [sg, pl]."


def random_model(model, random):
    """The same design, with other probabilities."""

    def row(subtypes):
        weights = [random.uniform(0.5, 2) for _ in subtypes]
        return {name: weight / sum(weights) for name, weight in zip(subtypes, weights, strict=True)}

    signature, rows = model.signature, {name: row(each) for name, each in model.refinements.items()}
    if model.conditional:
        mothers = [name for name in signature.types if not signature.subtypes(name)]
        places = [("", ""), *((name, each) for name in mothers for each in signature.appropriate(name))]
        rows |= {(name, *place): row(each) for name, each in rows.items() for place in places}
    return type(model)(
        signature,
        start=model.start,
        reentrancy=model.reentrancy,
        conditional=model.conditional,
        refinements=rows,
        equating={name: random.uniform(0.2, 0.7) for name in model.equating},
    )


def enumerate_runs(model, pick=0, most_nodes=99):
    """The probability of each structure, and the mass of illegal runs. `pick` is the slot to expand next."""
    signature, rows, equating = model.signature, model.refinements, model.equating
    found, illegal = Counter(), 0.0

    # A slot is the path to it, its context and its type so far. An arrival is a gate and a class's first path.
    def expand(probability, slots, arrivals, facts, nodes):
        if not slots:
            found[", ".join(facts)] += probability
        elif nodes <= most_nodes:
            rest = list(slots)
            refine(probability, *rest.pop(pick), rest, arrivals, facts, nodes)

    def refine(probability, path, context, name, slots, arrivals, facts, nodes):
        nonlocal illegal
        if name in equating:
            earlier, p = [first for gate, first in arrivals if gate == name], equating[name]
            choices = Counter()
            if model.reentrancy == "crp":
                alpha = (1 - p) / p
                for first in earlier:
                    choices[first] += 1 / (len(earlier) + alpha)
                choices[None] = alpha / (len(earlier) + alpha)
            else:
                for answers in itertools.product([True, False], repeat=len(earlier)):
                    chance = math.prod(p if answer else 1 - p for answer in answers)
                    same = {first for first, answer in zip(earlier, answers, strict=True) if answer}
                    others = {first for first, answer in zip(earlier, answers, strict=True) if not answer}
                    if len(same) > 1 or same & others:
                        illegal += probability * chance
                    else:
                        choices[next(iter(same), None)] += chance
            for first, chance in choices.items():
                if first is not None:
                    tagged = [*facts, path + variable(first)]
                    expand(probability * chance, slots, [*arrivals, (name, first)], tagged, nodes)
            probability *= choices[None]
            arrivals = [*arrivals, (name, path)]
        if not signature.subtypes(name):
            below = [(f"{path}{a}:", (name, a), value) for a, value in signature.appropriate(name).items()]
            expand(
                probability, slots + below, arrivals, [*facts, f"{path}({name}, {variable(path)})"], nodes + 1
            )
            return
        for subtype, chance in rows.get((name, *context), rows[name]).items():
            refine(probability * chance, path, context, subtype, slots, arrivals, facts, nodes)

    expand(1.0, [("", ("", ""), model.start)], [], [], 0)
    structures = Counter()
    for description, probability in found.items():
        structures[signature.parse(description)] += probability
    return structures, illegal


def variable(path):
    return "V" + path.replace(":", "_")


def fills_in(partial, complete, shares):
    """Subsumption. With re-entrancy, nodes that are written apart must stay apart."""
    images, pairs = {}, [(partial, complete)]
    if not partial.subsumes(complete):
        return False
    for general, specific in pairs:
        if id(general) not in images:
            images[id(general)] = id(specific)
            pairs += [(general[name], specific[name]) for name in general]
    return not shares or len(set(images.values())) == len(images)
