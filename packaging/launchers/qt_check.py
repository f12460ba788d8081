"""Runs before PyInstaller's own hook for Qt, which would fail with a traceback."""

from contrl_viewer.gui.app import report_missing_qt

try:
    import PySide6.QtCore  # noqa: F401
except (ImportError, OSError) as error:
    raise SystemExit(report_missing_qt(error)) from None
