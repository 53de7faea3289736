"""Run the named benchmarks, or all: `python -m tests.benchmarks [NAME]...`."""

import sys

from tests.benchmarks import inference, parsing
from tests.data import DATA, MISSING

BENCHMARKS = {
    each.__name__: each
    for module in (
        inference,
        parsing,
    )
    for each in module.BENCHMARKS
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"no benchmark named {min(unknown)}; there are {', '.join(BENCHMARKS)}")
if not DATA.is_dir():
    print(f"skipped: {MISSING}")
    sys.exit()
for name in sys.argv[1:] or BENCHMARKS:
    print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
    for line in BENCHMARKS[name]():
        print(f"  {line}", flush=True)
