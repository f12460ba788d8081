import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractSlider, QApplication

from contrl_viewer.edifact.document import read_bytes
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.gui.parts.theme import fixed_font
from contrl_viewer.gui.subject.raw.wrapped_rows import WrappedRows
from tests.gui.driver import PLAIN, selected
from tests.support import contrl, interchange, message, rejection

NAD = (
    "NAD+BY+2000000000022::9++NORTHERN WHOLESALE AND TRADING COMPANY LT+QUAY 12+ROTTERDAM++3011+NL'"
)


def rows_of(body, width):
    data = interchange(message(body), syntax="UNOW:4").encode()
    wrapped = WrappedRows(Lines(read_bytes(data, "a.edi")), fixed_font(), width)
    return data, wrapped, list(wrapped.onward(wrapped.at(0)))


@pytest.mark.parametrize("width", [130, 333])
@pytest.mark.parametrize(
    "value", ["A" * 5000, "ä€😀" * 700, " " * 300, "\x07\xa0" * 90, "漢字" * 99, "e\u0301:" * 200]
)
def test_rows_hold_every_character_once_and_fit(qapp, value, width):
    data, wrapped, rows = rows_of(f"FTX+{value}'", width)
    assert "".join(data[slice(*row.span)].decode() for row in rows) == data.decode()
    assert max(row.x_of(row.span.end) for row in rows) <= width + 1
    assert wrapped.moved(rows[-1], -len(rows)).span == rows[0].span


def test_a_row_ends_after_a_separator(qapp):
    data, _wrapped, rows = rows_of(NAD, 420)
    assert any(data[slice(*row.span)].startswith(b"NORTHERN WHOLESALE AND") for row in rows)


def test_the_tag_and_the_end_of_a_long_segment_are_both_in_view(user, write):
    user.window.resize(1024, 600)
    user.drop(
        write("a.edi", interchange(message(NAD))),
        write("b.edi", contrl(rejection("UCS+2'UCD+12+10'"))),
    )
    view = user.tab.subject.source
    assert selected(view) == "NL"
    tag = view.point_of(view.lines.document.source.data.index(b"NAD"))
    assert view.viewport().rect().contains(tag)
    user.click_text(view, "ROTTERDAM")
    assert selected(view) == "ROTTERDAM"


def test_the_wheel_scrolls_by_rows_inside_one_huge_segment(user, write):
    user.drop(write("a.edi", interchange(message(f"FTX+{'WORD ' * 20_000}'"))))
    view = user.tab.subject.source
    view.verticalScrollBar().setValue(50_000)
    fourth = view.offset_at(QPointF(100, 3.5 * view.row_height))
    turn = (QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(view.viewport(), QWheelEvent(QPointF(9, 9), QPointF(9, 9), *turn, False))
    assert view.offset_at(QPointF(100, 1)) == fourth > 50_000


def test_the_end_of_a_long_file_fills_the_view(user, write):
    user.drop(write("a.edi", interchange(*(message(NAD * 3, str(n)) for n in range(50)))))
    view = user.tab.subject.source
    view.verticalScrollBar().triggerAction(QAbstractSlider.SliderAction.SliderToMaximum)
    last = view.point_of(view.lines.document.source.data.index(b"UNZ"))
    assert last.y() // view.row_height == view.visible_rows - 1
