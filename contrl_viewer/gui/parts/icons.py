"""Icons, drawn in the colours of the current theme."""

import tomllib
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QIcon, QImage, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton

from contrl_viewer.bundled import resource
from contrl_viewer.gui.parts.theme import colours

_TONES = {
    "error": "bad",
    "accepted": "good",
    "warning": "caution",
    "ours": "ours",
    "received": "neutral",
    "note": "neutral",
    "unknown": "quiet",
    "folded": "quiet",
    "unfolded": "quiet",
}
_FRAME = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="none" stroke="INK" '
    'stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round">{}</svg>'
)


def tone_of(name: str) -> str:
    return _TONES.get(name, "")


def icon(name: str) -> QIcon:
    chosen = colours()
    return _glyph(name, chosen.ink(tone_of(name)), chosen.base)


@cache
def _glyphs() -> dict[str, str]:
    return tomllib.loads(resource("icons/glyphs.toml").read_text("utf-8"))


@cache
def _glyph(name: str, ink: str, paper: str) -> QIcon:
    svg = _FRAME.format(_glyphs()[name]).replace("INK", ink).replace("PAPER", paper)
    return _icon_of(svg.encode(), (16, 28, 32, 52))


@cache
def app_icon() -> QIcon:
    return _icon_of(resource("icons/app.svg").read_bytes(), (16, 32, 64, 128, 256))


def _icon_of(svg: bytes, sizes: Sequence[int]) -> QIcon:
    result = QIcon()
    for size in sizes:
        pixmap = QPixmap.fromImage(rendered(svg, size))
        result.addPixmap(pixmap)
        result.addPixmap(pixmap, QIcon.Mode.Selected)
        result.addPixmap(_faded(pixmap), QIcon.Mode.Disabled)
    return result


def _faded(pixmap: QPixmap) -> QPixmap:
    result = QPixmap(pixmap.size())
    result.fill(Qt.GlobalColor.transparent)
    with QPainter(result) as painter:
        painter.setOpacity(0.35)
        painter.drawPixmap(0, 0, pixmap)
    return result


def rendered(svg: bytes, size: int) -> QImage:
    image = QImage(size, size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(svg).render(painter)
    return image


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    target.setProperty("glyph", name)
    target.setIcon(icon(name))


def recolour_icons(root: QObject) -> None:
    for child in root.findChildren(QObject):
        if isinstance(child, QAction | QAbstractButton) and (name := child.property("glyph")):
            child.setIcon(icon(name))
