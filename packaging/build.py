"""Builds the app for this system, and leaves its archives in dist/."""

import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from app_icons import write_icons
from debian_package import NAME, build_deb
from licence_texts import gather

from contrl_viewer import __version__

ROOT = Path(__file__).resolve().parent.parent
WORK, DIST = ROOT / "build", ROOT / "dist"
LARGEST_ARCHIVE = 60_000_000


def freeze() -> Path:
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir()
    write_icons(WORK)
    options = [
        "--noconfirm",
        "--log-level=ERROR",
        f"--workpath={WORK}",
        f"--distpath={WORK / 'app'}",
    ]
    spec = ROOT / "packaging" / f"{NAME}.spec"
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, spec], check=True, cwd=WORK)
    return WORK / "app" / NAME


def package_linux(app: Path, stem: str) -> list[Path]:
    gather(app / "licences", app / "_internal")
    libraries = [
        path for path in app.rglob("*.so*") if not path.is_symlink() and "PySide6" not in path.parts
    ]
    subprocess.run(["strip", "--strip-debug", *libraries], check=True)
    archive = DIST / f"{stem}.tar.xz"
    with tarfile.open(archive, "w:xz") as tar:
        tar.add(app, NAME, filter=_without_owner)
    if archive.stat().st_size > LARGEST_ARCHIVE:
        sys.exit(f"{archive.name} is larger than {LARGEST_ARCHIVE // 10**6} MB.")
    return [archive, build_deb(app, WORK, DIST)]


def _without_owner(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


def package_windows(app: Path, stem: str) -> list[Path]:
    gather(app / "licences", app / "_internal")
    return [Path(shutil.make_archive(str(DIST / stem), "zip", app.parent, app.name))]


def package_macos(app: Path, stem: str) -> list[Path]:
    bundle, archive = app.with_name("CONTRL Viewer.app"), DIST / f"{stem}.zip"
    gather(bundle / "Contents/Resources/licences", bundle / "Contents/Frameworks")
    subprocess.run(["codesign", "--force", "--deep", "--sign", "-", bundle], check=True)
    subprocess.run(["ditto", "-c", "-k", "--keepParent", bundle, archive], check=True)
    return [archive]


def main() -> None:
    systems = {"win32": ("windows", package_windows), "darwin": ("macos", package_macos)}
    system, package = systems.get(sys.platform, ("linux", package_linux))
    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    for path in package(freeze(), f"{NAME}-{__version__}-{system}-{platform.machine().lower()}"):
        print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
