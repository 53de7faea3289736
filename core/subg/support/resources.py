"""The grammars, signatures and corpora that come with subg."""

from __future__ import annotations

import os
from pathlib import Path


def bundled_folder() -> Path:
    """A wheel has them inside the package, and a checkout has them at its top."""
    installed = Path(__file__).parents[1] / "bundled"
    return installed if installed.is_dir() else Path(__file__).parents[3] / "grammars"


def own_or_bundled(path: str | os.PathLike[str]) -> str | os.PathLike[str]:
    """The user's own file if there is one, and otherwise a bundled one such as brew/signature.pl."""
    bundled = bundled_folder() / path
    return bundled if not os.path.exists(path) and os.path.isfile(bundled) else path


def short_name(file: str) -> str:
    """A bundled file as `toy/grammar.lfg`, since nobody chose where it is installed. Any other as it is."""
    return file.removeprefix(f"{bundled_folder()}{os.sep}")
