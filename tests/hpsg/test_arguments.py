"""An argument of the wrong kind is refused at once, in words that say what is wanted."""

from pathlib import Path

import pytest

import subg

CLEAR = r"must be|is made by|expected a list|is neither|no re-entrancy"
PATHS = {
    "load_signature": lambda model, x: subg.load_signature(x),
    "load_type_model": lambda model, x: subg.load_type_model(x),
    "read": lambda model, x: model.signature.read(x),
    "save": lambda model, x: model.save(x),
}
NUMBERS = {
    "sample": lambda model, x: model.sample(x),
    "max_nodes": lambda model, x: model.sample(max_nodes=x),
    "count": lambda model, x: model.completions("np", x),
    "smoothing": lambda model, x: model.train(["np"], smoothing=x),
    "iterations": lambda model, x: model.train(["np"], iterations=x),
    "refinement": lambda model, x: subg.TypeModel(model.signature, refinements={"num": {"pl": x}}),
    "chance": lambda model, x: subg.TypeModel(model.signature, reentrancy="crp", equating={"num": x}),
}
OPTIONS = {
    "start": lambda model, x: subg.TypeModel(model.signature, start=x),
    "refinements": lambda model, x: subg.TypeModel(model.signature, refinements=x),
    "equating": lambda model, x: subg.TypeModel(model.signature, equating=x),
    "among": lambda model, x: model.train(["np"], among=x),
    "on_problem": lambda model, x: model.train(["np"], on_problem=x),
}
OTHERS = {
    "Signature": lambda model, x: subg.Signature(x),
    "subtypes": lambda model, x: model.signature.subtypes(x),
    "appropriate": lambda model, x: model.signature.appropriate(x),
    "Signature.subsumes": lambda model, x: model.signature.subsumes("np", x),
    "meet": lambda model, x: model.signature.meet(x, "np"),
    "parse": lambda model, x: model.signature.parse(x),
    "TypedStructure": lambda model, x: subg.TypedStructure(x, "np"),
    "unify": lambda model, x: model.signature.parse("np").unify(x),
    "subsumes": lambda model, x: model.signature.parse("np").subsumes(x),
    "TypeModel": lambda model, x: subg.TypeModel(x),
    "reentrancy": lambda model, x: subg.TypeModel(model.signature, reentrancy=x),
    "choice": lambda model, x: subg.TypeModel(model.signature, refinements={x: {"pl": 1}}),
    "context": lambda model, x: subg.TypeModel(model.signature, refinements={("num", x): {"pl": 1}}),
    "row": lambda model, x: subg.TypeModel(model.signature, refinements={"num": x}),
    "subtype": lambda model, x: subg.TypeModel(model.signature, refinements={"num": {x: 1}}),
    "probability": lambda model, x: model.probability(x),
    "completions": lambda model, x: model.completions(x),
    "steps": lambda model, x: model.steps(x, "np"),
    "train": lambda model, x: model.train(x),
    "corpus": lambda model, x: model.train([x]),
}
CASES = [
    pytest.param(call, value, id=f"{name}-{type(value).__name__}")
    for calls, values in [
        (PATHS, [None, 987]),
        (NUMBERS, [None, "1", Path("np")]),
        (OPTIONS, [987, Path("np")]),
        (OTHERS, [None, 987, Path("np")]),
    ]
    for name, call in calls.items()
    for value in values
]


@pytest.mark.parametrize(("call", "value"), CASES)
def test_a_wrong_argument(brew, call, value):
    with pytest.raises((TypeError, subg.SubgError), match=CLEAR):
        call(subg.TypeModel(brew), value)
