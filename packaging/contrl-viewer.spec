# One folder that holds both programs. Run it through build.py, which makes the icons first.
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
from contents import EXCLUDED_MODULES, is_wanted

from contrl_viewer import __version__

ROOT = Path(SPECPATH).parent
LAUNCHERS = ROOT / "packaging" / "launchers"
ICON = {"win32": "app.ico", "darwin": "app.icns"}.get(sys.platform)
ICON_PATH = str(ROOT / "build" / ICON) if ICON else None
# The command imports these by name, which PyInstaller cannot follow.
COMMANDS = [f"contrl_viewer.cli.{each.stem}" for each in ROOT.glob("contrl_viewer/cli/[!_]*.py")]

parts = []
for name, launcher in (("contrl-viewer", "window.py"), ("contrl", "console.py")):
    analysis = Analysis(
        [str(LAUNCHERS / launcher)],
        pathex=[str(ROOT)],
        datas=[(str(ROOT / "resources"), "contrl_viewer/resources")],
        hiddenimports=COMMANDS if name == "contrl" else [],
        runtime_hooks=[] if name == "contrl" else [str(LAUNCHERS / "qt_check.py")],
        excludes=EXCLUDED_MODULES,
    )
    program = EXE(
        PYZ(analysis.pure),
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=name == "contrl",
        icon=ICON_PATH,
        upx=False,
    )
    parts += [program, [entry for entry in analysis.binaries + analysis.datas if is_wanted(*entry)]]

folder = COLLECT(*parts, name="contrl-viewer", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="CONTRL Viewer.app",
        icon=ICON_PATH,
        version=__version__,
        bundle_identifier="app.contrl-viewer",
        info_plist={
            # Without these two, the bundle would take after the console program.
            "CFBundleExecutable": "contrl-viewer",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "EDIFACT interchange",
                    "CFBundleTypeExtensions": ["edi", "edifact"],
                    "CFBundleTypeRole": "Viewer",
                }
            ],
        },
    )
