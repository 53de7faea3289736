"""Run the named benchmarks, or all: `python -m tests.benchmarks [NAME]...`."""

import compileall
import importlib
import sys
from pathlib import Path

import subg
import subg_plugins
from tests.data import DATA, MISSING

# A module without BENCHMARKS is a helper, or a peer that runs in a process of its own.
MODULES = [
    each.stem
    for each in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    if "\nBENCHMARKS" in each.read_text("utf-8")
]
BENCHMARKS = {
    each.__name__: each
    for module in MODULES
    for each in importlib.import_module(f"tests.benchmarks.{module}").BENCHMARKS
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"no benchmark named {min(unknown)}; there are {', '.join(BENCHMARKS)}")
if not DATA.is_dir():
    print(f"skipped: {MISSING}")
    sys.exit()
# pip compiles the peers to bytecode as it installs them, but not a package that is installed for editing.
for package in (subg, subg_plugins):
    compileall.compile_dir(Path(package.__file__).parent, quiet=1)
for name in sys.argv[1:] or BENCHMARKS:
    print(f"{name}: {BENCHMARKS[name].__doc__}", flush=True)
    for line in BENCHMARKS[name]():
        print(f"  {line}", flush=True)
