"""What goes into the app. Qt's parts are listed by name, so that no GPL-only one can slip in."""

import re
import sys
from pathlib import PurePath

EXCLUDED_MODULES = [
    *("ssl", "_ssl", "_hashlib", "readline", "tkinter", "unittest", "pydoc", "setuptools"),
    *("pygments.lexers", "pygments.formatters", "pygments.styles"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtOpenGL"),
]

QT_MODULES = {"Core", "Gui", "Widgets", "Svg", "DBus", "XcbQpa"}
_QT_PLUGINS = {
    *("qxcb", "qoffscreen", "qwindows", "qcocoa", "qxdgdesktopportal"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
}
# On Linux the system supplies the rest. These are the ones that desktops often lack, or that
# must be the very ones that Python was built with.
_BUNDLED_SYSTEM_LIBRARIES = re.compile(
    r"lib(python3|bz2|lzma|ffi|sqlite3|xcb-(cursor|icccm|image|keysyms|render-util|util))\b"
)
_QT_LIBRARY = re.compile(r"(?:libQt6|Qt6|Qt)([A-Z]\w*?)(?:\.(?:so|dll|framework|abi3|pyd).*)?")


def qt_module_of(path: str) -> str | None:
    matches = (_QT_LIBRARY.fullmatch(part) for part in PurePath(path).parts)
    return next((match[1] for match in matches if match), None)


def is_wanted(destination: str, source: str, kind: str) -> bool:
    path = PurePath(destination)
    if module := qt_module_of(destination):
        return module in QT_MODULES
    if "plugins" in path.parts:
        return path.name.removeprefix("lib").partition(".")[0] in _QT_PLUGINS
    if "translations" in path.parts or path.name == "opengl32sw.dll":
        return False
    if sys.platform == "linux" and kind == "BINARY" and len(path.parts) == 1:
        return bool(_BUNDLED_SYSTEM_LIBRARIES.match(path.name)) or "site-packages" in source
    return True
