"""All marginals of a UAI network by pyAgrum: `python agrum.py NETWORK EVIDENCE`.

The model is built through the API, because pyAgrum's own UAI reader reverses the tables.
"""

import json
import sys
from pathlib import Path


def build(gum, words):
    model = gum.MarkovRandomField()
    for variable in range(int(next(words))):
        model.add(gum.RangeVariable(str(variable), "", 0, int(next(words)) - 1))
    scopes = [[next(words) for _ in range(int(next(words)))] for _ in range(int(next(words)))]
    tables = {}
    for scope in scopes:
        table = gum.Tensor()
        for name in reversed(scope):  # Its first variable varies fastest.
            table.add(model.variable(name))
        table.fillWith([float(next(words)) for _ in range(int(next(words)))])
        key = frozenset(scope)  # It allows one factor on each set of variables.
        tables[key] = tables[key] * table if key in tables else table
    model.beginTopologyTransformation()
    for table in tables.values():
        model.addFactor(table)
    model.endTopologyTransformation()
    return model


def main(network, evidence):
    import pyagrum as gum

    model = build(gum, iter(Path(network).read_text().split()[1:]))
    observed = Path(evidence).read_text().split()[1:]
    engine = gum.ShaferShenoyMRFInference(model)
    engine.setNumberOfThreads(1)
    engine.setEvidence(dict(zip(observed[::2], map(int, observed[1::2]), strict=True)))
    engine.makeInference()
    print(json.dumps({"marginals": [engine.posterior(str(each)).tolist() for each in range(model.size())]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
