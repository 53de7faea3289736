"""Print the public interface of the installed subg. Run with a release's Python, it makes `interface.txt`.

A line is a kind, a name, and its details:

    name       a public name, and the module that defines it
    members    a class, and its public members
    call       a function, class or method, and its parameters; those after `*` are keywords only
    command    a command, and its flags
"""

import ast
import importlib
import inspect
import textwrap

import click

from subg.console.group import cli

PACKAGES = ("subg", "subg.dop", "subg.testing")


def members(cls):
    """Attributes that only instances have are found in the source."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("subg.")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    for base in own:
        for method in filter(inspect.isfunction, vars(base).values()):
            if method.__name__ in ("__init__", "__post_init__") and method.__code__.co_filename.endswith(
                ".py"
            ):
                for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(method)))):
                    match node:
                        case ast.Attribute(ast.Name("self"), name, ast.Store()):
                            names.add(name)
    protocols = ("__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__")
    operators = ("__and__", "__or__", "__invert__")
    return sorted(name for name in names if not name.startswith("_") or name in protocols + operators)


def parameters(function):
    """In order. One that has a default ends in `=`."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(name.startswith("*") for name in found):
            found.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        found.append(stars + each.name + ("" if each.default is each.empty else "="))
    return found[1:] if found[:1] == ["self"] else found


def commands():
    """Each command and subcommand with its flags."""
    found, stack = {}, [("subg", cli)]
    while stack:
        path, command = stack.pop()
        options = [each for each in command.params if isinstance(each, click.Option)]
        found[path] = sorted(flag for each in options for flag in (*each.opts, *each.secondary_opts))
        if isinstance(command, click.Group):
            context = click.Context(command)
            stack += [
                (f"{path}.{name}", command.get_command(context, name))
                for name in command.list_commands(context)
            ]
    return dict(sorted(found.items()))


def lines():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            yield "name", path, _home(package, name)
            calls = {path: value} if inspect.isfunction(value) or inspect.isclass(value) else {}
            if inspect.isclass(value):
                yield "members", path, *members(value)
                found = {f"{path}.{each}": getattr(value, each, None) for each in members(value)}
                calls |= {
                    key: each
                    for key, each in found.items()
                    if inspect.isfunction(each) or inspect.ismethod(each)
                }
            for key, function in calls.items():
                yield "call", key, *parameters(function)
    for path, flags in commands().items():
        yield "command", path, *flags


def _home(package, name):
    """A constant or an alias does not know its module, but the package's own table does."""
    homes = vars(package).get("_HOMES", {})
    value = getattr(package, name)
    is_defined = (inspect.isfunction(value) or inspect.isclass(value)) and value.__module__.startswith(
        "subg."
    )
    return value.__module__ if is_defined else f"subg.{homes[name]}"


if __name__ == "__main__":
    for line in lines():
        print(*line)
