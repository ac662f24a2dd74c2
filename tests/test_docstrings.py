"""Each public name is documented in full, and the examples in the docstrings run."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import re
import textwrap

import pytest

import hybrid

from .test_structure import PUBLIC_MODULES


def own_members(kind):
    """Public methods and properties. A constructor counts where users call it."""
    for base in (base for base in kind.__mro__ if base.__module__.startswith("hybrid")):
        for name, value in vars(base).items():
            is_constructor = name == "__init__" and (
                kind.__module__.startswith("hybrid.backends") or kind.__name__ == "Fleet"
            )
            if is_constructor or not name.startswith("_"):
                yield getattr(value, "__func__", value)


def public_things():
    modules = map(importlib.import_module, PUBLIC_MODULES)
    named = [getattr(module, name) for module in modules for name in module.__all__]
    members = [member for kind in filter(inspect.isclass, named) for member in own_members(kind)]
    return [*named, *members, hybrid.StageTwo.__call__]


THINGS = public_things()
FUNCTIONS = list(dict.fromkeys(map(inspect.unwrap, filter(inspect.isfunction, THINGS))))
CLASSES = list(filter(inspect.isclass, THINGS))


def section(thing, heading):
    found = re.search(rf"(?m)^{heading}:\n((?:    .*\n?)+)", inspect.cleandoc(thing.__doc__ or ""))
    return found[1] if found else ""


def listed(thing, heading):
    return set(re.findall(r"(?m)^    \**(\w+): ", section(thing, heading)))


def faults_of(function):
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    parameters = set(inspect.signature(function).parameters) - {"self"}
    if function is hybrid.Model.solve:
        parameters = set(hybrid.SolveOptions.__annotations__)
    raised = {
        own.exc.func.id
        for own in ast.walk(tree)
        if isinstance(own, ast.Raise) and isinstance(getattr(own.exc, "func", None), ast.Name)
    }
    has_result = function.__annotations__["return"] not in ("None", None, "Iterator[None]")
    yield from parameters ^ listed(function, "Args")
    yield from raised - listed(function, "Raises") - {"AssertionError", "ValueError"}
    yield from ["its result"] * (has_result and not section(function, "(?:Returns|Yields)"))
    yield from ["all of it"] * (not function.__doc__)


def test_each_function_documents_its_parameters_its_result_and_its_errors():
    assert len(FUNCTIONS) > 100
    assert {function.__qualname__: faults for function in FUNCTIONS if (faults := list(faults_of(function)))} == {}


def test_each_class_documents_its_fields():
    for kind in CLASSES:
        fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
        public = {name for name in getattr(kind, "_fields", fields) if not name.startswith("_")}
        assert ast.get_docstring(ast.parse(inspect.getsource(kind)).body[0]), kind
        assert public <= listed(kind, "Attributes"), kind


def test_each_property_is_documented():
    getters = [getattr(thing, "fget", None) or getattr(thing, "func", None) for thing in THINGS]
    assert [getter.__qualname__ for getter in getters if getter and not getter.__doc__] == []


@pytest.mark.parametrize(
    "thing",
    [thing for thing in FUNCTIONS + CLASSES if ">>>" in (thing.__doc__ or "")],
    ids=lambda own: own.__qualname__,
)
def test_an_example_runs(thing):
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {"Model": hybrid.Model}, thing.__qualname__, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
