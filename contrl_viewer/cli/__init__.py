"""The `contrl` command: a thin layer over the core that the window uses."""

import argparse
import gc
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from contrl_viewer import __version__
from contrl_viewer.cli.output import FAILED, INTERRUPTED, guarded_streams, tell
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.storage import troubles
from contrl_viewer.storage.files import require_readable_home
from contrl_viewer.wording import shortened

# Each is a module of this package, imported only when it runs.
_COMMANDS = {
    "status": "list what was sent and still needs attention",
    "explain": "show where a CONTRL points, and what is wrong there",
    "check": "check the syntax of an interchange or a CONTRL",
    "reply": "write a CONTRL from our own check",
    "resend": "write a new interchange of the rejected messages",
    "directory": "import, list or remove UN directory releases",
    "guide": "import, list or remove partners' guides",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """No failure may end in Python's own status 1, which here means "rejected"."""
    gc.disable()  # a short run that makes no garbage cycles; collecting would double its time
    with guarded_streams():
        try:
            return _run(sys.argv[1:] if arguments is None else arguments)
        except KeyboardInterrupt:
            return INTERRUPTED
        except MemoryError:
            cause = "There is not enough free memory for this."
        except Exception as error:
            cause = _cause(error)
        finally:
            gc.enable()
        tell(cause)  # only here has the error let go of the memory that the command held
        return FAILED


def _run(arguments: Sequence[str]) -> int:
    try:
        options = _parser(arguments).parse_args(arguments)
        require_readable_home()
        with troubles.strictly():
            status: int = options.run(options)
        return status
    finally:
        for text in troubles.take_untold():
            tell(text)


def _cause(error: Exception) -> str:
    if isinstance(error, InputError | troubles.UnusableDataError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'} could not be used: {cause_of(error)}."
    from traceback import extract_tb

    frame = extract_tb(error.__traceback__)[-1]
    return (
        f"Something went wrong inside the program: {type(error).__name__} "
        f"({shortened(str(error), 200)}) at {Path(frame.filename).name}:{frame.lineno}, "
        f"version {__version__}."
    )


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
