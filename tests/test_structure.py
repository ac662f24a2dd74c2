"""The public names stay, imports run one way, and heavy packages load only when they are used."""

import ast
import dataclasses
import graphlib
import importlib
import inspect
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
import typer

from hybrid.cli.main import _application

from .conftest import ROOT

PUBLIC_MODULES = [
    "hybrid",
    "hybrid.backends.cpmpy",
    "hybrid.backends.pulp",
    "hybrid.backends.pyomo",
    "hybrid.cli",
    "hybrid.csp",
    "hybrid.files",
    "hybrid.models.party",
    "hybrid.models.radar",
]
# Lowest first. A module may import from its own layer and from those before it.
LAYERS = [
    "errors",
    "core",
    "files system",
    "engine.propagation",
    "engine.incumbent engine.structure",
    "engine.local_search engine.presolve",
    "engine.bounds",
    "engine.stage_two",
    "engine.stage_one",
    "engine",
    "modelling",
    "lowering result",
    "solving formats.writer formats.mip_writer",
    "model",
    "mip",
    "formats released",
    "__init__",
    "backends csp",
    "cli __main__",
]


def call_of(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters if parameter.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def members_of(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = {
        name: value for base in kind.__mro__[::-1] if "hybrid" in base.__module__ for name, value in vars(base).items()
    }
    for member in sorted({*inherited, *fields, *vars(kind).get("__annotations__", ())}):
        if not member.startswith("_"):
            value = inherited.get(member)
            yield call_of(f"{name}.{member}", value) if inspect.isfunction(value) else f"{name}.{member}"


def public_names():
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield call_of(name, value) if inspect.isfunction(value) else name
            if inspect.isclass(value):
                yield from members_of(name, value)
    for name, command in typer.main.get_command(_application(["--help"])).commands.items():
        yield from (f"hybrid {name} {parameter.opts[0]}" for parameter in command.params)


def test_the_public_names_are_exactly_the_pinned_ones():
    assert sorted(public_names()) == Path(__file__).with_name("public_names.txt").read_text().splitlines()


def imports_of(path, package):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names if source.startswith("hybrid"))


def layer_of(name):
    name = name.removeprefix("hybrid.").replace("__version__", "__init__") + "."
    return next(at for at, layer in enumerate(LAYERS) for part in layer.split() if name.startswith(part + "."))


def test_imports_run_one_way():
    for path in (ROOT / "hybrid").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for imported in imports_of(path, ".".join(parts[:-1])):
            assert layer_of(imported) <= layer_of(".".join(parts)), (path.name, imported)


@pytest.mark.parametrize("folder", ["core", "modelling", "lowering", "mip"])
def test_a_folders_files_import_each_other_in_no_circle(folder):
    package = f"hybrid.{folder}"
    imported = {
        path.stem: {name.split(".")[2] for name in imports_of(path, package) if name.startswith(package + ".")}
        for path in (ROOT / "hybrid" / folder).glob("*.py")
    }
    assert set(graphlib.TopologicalSorter(imported).static_order()) == imported.keys()


def test_the_models_use_only_public_names():
    public = {name.partition("(")[0] for name in public_names()} | set(PUBLIC_MODULES)
    for path in (ROOT / "models").rglob("*.py"):
        for imported in imports_of(path, ".".join(["hybrid", *path.relative_to(ROOT).parts[:-1]])):
            assert imported in public or imported.startswith("hybrid.models."), (path.name, imported)


def test_the_rally_loads_no_heavy_package():
    program = "import sys; from hybrid.cli.main import main; main(['party']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"highspy", "networkx", "openpyxl", "constraint", "distributed", "pydantic", "rich"} & set(loaded)
