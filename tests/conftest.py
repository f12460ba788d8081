import os
import shutil
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from contrl_viewer import cli
from contrl_viewer.directory.library import Library
from tests.support import reference_file

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=120, derandomize=True, **_COMMON)
settings.register_profile("thorough", max_examples=4000, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    folder = tmp_path / "home"
    monkeypatch.setenv("CONTRL_VIEWER_HOME", str(folder))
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
        return SimpleNamespace(
            status=status, data=out, out=out.decode(errors="replace"), err=err.decode()
        )

    return run_command
