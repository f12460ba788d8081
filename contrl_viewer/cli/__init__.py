"""The `contrl` command: a thin layer over the core that the window uses."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from contrl_viewer import __version__
from contrl_viewer.cli.output import FAILED, INTERRUPTED, tell, use_utf8
from contrl_viewer.errors import InputError, cause_of

# Each is a module of this package, imported only when it runs.
_COMMANDS = {
    "explain": "show where a CONTRL points, and what is wrong there",
    "check": "check the syntax of an interchange or a CONTRL",
    "reply": "write a CONTRL from our own check",
    "resend": "write a new interchange of the rejected messages",
    "directory": "import, list or remove UN directory releases",
    "guide": "import, list or remove partners' guides",
}


def main(arguments: Sequence[str] | None = None) -> int:
    use_utf8()
    arguments = sys.argv[1:] if arguments is None else arguments
    options = _parser(arguments).parse_args(arguments)
    gc.disable()  # a short run that makes no garbage cycles; collecting would double its time
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        tell(str(error))
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Nothing more can be written there, and Python would try again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            tell(f"The output could not be written: {cause_of(error)}.")
        return FAILED
    finally:
        gc.enable()
    return status


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="contrl",
        description="Explain, check and answer EDIFACT interchanges.",
        epilog="Exit status: 0 fine, 1 something is rejected or has errors, 2 could not be done.",
    )
    parser.add_argument("--version", action="version", version=f"contrl {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    wanted = next((each for each in arguments if not each.startswith("-")), None)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == wanted:
            import_module(f"{__name__}.{name}").configure(command)
    return parser
