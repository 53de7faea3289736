"""Finding and loading plugins."""

from __future__ import annotations

import functools
import inspect
import os
import sys
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any

import pluggy

from subg import hookspecs
from subg.components import NOUNS, Choice, Component
from subg.support.errors import Location, PluginError, SubgError, did_you_mean

DEFAULT_ORDERING = "min-fill"

HOOKS = {
    "features": "register_feature_templates",
    "ordering": "register_orderings",
    "regularizer": "register_regularizers",
    "optimizer": "register_optimizers",
    "tokenizer": "register_tokenizers",
    "analyzer": "register_analyzers",
}


class Plugins:
    """The installed plugins, and any `extra` Python files, modules or objects with hook implementations.

    All are loaded when a component is first needed. One that fails is noted in `problems` and told to
    `on_problem`, and the others still work.
    """

    def __init__(self, *extra: object, on_problem: Callable[[PluginError], None] | None = None) -> None:
        self._extra = extra
        self._on_problem = on_problem
        self._problems: list[PluginError] = []

    @property
    def problems(self) -> list[PluginError]:
        self.components()
        return self._problems

    def components(self, kind: str | None = None) -> list[Component]:
        return [each for each in self._components.values() if kind in (None, each.kind)]

    def find(self, kind: str, name: str) -> Component:
        if (kind, name) not in self._components:
            names = [each.name for each in self.components(kind)]
            hint = (
                did_you_mean(name, names)
                or f"there are {', '.join(names) or 'none'}; install the plugin that has it, or give --plugin"
            )
            broken = "" if self._on_problem else "".join(f"\n{problem}" for problem in self._problems)
            raise PluginError(f"no {NOUNS.get(kind, kind)} named {name}", hint=hint + broken)
        return self._components[kind, name]

    def _function(self, kind: str, choice: str | Choice) -> Callable[..., Any]:
        """A component that is called. It is looked up at first use, so that unused kinds cost nothing."""
        return Deferred(self, kind, Choice.read(choice))

    @functools.cached_property
    def _components(self) -> dict[tuple[str, str], Component]:
        found: dict[tuple[str, str], Component] = {}
        for origin, name, load in self._sources():
            try:
                for component in _offered(load(), origin):
                    earlier = found.setdefault((component.kind, component.name), component)
                    if earlier is not component:
                        noun = NOUNS.get(component.kind, component.kind)
                        message = f"the plugin {name} reuses the name {component.name} for its {noun}"
                        self._problems.append(
                            PluginError(message, hint=f"the one from {earlier.origin} is kept")
                        )
            except (Exception, SystemExit) as error:
                self._problems.append(_left_out(name, error))
        if self._on_problem:
            for problem in self._problems:
                self._on_problem(problem)
        return found

    def _sources(self) -> Iterable[tuple[str, str, Callable[[], object]]]:
        from importlib.metadata import entry_points

        points = [
            (point.dist.name if point.dist else point.module, point) for point in entry_points(group="subg")
        ]
        for origin, point in sorted(points, key=lambda pair: (pair[0] != "subg", pair[0], pair[1].name)):
            yield origin, point.module, point.load
        for plugin in self._extra:
            if isinstance(plugin, str | os.PathLike):
                yield (name := os.fspath(plugin)), name, functools.partial(_run_file, name)
            else:
                name = getattr(plugin, "__name__", type(plugin).__name__)
                yield name, name, functools.partial(lambda same: same, plugin)


class Deferred:
    """A component with its options, which is made when it is first called."""

    def __init__(self, plugins: Plugins, kind: str, choice: Choice) -> None:
        self.plugins, self.kind, self.choice = plugins, kind, choice
        self.__name__ = choice.name

    @property
    def component(self) -> Component:
        return self.plugins.find(self.kind, self.choice.name)

    @functools.cached_property
    def _made(self) -> Callable[..., Any]:
        return self.component.function(self.choice.options)

    def __call__(self, *arguments: Any) -> Any:
        return self._made(*arguments)


def _run_file(path: str) -> ModuleType:
    """Its name is one that no import uses, so a file called json.py hides nothing."""
    module = ModuleType(f"<subg plugin {os.path.realpath(path)}>")
    module.__file__ = path
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec", dont_inherit=True)
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    exec(code, vars(module))
    return module


def _left_out(name: str, error: BaseException) -> PluginError:
    import traceback

    location, cause = None, str(error) if isinstance(error, SubgError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        location = Location(error.filename, error.lineno, error.offset or 1, text=error.text or "")
        cause = f"SyntaxError: {error.msg}"
    elif frames := [each for each in traceback.extract_tb(error.__traceback__) if each.filename == name]:
        location = Location(name, frames[-1].lineno or 1)
    return PluginError(f"the plugin {name} is left out: {cause}", location)


def _offered(plugin: object, origin: str) -> list[Component]:
    """Each plugin gets a manager to itself, so that its faults stay its own."""
    manager = pluggy.PluginManager("subg")
    manager.add_hookspecs(hookspecs)
    manager.register(plugin)
    try:
        manager.check_pending()
    except pluggy.PluginValidationError:
        unknown = sorted(set(vars(manager.hook)) - set(HOOKS.values()))
        hint = did_you_mean(unknown[0], HOOKS.values())
        raise PluginError(f"there is no hook named {unknown[0]}", hint=hint) from None
    found: list[Component] = []

    def register(kind: str, name: str, value: Callable[..., Any]) -> None:
        if not (isinstance(name, str) and callable(value)) or not name or set(name) & set(":, "):
            raise PluginError(
                "register takes a name without colons, commas or spaces, and a function or class"
            )
        inspect.signature(value)  # Fail now, while the fault can be laid on this plugin.
        found.append(Component(kind, name, origin, value))

    for kind, hook in HOOKS.items():
        getattr(manager.hook, hook)(register=functools.partial(register, kind))
    if not any(getattr(manager.hook, hook).get_hookimpls() for hook in HOOKS.values()):
        raise PluginError("it implements no hook", hint="put @subg.hookimpl above each register_ function")
    return found
