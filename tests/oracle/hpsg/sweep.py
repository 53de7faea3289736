"""Compare subg with the HPSG oracle on many random grammars, or shrink one on which they differ.

python -m tests.oracle.hpsg.sweep FIRST LAST
python -m tests.oracle.hpsg.sweep --shrink SEED
"""

import argparse
import gc
import os
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from subg.formalisms.hpsg.kernels.operations import KERNEL
from tests.oracle.hpsg.comparison import outcomes
from tests.oracle.hpsg.random_grammars import random_case

# What may be left out of a file: a definition, a conjunct, or a value of a setting.
PARTS = (r"(?m)^\S+ := .*\n(  &.*\n)*  \.\n", r"(?m)^  &.*\n", r" ([A-Z-]+|r[a-z]+\d)(?=[ .])")


def fault(case, folder):
    """The kind of thing that goes wrong, or None."""
    try:
        return "refused" if "refused" in outcomes(case, folder) else None
    except Exception as error:
        return type(error)


def smaller(case):
    for place in range(len(case.sentences)):
        yield case._replace(sentences=case.sentences[:place] + case.sentences[place + 1 :])
    for name, pattern in zip(["grammar.tdl", "grammar.tdl", "config.tdl"], PARTS, strict=True):
        text = case.files[name]
        for part in re.finditer(pattern, text):
            yield case._replace(files={**case.files, name: text[: part.start()] + text[part.end() :]})


def shrink(case, folder):
    kind, tried = fault(case, folder), 0
    while kind and (options := list(smaller(case))[tried:]):
        if fault(options[0], folder) == kind:
            case = options[0]
        else:
            tried += 1
    print(*case.files.values(), *case.sentences, sep="\n")
    print(outcomes(case, folder))


def sweep(seeds, folder):
    tally = Counter()
    for seed in seeds:
        try:
            tally.update(found := outcomes(random_case(seed), folder))
            if "refused" in found:
                print(seed, "passes a limit", flush=True)
        except Exception as error:
            tally["grammars that differ"] += 1
            print(seed, f"{type(error).__name__}: {error}"[:200], flush=True)
    print(dict(tally))
    return tally["grammars that differ"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--shrink", action="store_true")
    arguments = parser.parse_args()
    KERNEL.compile()
    gc.set_threshold(100_000)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SUBG_CACHE"] = folder  # These grammars would push the user's own out of the cache.
        if arguments.shrink:
            return shrink(random_case(arguments.seeds[0]), Path(folder))
        return bool(sweep(range(arguments.seeds[0], arguments.seeds[-1] + 1), Path(folder)))


if __name__ == "__main__":
    sys.exit(main())
