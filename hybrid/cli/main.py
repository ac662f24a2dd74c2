"""The `hybrid` command: gathers the subcommands, and turns errors into one line and exit code 2."""

from __future__ import annotations

import gc
import io
import logging
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Annotated, Any

import typer

from .. import __version__
from ..errors import InputError
from ..result import PluginError

BAD_INPUT, INTERRUPTED = 2, 130
# By module. To search the entry points for these would take as long as an easy solve.
OWN_COMMANDS = {
    "solve": "hybrid.cli.solve",
    "check": "hybrid.cli.check",
    "party": "hybrid.models.party.command",
    "radar": "hybrid.models.radar.command",
}


def _hybrid(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Hard 0-1 planning problems, solved by enumeration, propagation and local search."""
    if version:
        print(f"hybrid {__version__}")
        raise typer.Exit


def _application(arguments: list[str]) -> typer.Typer:
    application = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode="rich")
    application.callback(invoke_without_command=True)(_hybrid)
    for name, command in _commands(arguments[0]).items():
        application.command(name)(command)
    return application


def _commands(asked: str) -> dict[str, Callable[..., Any]]:
    """Load the command that is asked for, or all of them if there is no such command."""
    if asked in OWN_COMMANDS:
        return {asked: getattr(import_module(OWN_COMMANDS[asked]), asked)}
    from importlib.metadata import entry_points

    plugins = entry_points(group="hybrid.commands")
    if chosen := plugins.select(name=asked):
        return {plugin.name: plugin.load() for plugin in chosen}
    own = {name: _commands(name)[name] for name in OWN_COMMANDS}
    return own | {plugin.name: plugin.load() for plugin in plugins if plugin.name not in own}


def script() -> int:
    """Run `main` in a process that ends with it, without the last garbage collection, which outlasts an easy solve."""
    gc.freeze()
    try:
        return main()
    finally:
        gc.freeze()


def main(arguments: list[str] | None = None) -> int:
    arguments = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    notes = logging.StreamHandler()
    notes.setLevel(logging.WARNING)
    notes.setFormatter(logging.Formatter("hybrid: note: %(message)s"))
    logging.getLogger("hybrid").addHandler(notes)
    try:
        code = _application(arguments)(arguments, prog_name="hybrid", standalone_mode=False)
        sys.stdout.flush()
        return int(code or 0)
    except (InputError, PluginError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("there is not enough memory for this problem")
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:  # as from `| head`; keep Python from complaining again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer's usage errors, whose base class it keeps private
            raise
        return _fail(error.format_message())
    finally:
        logging.getLogger("hybrid").removeHandler(notes)


def _fail(message: str) -> int:
    print("hybrid: " + "".join(c if c.isprintable() else " " for c in message), file=sys.stderr)
    return BAD_INPUT
