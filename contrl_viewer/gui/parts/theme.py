"""Light and dark: colours, fonts and the style sheet."""

from dataclasses import dataclass
from functools import cache, lru_cache

from pygments.token import Comment, Keyword, Name, Other, Punctuation, String, _TokenType
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

_FIXED_FONTS = ("Cascadia Mono", "Consolas", "Menlo", "DejaVu Sans Mono")


@dataclass(frozen=True, eq=False)
class Colours:
    window: str
    base: str
    raised: str
    line: str
    edge: str  # of a field
    text: str
    quiet: str
    accent: str
    selection: str
    container: str
    bad: str
    bad_tint: str
    bad_mark: str
    good: str
    good_tint: str
    caution: str
    caution_tint: str
    ours: str
    ours_tint: str
    neutral_tint: str
    tag: str
    service_tag: str

    def ink(self, tone: str) -> str:
        inks = {"bad": self.bad, "good": self.good, "caution": self.caution, "ours": self.ours}
        return {**inks, "neutral": self.accent, "quiet": self.quiet}.get(tone, self.text)

    def tint(self, tone: str) -> str:
        tints = {"bad": self.bad_tint, "good": self.good_tint, "caution": self.caution_tint}
        return {**tints, "ours": self.ours_tint}.get(tone, self.neutral_tint)

    def of_token(self, token: _TokenType) -> str:
        return {
            Keyword: self.service_tag,
            Name.Tag: self.tag,
            Punctuation: self.quiet,
            String.Escape: self.caution,
            Comment.Preproc: self.service_tag,
            Comment: self.quiet,
            Other: self.quiet,
        }.get(token, self.text)


LIGHT = Colours(
    window="#f3f4f6", base="#ffffff", raised="#fbfbfc", line="#d5d9df", edge="#a3abb6",
    text="#1f2328", quiet="#5d6672", accent="#1a5fb8", selection="#cfe2fb", container="#edf3fc",
    bad="#b9241b", bad_tint="#fdeceb", bad_mark="#ffd2cd", good="#17692f", good_tint="#e7f5ea",
    caution="#875400", caution_tint="#fdf3d7", ours="#7036b8", ours_tint="#f2eafc",
    neutral_tint="#e8f0fb", tag="#0d55a6", service_tag="#0b6b68",
)  # fmt: skip
DARK = Colours(
    window="#24272c", base="#191b1f", raised="#30343b", line="#3e434b", edge="#666e79",
    text="#e3e6ea", quiet="#9aa3af", accent="#79b1fb", selection="#27466f", container="#202a38",
    bad="#ff8d85", bad_tint="#3a2224", bad_mark="#612a29", good="#6fce88", good_tint="#1d3124",
    caution="#e8bb58", caution_tint="#38301a", ours="#c5a3f7", ours_tint="#2d2640",
    neutral_tint="#202e42", tag="#82b8ff", service_tag="#63cdc6",
)  # fmt: skip

_STYLE_SHEET = """
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px 6px; }}
QToolButton:hover, QToolButton:checked {{ background: {selection}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton[popupMode="1"] {{ padding-right: 18px; }}
QToolButton[popupMode="2"] {{ padding-right: 16px; }}
QToolButton::menu-button {{ border: none; width: 16px; }}
QToolButton::menu-indicator {{ subcontrol-position: right center; right: 3px; }}
QPushButton {{ background: {raised}; border: 1px solid {line}; border-radius: 5px;
    padding: 4px 12px; }}
QPushButton:hover {{ background: {selection}; }}
QPushButton:focus, QPushButton:default {{ border-color: {accent}; }}
QPushButton#primary {{ background: {accent}; color: {base}; border-color: {accent};
    font-weight: bold; }}
QPushButton#primary:focus {{ border: 2px solid {text}; padding: 3px 11px; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 5px 6px 5px 12px; border: none; border-bottom: 2px solid transparent;
    color: {quiet}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar QToolButton {{ padding: 1px; background: {window}; }}
QTabBar QToolButton:hover {{ background: {selection}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QLineEdit {{ border: 1px solid {edge}; border-radius: 4px; padding: 2px 4px; background: {base}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QAbstractSpinBox QLineEdit, QComboBox QLineEdit {{ border: none; padding: 0; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {quiet};
    border-radius: 2px; background: {base}; }}
QMenu {{ border: 1px solid {edge}; }}
QSplitter::handle {{ background: {line}; }}
QHeaderView::section {{ background: {base}; color: {quiet}; border: none; padding: 3px 6px;
    border-bottom: 1px solid {line}; border-right: 1px solid {window}; }}
QFrame#paneHeader {{ background: {window}; border-bottom: 1px solid {line}; }}
QFrame#paneHeader[active="true"] {{ background: {neutral_tint};
    border-bottom: 2px solid {accent}; }}
QFrame#paneHeader QToolButton {{ padding: 2px 5px; }}
QFrame#paneHeader QTabBar::tab {{ padding: 6px 10px; border-bottom-width: 3px; }}
QFrame#paneHeader QTabBar::tab:!selected {{ color: {accent}; }}
QPushButton:disabled, QPushButton#primary:disabled {{ background: {window}; color: {quiet};
    border-color: {line}; }}
QToolButton#link {{ color: {accent}; }}
QLabel#quiet {{ color: {quiet}; }}
QFrame#dropZone {{ border: 2px dashed {line}; border-radius: 14px; background: {base}; }}
QScrollBar {{ background: {base}; border: none; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {line}; border-radius: 3px; margin: 3px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {quiet}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QAbstractScrollArea::corner {{ background: {base}; border: none; }}
QStatusBar {{ background: {window}; border: 1px solid {edge}; border-right: none;
    border-bottom: none; border-top-left-radius: 5px; }}
QStatusBar::item {{ border: none; }}
"""


def colours() -> Colours:
    return theme().applied or LIGHT


@lru_cache(maxsize=256)
def colour(name: str) -> QColor:
    return QColor(name)


@cache
def _fixed_family() -> str:
    known = (family for family in _FIXED_FONTS if QFontDatabase.hasFamily(family))
    return next(known, QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family())


def fixed_font() -> QFont:
    font = QFont(_fixed_family())
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QApplication.font().pointSizeF())
    return font


def scaled_font(factor: float = 1, *, bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    return font


class Theme(QObject):
    """Follows the system's look, unless the user has chosen "light" or "dark"."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._choice = "system"
        self.applied: Colours | None = None
        # For desktops that name no scheme.
        self._was_dark_at_start = QApplication.palette().base().color().lightness() < 128
        QApplication.setStyle("Fusion")
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        self._choice = choice
        self._apply()

    def _apply(self) -> None:
        scheme = QApplication.styleHints().colorScheme()
        is_dark = scheme == Qt.ColorScheme.Dark
        if scheme == Qt.ColorScheme.Unknown:
            is_dark = self._was_dark_at_start
        chosen = {"light": LIGHT, "dark": DARK}.get(self._choice, DARK if is_dark else LIGHT)
        application = QApplication.instance()
        if chosen is self.applied or not isinstance(application, QApplication):
            return
        self.applied = chosen
        application.setPalette(_palette(chosen))
        application.setStyleSheet(_STYLE_SHEET.format(**vars(chosen)))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.raised), QColor(chosen.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    assigned = {
        role.Base: chosen.base,
        role.AlternateBase: chosen.window,
        role.ToolTipBase: chosen.raised,
        role.Highlight: chosen.selection,
        role.Accent: chosen.accent,
        role.Link: chosen.accent,
        role.PlaceholderText: chosen.quiet,
        **dict.fromkeys(texts, chosen.text),
    }
    for each, colour in assigned.items():
        palette.setColor(each, QColor(colour))
    faded = QColor(chosen.quiet)
    faded.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
