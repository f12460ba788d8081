"""The files that are installed with the program."""

import tomllib
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent
# A wheel and the packaged app hold the folder inside the package, a checkout beside it.
_ROOT = (_PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent) / "resources"


def resource(name: str) -> Path:
    return _ROOT / name


def table(name: str) -> dict[str, Any]:
    return tomllib.loads(resource(f"data/{name}.toml").read_text("utf-8"))


def sample_folder() -> Path:
    """A small week of traffic, which ends with the sample pair."""
    return resource("samples")


def sample_pair() -> list[Path]:
    return [resource("samples/invoices.edi"), resource("samples/invoices-contrl.edi")]
