"""Starting a copy from texts."""

from contrl_viewer.diagnose.diagnosis import diagnose
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.place import position_place
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.page import Page
from contrl_viewer.resend.selection import Selection, statuses_of
from tests.support import contrl, interchange, message, read, rejection


def pair(subject, reply=None):
    """A copy whose header is still the subject's, and the outcomes."""
    document = subject if isinstance(subject, Document) else read(subject)
    interchange = document.interchanges[0]
    outcomes = diagnose(document, read(reply), Library()).outcomes if reply else []
    selection = Selection.of(interchange, statuses_of(outcomes))
    return Copy(Original(document, interchange), selection), outcomes


def copy_of(subject, reply=None):
    return pair(subject, reply)[0]


def text_of(copy):
    return copy.content().decode("latin-1")


def at(copy, key, position, *numbers):
    """The page of a message, and a segment or a value on it."""
    page = Page(copy, key)
    place = position_place(page.message(key), position)
    return page, place.inside(*numbers) if numbers else place


def batch(count=300):
    """Invoices of which two in three have too long a name, and the last a wrong currency."""
    messages, reports = [], ""
    for number in range(1, count + 1):
        is_long, is_last = number % 3 != 0, number == count
        name = f"NORTHERN WHOLESALE AND TRADING COMPANY {number}" if is_long else "HARBOUR MARKETS"
        body = (
            f"BGM+380+26-{number:04}+9'DTM+137:20260105:102'NAD+BY+++{name}+QUAY 12+ROTTERDAM'"
            f"CUX+2:{'EURO' if is_last else 'EUR'}:4'LIN+1'QTY+47:{number}'UNS+S'MOA+86:9.50'"
        )
        messages.append(message(body, str(number)))
        if is_long or is_last:
            reports += rejection("UCS+5'UCD+12+2:2'" if is_last else "UCS+4'UCD+39+5:1'", number)
    return interchange(*messages), contrl(reports)
