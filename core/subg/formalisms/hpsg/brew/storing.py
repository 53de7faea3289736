"""The signature in a model's file. Version 1 holds ALE's clauses, and version 2 names a TDL grammar."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from subg.formalisms.hpsg.ale.signatures import parse_declarations
from subg.formalisms.hpsg.ale.writing import write_clauses
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.signature import Signature, load_signature
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.support.cache import digest
from subg.support.errors import DataError, SubgError
from subg.support.files import Source, StrPath


def store_signature(signature: Signature, path: StrPath) -> tuple[int, dict[str, Any]]:
    """The lowest version that will do, and its fields."""
    if not isinstance(hierarchy := signature.hierarchy, GrammarHierarchy):
        return 1, {"signature": list(write_clauses(hierarchy))}
    try:
        config = os.path.relpath(os.path.realpath(hierarchy.config), _folder(path))
    except ValueError:  # They are on different drives.
        config = hierarchy.config
    return 2, {"grammar": config.replace(os.sep, "/"), "types": _outline(hierarchy)}


def stored_signature(document: Mapping[str, Any], path: StrPath) -> Signature:
    if document["version"] == 1:
        try:
            return Signature(
                Hierarchy(parse_declarations(Source("its signature", "\n".join(document["signature"]))))
            )
        except SubgError as error:
            raise ValueError(error.message) from None
    name, config = os.fsdecode(path), os.path.normpath(os.path.join(_folder(path), document["grammar"]))
    if not os.path.isfile(config):
        hint = 'put it back, or change "grammar" in the model'
        raise DataError(f"{name} is a model of the grammar {config}, which is not there", hint=hint)
    signature = load_signature(config)
    if _outline(signature.hierarchy) != document["types"]:
        raise DataError(f"the types of {config} have changed since {name} was trained", hint="train it again")
    return signature


def _folder(path: StrPath) -> str:
    return os.path.dirname(os.path.realpath(os.fsdecode(path)))


def _outline(hierarchy: Hierarchy) -> str:
    """A digest of all that a model depends on, which the lexicon is no part of."""
    types = {
        name: (sorted(hierarchy.subtypes(name)), hierarchy.appropriate(name)) for name in hierarchy.types
    }
    return digest(json.dumps([types, sorted(hierarchy.deleted)], sort_keys=True))
