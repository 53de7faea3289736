"""Sending grammars, models and plugins to a process that may share no file with this one.

They hold closures and functions from plugin files, which `pickle` refuses and cloudpickle takes.
"""

from __future__ import annotations

import functools
import importlib
import io
import pickle
import sys
from collections.abc import Callable
from typing import Any

_REMEMBERING = type(functools.cache(len))


def pack(work: object) -> bytes:
    """Pickle it whole. Only installed modules are left for the other side to import."""
    import cloudpickle  # type: ignore[import-untyped]

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if type(value) is _REMEMBERING and not _is_importable(value):
                return _remembering, (value.__wrapped__, value.cache_parameters())
            if isinstance(value, Shipped):
                return object.__reduce_ex__(value, pickle.HIGHEST_PROTOCOL)
            return super().reducer_override(value)

    # Errors give this as their module. Were it not loaded, their classes would be copied, and never caught.
    importlib.import_module("subg.errors")
    for name, module in list(sys.modules.items()):
        if name.startswith("<subg plugin "):
            cloudpickle.register_pickle_by_value(module)
    Packer(file := io.BytesIO()).dump(work)
    return file.getvalue()


class Shipped:
    """Plain `pickle` hands such an object to `pack`."""

    def __reduce_ex__(self, protocol: Any) -> Any:
        return pickle.loads, (pack(self),)

    def __copy__(self) -> Any:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy


def _is_importable(function: Any) -> bool:
    module = getattr(function, "__module__", "")
    found = getattr(sys.modules.get(module), getattr(function, "__qualname__", ""), None)
    return found is function and not module.startswith(("<", "__main__"))


def _remembering(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
