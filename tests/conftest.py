import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from contrl_viewer import cli
from contrl_viewer.directory.library import Library
from contrl_viewer.storage import locking, troubles
from tests.support import reference_file

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # there the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=120, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=4000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "home"
    monkeypatch.setenv("CONTRL_VIEWER_HOME", str(folder))
    troubles.take_untold()
    return folder


@pytest.fixture(scope="session")
def stored_release(tmp_path_factory):
    """The stored form of an official release, imported once for the whole run."""
    folder = tmp_path_factory.mktemp("releases")

    def stored(name):
        path = folder / "directories" / f"{name.upper()}.json"
        if not path.exists():
            archive = reference_file(f"directories/{name}.zip")
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("CONTRL_VIEWER_HOME", str(folder))
                Library().import_archive(archive)
        return path

    return stored


@pytest.fixture
def install(home, stored_release):
    def install_release(name):
        (home / "directories").mkdir(parents=True, exist_ok=True)
        shutil.copy(stored_release(name), home / "directories")
        return Library()

    return install_release


@pytest.fixture
def d96a(install):
    return install("d96a")


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode("latin-1"))
        return path

    return write_file


@pytest.fixture
def run(capsysbinary):
    def run_command(*arguments):
        status = cli.main([str(each) for each in arguments])
        out, err = capsysbinary.readouterr()
        texts = [each.decode(errors="replace").replace(os.linesep, "\n") for each in (out, err)]
        return SimpleNamespace(status=status, data=out, out=texts[0], err=texts[1])

    return run_command


@pytest.fixture
def in_use():
    """Makes a method of Path fail on stored files, as it does on Windows while they are open."""

    @contextmanager
    def refusing(method, times=None):
        real, attempts = getattr(Path, method), []

        def attempt(path, *arguments, **options):
            if (arguments[0] if arguments else path).suffix == ".json":
                attempts.append(path)
                if times is None or len(attempts) <= times:
                    raise PermissionError(13, "It is being used by another process")
            return real(path, *arguments, **options)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Path, method, attempt)
            if times is None:
                patch.setattr(locking, "PATIENCE", 0.03)
            yield attempts

    return refusing
