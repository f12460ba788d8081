"""Starting a copy from texts."""

from contrl_viewer.diagnose.diagnosis import diagnose
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.place import position_place
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.selection import Selection
from tests.support import read


def pair(subject, reply=None):
    """A copy whose header is still the subject's, and the outcome."""
    document = subject if isinstance(subject, Document) else read(subject)
    interchange = document.interchanges[0]
    outcome = diagnose(document, [read(reply)] if reply else [], Library()).outcome_for(interchange)
    return Copy(Original(document, interchange), Selection.of(interchange, outcome)), outcome


def copy_of(subject, reply=None):
    return pair(subject, reply)[0]


def text_of(copy):
    return copy.content().decode("latin-1")


def at(copy, key, position, *numbers):
    """The excerpt of a message, and a segment or a value in it."""
    excerpt = CopyExcerpt(copy, key)
    place = position_place(excerpt.message(key), position)
    return excerpt, place.inside(*numbers) if numbers else place
