"""Gathering the licences of all that the app bundles."""

import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

from contrl_viewer.bundled import resource

# The wheels of Qt and ICU hold no licence texts, so those are kept beside this script.
_KEPT_HERE = Path(__file__).with_name("licences")
_DISTRIBUTIONS = (
    *("compressed-rtf", "olefile", "platformdirs", "Pygments", "pypdfium2", "striprtf"),
    *("pyinstaller", "PySide6-Essentials", "shiboken6"),
)


def gather(target: Path, libraries: Path) -> None:
    shutil.copytree(_KEPT_HERE, target, dirs_exist_ok=True)
    shutil.copy(resource("NOTICES.txt"), target)
    shutil.copy(_python_licence(), target / "Python.txt")
    for name in _DISTRIBUTIONS:
        for file in distribution(name).files or []:
            is_inventory = file.suffix == ".spdx" and "tools" not in file.name
            is_licence = "licenses" in file.parts or file.name.startswith("LICENSE")
            if file.parts[0].endswith(".dist-info") and (is_licence or is_inventory):
                shutil.copy(str(file.locate()), target / f"{name}-{file.name}")
    if sys.platform == "linux":
        for library in libraries.glob("lib*.so*"):
            if not library.is_symlink() and not library.name.startswith("libpython"):
                package = _debian_package_of(library.name)
                shutil.copy(f"/usr/share/doc/{package}/copyright", target / f"{package}.txt")


def _python_licence() -> Path:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)
    return next(path for folder in folders if (path := Path(folder, "LICENSE.txt")).exists())


def _debian_package_of(library: str) -> str:
    owners = subprocess.check_output(["dpkg-query", "--search", f"*/{library}"], text=True)
    return owners.partition(":")[0]
