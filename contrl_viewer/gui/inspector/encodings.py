"""Choosing another encoding for one of a case's files."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from contrl_viewer.edifact.document import Document
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.wording import visible

_ENCODINGS = {
    "": "Automatic",
    "iso8859-1": "Western (ISO 8859-1)",
    "cp1252": "Western (Windows-1252)",
    "iso8859-15": "Western with euro (ISO 8859-15)",
    "cp850": "Western (DOS 850)",
    "iso8859-2": "Central European (ISO 8859-2)",
    "cp1250": "Central European (Windows-1250)",
    "iso8859-5": "Cyrillic (ISO 8859-5)",
    "cp1251": "Cyrillic (Windows-1251)",
    "iso8859-7": "Greek (ISO 8859-7)",
    "iso8859-9": "Turkish (ISO 8859-9)",
    "cp949": "Korean (949)",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp500": "EBCDIC 500 (international)",
    "cp037": "EBCDIC 037 (US)",
    "cp273": "EBCDIC 273 (German)",
}


def choose_encoding(
    parent: QWidget, documents: Sequence[Document], chosen: Callable[[dict[Document, str]], None]
) -> None:
    choices = [(document, codec) for document in documents for codec in _ENCODINGS]
    rows = [
        visible(f"{document.name}: {_ENCODINGS[codec]}")
        + " – in use" * (codec == (document.encoding or ""))
        for document, codec in choices
    ]
    question = "If letters look garbled, read the file in another encoding."
    Chooser(parent, "Encoding", question, rows, lambda row: chosen(dict([choices[row]]))).open()
