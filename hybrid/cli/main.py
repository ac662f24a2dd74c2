"""The `hybrid` command: gathers the subcommands, and turns errors into one line and exit code 2."""

from __future__ import annotations

import io
import logging
import os
import sys
from importlib.metadata import entry_points
from typing import Annotated

import typer

from .. import __version__
from ..errors import InputError
from ..result import PluginError
from .check import check
from .solve import solve

BAD_INPUT, INTERRUPTED = 2, 130


def _hybrid(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Hard 0-1 planning problems, solved by enumeration, propagation and local search."""
    if version:
        print(f"hybrid {__version__}")
        raise typer.Exit


def _application(arguments: list[str]) -> typer.Typer:
    application = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode="rich")
    application.callback(invoke_without_command=True)(_hybrid)
    application.command()(solve)
    application.command()(check)
    if arguments[0] not in ("solve", "check"):
        plugins = entry_points(group="hybrid.commands")
        for plugin in plugins.select(name=arguments[0]) or plugins:  # load no more than is needed
            application.command(plugin.name)(plugin.load())
    return application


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
