"""The .deb."""

import shutil
import subprocess
from pathlib import Path

from app_icons import png

from contrl_viewer import __version__
from contrl_viewer.bundled import resource

NAME = "contrl-viewer"
_LINUX = Path(__file__).with_name("linux")
_CONTROL = """\
Package: {name}
Version: {version}
Architecture: {architecture}
Maintainer: The CONTRL Viewer project
Installed-Size: {kilobytes}
Depends: {depends}, fonts-dejavu-core | fonts-liberation
Recommends: shared-mime-info, desktop-file-utils, hicolor-icon-theme
Section: utils
Priority: optional
Description: find what an EDIFACT CONTRL rejects, and write replies
 Opens an interchange with the CONTRL that answers it, lands on the exact value,
 and says in plain words what is wrong. Includes the contrl command.
"""


def build_deb(app: Path, work: Path, dist: Path) -> Path:
    root = work / "debian" / NAME
    shutil.rmtree(root.parent, ignore_errors=True)
    installed = root / "opt" / NAME
    shutil.copytree(app, installed, symlinks=True)
    shared = {
        f"applications/{NAME}.desktop": (_LINUX / f"{NAME}.desktop").read_bytes(),
        f"mime/packages/{NAME}.xml": (_LINUX / f"{NAME}.xml").read_bytes(),
        f"icons/hicolor/scalable/apps/{NAME}.svg": resource("icons/app.svg").read_bytes(),
        f"doc/{NAME}/copyright": resource("NOTICES.txt").read_bytes(),
        **{f"icons/hicolor/{n}x{n}/apps/{NAME}.png": png(n) for n in (48, 256)},
    }
    for name, content in shared.items():
        _created(root / "usr/share" / name).write_bytes(content)
    for program in (NAME, "contrl"):
        _created(root / "usr/bin" / program).symlink_to(f"/opt/{NAME}/{program}")
    files = [path for path in root.rglob("*") if path.is_file() and not path.is_symlink()]
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = _created(root / "DEBIAN/control")
    control.write_text(
        _CONTROL.format(
            name=NAME,
            version=__version__,
            architecture=architecture,
            kilobytes=sum(path.stat().st_size for path in files) // 1024,
            depends=_dependencies(files, installed, work),
        )
    )
    package = dist / f"{NAME}_{__version__}_{architecture}.deb"
    subprocess.run(
        ["dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", root, package], check=True
    )
    return package


def _created(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _dependencies(files: list[Path], installed: Path, work: Path) -> str:
    """The packages, with their least versions, that the binaries really link against."""
    (work / "debian/control").write_text(f"Source: {NAME}\n\nPackage: {NAME}\nArchitecture: any\n")
    binaries = [path for path in files if path.read_bytes().startswith(b"\x7fELF")]
    command = [
        "dpkg-shlibdeps",
        "-O",
        "--warnings=0",
        "--ignore-missing-info",
        f"-l{installed}/_internal",
    ]
    output = subprocess.check_output([*command, *binaries], cwd=work, text=True)
    return output.strip().removeprefix("shlibs:Depends=")
