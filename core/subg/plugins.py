"""Finding and loading plugins."""

from __future__ import annotations

import functools
import importlib
import inspect
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import ModuleType
from typing import Any

import pluggy

from subg import hookspecs
from subg.components import NOUNS, Choice, Component, Given, Option, blamed, caused_by
from subg.support.arguments import expect, wrong
from subg.support.errors import Location, PluginError, SubgError, did_you_mean
from subg.support.pickling import Shipped

DEFAULT_ORDERING = "min-fill"

HOOKS = {
    "features": "register_feature_templates",
    "ordering": "register_orderings",
    "regularizer": "register_regularizers",
    "optimizer": "register_optimizers",
    "tokenizer": "register_tokenizers",
    "tagger": "register_taggers",
    "analyzer": "register_analyzers",
    "format": "register_formats",
    "decoder": "register_decoders",
    "command": "register_commands",
}

# These have no entry points, since searching for those would be a good part of the time of a short parse.
_FORMALISMS = tuple(f"subg.formalisms.{name}.plugin" for name in ("lfg", "productions", "dop", "hpsg"))


class Plugins(Shipped):
    """The installed plugins, and any `extra` Python files, modules or objects with hook implementations.

    All are loaded when a component is first needed. One that fails is noted in `problems` and told to
    `on_problem`, and the others still work.
    """

    def __init__(self, *extra: object, on_problem: Callable[[PluginError], None] | None = None) -> None:
        for each in extra:
            if isinstance(each, list | tuple | set | dict | None):
                raise wrong("each plugin", "a path, a module or an object with hooks", each)
        self._extra = extra
        self._on_problem = on_problem
        self._problems: list[PluginError] = []

    @property
    def problems(self) -> list[PluginError]:
        self.components()
        return self._problems

    def components(self, kind: str | None = None) -> list[Component]:
        if kind is not None and kind not in HOOKS:
            hint = did_you_mean(str(kind), HOOKS) or f"there are {', '.join(HOOKS)}"
            raise PluginError(f"no kind of component is named {kind}", hint=hint)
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

    def __getstate__(self) -> dict[str, Any]:
        """Components go along as they were loaded, since the other side may not have their files."""
        return {"_extra": (), "_on_problem": None, "_problems": []} | (
            {"_components": self._components} if self._extra or "_components" in vars(self) else {}
        )

    @functools.cached_property
    def _components(self) -> dict[tuple[str, str], Component]:
        found: dict[tuple[str, str], Component] = {}
        for origin, name, load in self._sources():
            try:
                for component in _offered(load(), origin, name, self._problems):
                    earlier = found.setdefault((component.kind, component.name), component)
                    # A new built-in component must not displace one that a plugin had before it.
                    if getattr(earlier.value, "gives_way", False) and earlier.origin == "subg":
                        found[component.kind, component.name] = component
                    elif earlier is not component:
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

        for module in _FORMALISMS:
            yield "subg", module, functools.partial(importlib.import_module, module)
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


@functools.cache
def built_in_formats() -> list[Component]:
    """The first of any `Plugins().components("format")`, without loading other plugins."""
    return [
        each for name in _FORMALISMS for each in _offered(importlib.import_module(name), "subg", name, [])
    ]


def or_installed(plugins: Plugins | None) -> Plugins:
    expect(plugins, Plugins | None, "plugins", 'made with subg.Plugins, as in subg.Plugins("mine.py")')
    return plugins or Plugins()


def component_for(plugins: Plugins, kind: str, choice: Choice) -> Component:
    if choice.value is None:
        return plugins.find(kind, choice.name)
    return Component(
        kind, choice.name, getattr(choice.value, "__module__", "") or "Python", choice.value, False
    )


class Deferred:
    """A component with its options. It is looked up when it is first called, so that unused kinds cost nothing."""

    def __init__(self, plugins: Plugins, kind: str, given: Given | Choice) -> None:
        self.plugins, self.kind, self.choice = plugins, kind, Choice.read(given, kind)
        self.__name__ = self.choice.name

    @functools.cached_property
    def component(self) -> Component:
        return component_for(self.plugins, self.kind, self.choice)

    def settled(self) -> Choice:
        """The choice with all its options. A mistake in it shows now."""
        return self.component.settle(self.choice.options)

    def among(self, offered: Mapping[str, Option]) -> dict[str, Any]:
        """Those of the options that the component has, and that the choice leaves open."""
        wanted = self.component.options.keys() - self.choice.options.keys()
        return {name: value for name, value in offered.items() if name in wanted}

    @functools.cached_property
    def _made(self) -> Callable[..., Any]:
        return self.component.function(self.choice.options)

    def __call__(self, *arguments: Any) -> Any:
        return self._made(*arguments)


def ordering_of(given: Given, plugins: Plugins | None) -> Deferred:
    ordering = Deferred(or_installed(plugins), "ordering", given)
    if given != DEFAULT_ORDERING:
        ordering.settled()
    return ordering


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
    if isinstance(error, SubgError):
        return PluginError(f"the plugin {name} is left out: {error}", blamed(error))
    location, cause = blamed(error), f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        location = Location(error.filename, error.lineno, error.offset or 1, text=error.text or "")
        cause = f"SyntaxError: {error.msg}"
    return caused_by(error, PluginError(f"the plugin {name} is left out: {cause}", location))


def _offered(plugin: object, origin: str, name: str, problems: list[PluginError]) -> list[Component]:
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
    marked = {
        hook: impls[0].function
        for hook in HOOKS.values()
        if (impls := getattr(manager.hook, hook).get_hookimpls())
    }
    if not marked:
        raise PluginError("it implements no hook", hint="put @subg.hookimpl above each register_ function")
    found: list[Component] = []

    def register(kind: str, name: str, value: Callable[..., Any]) -> None:
        if not (isinstance(name, str) and callable(value)) or not name or set(name) & set(":, "):
            raise PluginError(
                "register takes a name without colons, commas or spaces, and a function or class"
            )
        found.append(Component(kind, name, origin, value))

    for kind, hook in HOOKS.items():
        earlier = len(found)
        returned = getattr(manager.hook, hook)(register=functools.partial(register, kind))
        if hook in marked and len(found) == earlier:
            message = f"{hook} of the plugin {name} registers nothing"
            hint = (
                "what a hook returns is ignored; " * bool(returned) + "call register(NAME, COMPONENT) in it"
            )
            problems.append(PluginError(message, _defined_at(marked[hook]), hint))
    problems += _unmarked(plugin, name, marked.values())
    return found


def _unmarked(plugin: object, name: str, marked: Iterable[object]) -> Iterator[PluginError]:
    """Functions that are named as hooks are, or nearly so, and lack the decorator."""
    for each in dir(plugin):
        is_hook = each in HOOKS.values() or (
            each.startswith("register_") and did_you_mean(each, HOOKS.values(), 0.9)
        )
        if is_hook and callable(function := getattr(plugin, each)) and function not in marked:
            message = f"{each} of the plugin {name} is never called"
            yield PluginError(message, _defined_at(function), "put @subg.hookimpl above it")


def _defined_at(function: Any) -> Location | None:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code and Location(code.co_filename, code.co_firstlineno)
