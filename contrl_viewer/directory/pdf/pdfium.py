"""All that touches PDFium. It is loaded on first use, and takes one thread at a time."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from ctypes import byref, c_double, c_int
from threading import Lock
from typing import Any, NamedTuple

from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress

MAX_PAGES = 1000
_MAX_CHARACTERS = 50_000  # on a page
_GRID = 16  # PDFium maps to whole pixels, so it is asked for this many to a point
_LOCK = Lock()

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, in points from the top left of the page as it is shown."""


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float
    baseline: float


class Picture(NamedTuple):
    pixels: bytes  # red, green, blue and a byte of padding
    width: int
    height: int
    scale: float  # pixels to a point


class Pdf:
    """Works on the bytes, so that the file can be replaced or removed meanwhile."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    def words(self, progress: Progress) -> list[list[Word]]:
        """Of each page."""
        return [self._words(number) for number in self._numbers(progress)]

    def _words(self, number: int) -> list[Word]:
        with self._page(number) as page, closing(page.get_textpage()) as text:
            return _words_of(page, text)

    def search(self, wanted: str, progress: Progress) -> list[tuple[int, Box]]:
        """In any case. A hit that runs over lines is given by its first."""
        hits = []
        for number in self._numbers(progress):
            with self._page(number) as page, closing(page.get_textpage()) as text:
                searcher, shown = text.search(wanted), _mapping(page)
                while found := searcher.get_next():
                    if text.count_rects(*found):
                        first, last = text.get_rect(0), text.get_rect(text.count_rects(*found) - 1)
                        right = max(first[2], last[2])
                        hits.append((number, shown(first[0], first[3], right, first[1])))
        return hits

    def picture(self, number: int, width: int) -> Picture:
        with self._page(number) as page:
            # A page like a ribbon must not ask for gigabytes.
            scale = width / max(page.get_width(), page.get_height() / 3, 1)
            with closing(page.render(scale, rev_byteorder=True, prefer_bgrx=True)) as bitmap:
                return Picture(bytes(bitmap.buffer), bitmap.width, bitmap.height, scale)

    def _numbers(self, progress: Progress) -> Iterator[int]:
        with self._document() as document:
            count = len(document)
        if count > MAX_PAGES:
            raise Refusal(f"it is too large: it has {count:,} pages (the limit is {MAX_PAGES:,})")
        for index in range(count):
            progress(index / count)  # outside the lock, since a worker may pause here
            yield index + 1

    @contextmanager
    def _page(self, number: int) -> Iterator[Any]:
        with self._document() as document, closing(document[number - 1]) as page:
            yield page

    @contextmanager
    def _document(self) -> Iterator[Any]:
        """Opened for each use: what is left to the collector may be closed on any thread."""
        with _LOCK:
            import pypdfium2

            try:
                with closing(pypdfium2.PdfDocument(self._data)) as document:
                    yield document
            except pypdfium2.PdfiumError as error:
                locked = pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY
                if error.err_code in locked:
                    raise Refusal("it is encrypted; save a copy without its password") from error
                raise Refusal("it is a damaged PDF") from error


def _mapping(page: Any) -> Callable[..., Box]:
    """From two corners in the page's own space to a box. A page may be turned or cropped."""
    from pypdfium2 import raw

    width, height = (round(each * _GRID) for each in page.get_size())
    x, y = c_int(), c_int()

    def point(across: float, up: float) -> tuple[float, float]:
        raw.FPDF_PageToDevice(page.raw, 0, 0, width, height, 0, across, up, byref(x), byref(y))
        return x.value / _GRID, y.value / _GRID

    def box(x1: float, y1: float, x2: float, y2: float) -> Box:
        (x1, y1), (x2, y2) = point(x1, y1), point(x2, y2)
        return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)

    return box


def _words_of(page: Any, text: Any) -> list[Word]:
    from pypdfium2 import raw

    shown, rect, x, y = _mapping(page), raw.FS_RECTF(), c_double(), c_double()
    words: list[Word] = []
    letters, first, last = "", (0.0,) * 4, (0.0,) * 4
    count = min(text.count_chars(), _MAX_CHARACTERS)
    for index in range(count + 1):
        code = raw.FPDFText_GetUnicode(text.raw, index) if index < count else 0
        letter = "-" if code == 2 else chr(code) if code < 0xD800 else " "  # 2 ends a line
        is_letter = letter.isprintable() and letter != " "
        if is_letter:
            raw.FPDFText_GetLooseCharBox(text.raw, index, rect)
            here = rect.left, rect.top, rect.right, rect.bottom
        # Cells may follow each other with no space between them.
        if letters and not (is_letter and _touch(last, here)):
            baseline = shown(x.value, y.value, x.value, y.value)[1]
            left, top, right, bottom = zip(first, last, strict=True)
            box = shown(min(left), max(top), max(right), min(bottom))
            words.append(Word(letters, *box, baseline))
            letters = ""
        if is_letter:
            if not letters:
                first = here
                raw.FPDFText_GetCharOrigin(text.raw, index, x, y)
            letters, last = letters + letter, here
    return words


def _touch(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """In either direction, since text may run up a page that is shown turned."""
    across = max(other[0] - one[2], one[0] - other[2])
    up = max(other[3] - one[1], one[3] - other[1])
    return max(across, up) < 2 and min(across, up) < -3
