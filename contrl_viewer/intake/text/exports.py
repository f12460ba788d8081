"""EDIFACT in the cells of a table: CSV, the strings of SQL, and what psql prints."""

import csv
import re
from dataclasses import replace
from io import StringIO

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, Via, text_of
from contrl_viewer.intake.text.escapes import without_backslashes

_DELIMITERS = ",;\t|"
_LONGEST_CELL = (1 << 31) - 1
_SEGMENT = re.compile(r"\s*[A-Z][A-Z0-9]{2}[^\w\s]")
_STRING = rb"'((?:[^']++|'')*+)'"
# SQL joins long strings, and those with line breaks, from pieces.
_JOINT = rb"(?i:\)?\s*(?:\|\||\+)\s*(N?CHA?R\(\d+\)\s*(?:\|\||\+)\s*)*+(?:TO_N?CLOB\()?N?)"
_PSQL_MARK = r"(?:\\r)? *+(?:\+|↵)(?:(?:\||│).{0,2000}+)?\r?\n".encode()
_PSQL_MARGIN = r"(?: *+(?:\||│))*+ ".encode()


def from_table(part: Part) -> Part | None:
    """Its backslashes are data, since it has quoted in another way."""
    if not (start := re.search(signs.START, part.data)):
        return None
    for kind, via, reader in (
        ("SQL", Via.DATABASE, _from_sql),
        ("CSV", Via.CSV, _from_csv),
        ("CSV", Via.CSV, _from_quoted_cells),
        ("psql", Via.DATABASE, _from_psql),
    ):
        if content := reader(part.data, start.start()):
            table = part.rewritten(content).through(via)
            return replace(table, wrapper=kind, is_unquoted=True, is_letter=False)
    return None


def _from_csv(data: bytes, start: int) -> bytes | None:
    """Only on proof: the table parses, and whole cells of it are EDIFACT."""
    line_start = data.rfind(b"\n", 0, start) + 1
    before, head = data[line_start:start], data[start : start + 4096]
    terminator = signs.terminator_of(head).decode("latin-1")
    if not before:
        # The first column, whose first rows need no quotes. Else it is a plain file.
        ended = re.escape(terminator.encode("latin-1"))
        has_cells = re.match(rb"(?:\"?[A-Z]{3}\W(?>.*?(?<!\?)%s\"?[,;\t|]).*\n){3}" % ended, head)
        if not (has_cells or signs.has_quoted_row(data)):
            return None
    elif not re.search(rb'(?:\A|[,;\t|]) *"|[,;\t|]\Z', before[-400:]):
        return None
    text = data[line_start:].decode("latin-1")  # which keeps every byte
    csv.field_size_limit(_LONGEST_CELL)
    for delimiter in _DELIMITERS:
        rows = csv.reader(
            StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        try:
            cells = _cells([row for row in rows if any(row)], terminator)
        except csv.Error:
            continue
        content = "\n".join(cells).encode("latin-1")
        if content and content.split() != data[line_start:].split():
            return content
    return None


def _cells(rows: list[list[str]], terminator: str) -> list[str]:
    """Of the columns that hold EDIFACT. Nothing if a row would lose some of its data."""
    start = re.compile(signs.START.decode())
    found: dict[int, list[str]] = {}
    for row in rows:
        for column, cell in enumerate(row):
            is_first = start.match(cell.lstrip()) or (cell[:1] in "{<" and start.search(cell))
            if is_first or (column in found and cell):
                found.setdefault(column, []).append(cell)
            elif start.search(cell) or _is_spilt(
                cell, terminator, column - 1 in found and "UNZ" not in row[column - 1]
            ):
                return []
    ends = (terminator, f"{terminator}\\n", "}", ">")
    for cells in found.values():
        while cells and not (_SEGMENT.match(cells[-1]) or cells[-1].rstrip().endswith(ends)):
            cells.pop()  # such as a count of the rows
    cells = [cell for each in found.values() for cell in each]
    is_cut = not all(cell.rstrip().endswith(ends) for cell in cells)
    # Segments without terminators, or records, need a true table: it has no row with more cells.
    widths = {len(row) for row in rows[:-1] or rows}
    if is_cut and (len(widths) > 1 or len(rows[-1]) > len(rows[0]) or not _is_whole(cells)):
        return []
    return cells


def _is_spilt(cell: str, terminator: str, follows_data: bool) -> bool:
    """Whether it is the rest of the data, cut off by a delimiter that was not quoted."""
    if terminator not in cell:
        return False
    is_ended = cell.endswith(terminator) and (follows_data or _SEGMENT.match(cell))
    return bool(is_ended or any(map(_SEGMENT.match, cell.split(terminator)[1:])))


def _is_whole(cells: list[str]) -> bool:
    """Whether they are segments, or records of one length, and the last ends an interchange."""
    is_regular = all(map(_SEGMENT.match, cells)) or len({len(each) for each in cells[:-1]}) == 1
    return is_regular and "UNZ" in "".join(cells[-2:])


def _from_quoted_cells(data: bytes, start: int) -> bytes | None:
    """In a table of any other dialect: whole segments in quotes that double their own."""
    if not data[:start][-8:].rstrip().endswith(b'"') or b'""' not in data:
        return None
    end = signs.terminator_of(data[start : start + 9])
    found = re.findall(rb'"\s*+((?:%s|%s)(?:[^"]++|"")*+)"' % (signs.START, signs.TAG), data)
    is_proven = all(each.rstrip().endswith(end) for each in found) and b'""' in b"".join(found)
    rest = re.sub(rb'"(?:[^"]++|"")*+"', b"", data)
    if not is_proven or re.search(signs.TAG, rest):
        return None
    return b"\n".join(found).replace(b'""', b'"')


def _from_sql(data: bytes, start: int) -> bytes | None:
    """Only on proof: the data stands in apostrophes, and doubles its own or follows a keyword."""
    if not data.endswith(b"'", 0, start):
        return None
    string = re.compile(rb"%s((?:%s%s)*+)" % (_STRING, _JOINT, _STRING))
    first = string.match(data, start - 1)
    if not first or first[1].endswith(b"\\"):
        return None
    is_doubled = re.search(rb"''(?:\s|\\[rn])*(?:[A-Z]{3}\W|\Z)", first[1])
    statement = data[max(0, start - 2000) : start]
    is_in_statement = re.search(rb"(?i)\b(?:VALUES|SET)\b", statement) and re.match(
        rb"\s*[,;)]|\s+(?i:WHERE)", data[first.end() : first.end() + 80]
    )
    if not (is_doubled or is_in_statement):
        return None
    texts = []
    for found in re.compile(rb"--.*|" + string.pattern).finditer(data, first.start()):
        pieces = re.findall(rb"(?:\A|%s)%s" % (_JOINT, _STRING), found[0])
        text = b"".join(b"\n" * bool(line_end) + each for line_end, each in pieces)
        text = text.replace(b"''", b"'")
        if re.match(rb"\s*(?:%s|%s)" % (signs.START, signs.TAG), text) or b"'" in text[-3:]:
            texts.append(text)
        elif texts and len(texts[-1]) == len(texts[0]) == len(text) > 30:
            texts.append(text)  # a record
    content = b"\n".join(texts)
    if re.search(rb"\bE'\Z", statement):  # PostgreSQL's string with escapes
        return without_backslashes(text_of(content)).encode(errors="replace")
    return content


def _from_psql(data: bytes, start: int) -> bytes | None:
    """psql pads each line of a value, and marks all but the last with a plus sign."""
    head = data[start : start + signs.HEAD]
    has_ruler = re.search(rb"(?m)^(?:-[-+]{3}|-\[ |\xe2\x94\x80)", data[:start][-4096:])
    line = head.partition(b"\n")[0]
    ended = b"" if has_ruler else rb"(?<!\?)" + re.escape(signs.terminator_of(head))
    mark = re.compile(rb"%s(?<! )%s%s" % (ended, _PSQL_MARK, _PSQL_MARGIN))
    if not mark.search(head, 0, len(line) + 400) or not re.search(
        rb"(?<! )" + _PSQL_MARK, line + b"\n"
    ):
        return None
    return mark.sub(lambda found: found[0][: bool(ended)] + b"\n", data)
