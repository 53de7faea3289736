"""Sending work, with its grammar, model and plugins, to a process that shares no file with this one."""

from __future__ import annotations

import functools
import io
import sys
from collections.abc import Callable
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from subg.support.errors import SubgError

_REMEMBERING = type(functools.cache(len))


def pack(work: object) -> bytes:
    """Pickle it whole. Only installed modules are left for the other side to import."""
    for name, module in list(sys.modules.items()):
        if name.startswith("<subg plugin "):
            cloudpickle.register_pickle_by_value(module)
    file = io.BytesIO()
    try:
        _Packer(file).dump(work)
    except Exception as error:
        raise SubgError(f"the work cannot be sent to a cluster: {error}", hint="use --jobs instead") from None
    return file.getvalue()


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if type(value) is _REMEMBERING and not _is_importable(value):
            return _remembering, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _is_importable(function: Any) -> bool:
    module = getattr(function, "__module__", "")
    found = getattr(sys.modules.get(module), getattr(function, "__qualname__", ""), None)
    return found is function and not module.startswith(("<", "__main__"))


def _remembering(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
