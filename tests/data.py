"""Other people's grammars and corpora, which are not part of the project."""

import os
from pathlib import Path

DATA = Path(os.environ.get("SUBG_DATA") or Path(__file__).parents[2] / "shared" / "data")
MISSING = f"there is no outside data in {DATA}; set SUBG_DATA"


def rows(path):
    """The expected count and the sentence of each line of a table."""
    return [tuple(line.split("\t")) for line in (DATA / path).read_text("utf-8").splitlines() if line]
