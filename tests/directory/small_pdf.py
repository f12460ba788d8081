"""An invented guide for the sample's invoices, as a PDF in several publishers' manners.

`python -m tests.directory.small_pdf` writes the one that is shipped with the sample.
"""

from tests.support import ROOT

SAMPLE_GUIDE = ROOT / "resources" / "samples" / "invoices-guide.pdf"
STYLES = ("equals", "columns", "status first", "quoted")


def party(role, code):
    return [
        ("3035", "Role", "M", "an..3", {code: role}),
        ("C082", "Party", "R", "", {}),
        ("3039", "Location number", "M", "n13", {}),
        ("1131", "Code list", "N", "an..3", {}),
        ("3055", "Issuer", "R", "an..3", {"9": "GS1", "92": "Given by us"}),
        ("C058", "Address as text", "N", "", {}),
        ("C080", "Name", "R", "", {}),
        ("3036", "First line", "M", "an..35", {}),
        ("3036", "Second line", "O", "an..20", {}),
        ("3164", "Town", "R", "an..35", {}),
    ]


def reference(codes, form="an..35"):
    head = ("C506", "Reference", "M", "", {})
    return [head, ("1153", "Kind", "M", "an..3", codes), ("1154", "Number", "R", form, {})]


def date(codes):
    return [
        ("C507", "Date", "M", "", {}),
        ("2005", "Kind", "M", "an..3", codes),
        ("2380", "Value", "R", "an..35", {}),
        ("2379", "Form", "R", "an..3", {"102": "Year, month and day"}),
    ]


def figure(composite, kind, value, codes):
    head = (composite, "Figure", "M", "", {})
    return [head, (kind, "Kind", "M", "an..3", codes), (value, "Value", "M", "n..15", {})]


TABLES = [  # one to a page, after the cover
    ("UNH", "Header", [("0062", "Message reference", "M", "an..14", {})]),
    (
        "BGM",
        "Invoice number",
        [
            ("C002", "Document", "R", "", {}),
            ("1001", "Kind", "R", "an..3", {"380": "Invoice", "381": "Credit note"}),
            ("1004", "Number", "R", "an..17", {}),
            ("1225", "Purpose", "R", "an..3", {"9": "Original"}),
        ],
    ),
    ("DTM", "Invoice date", date({"137": "Date of issue"})),
    ("RFF", "Our order", reference({"ON": "Order number"}, "an..10")),
    ("NAD", "Buyer", party("Buyer", "BY")),
    ("RFF", "Tax number of the buyer", reference({"VA": "Tax number"}, "an14")),
    ("NAD", "Supplier", party("Supplier", "SU")),
    ("RFF", "Tax number of the supplier", reference({"VA": "Tax number"}, "an11")),
    (
        "CUX",
        "Currency",
        [
            ("C504", "Currency", "R", "", {}),
            ("6347", "Use", "M", "an..3", {"2": "Reference currency"}),
            ("6345", "Currency code", "R", "an..3", {"EUR": "Euro", "DKK": "Danish krone"}),
            ("6343", "Kind", "R", "an..3", {"4": "Currency of the invoice"}),
        ],
    ),
    ("LIN", "Line", [("1082", "Line number", "R", "n..6", {})]),
    ("QTY", "Quantity", figure("C186", "6063", "6060", {"47": "Invoiced"})),
    ("MOA", "Amount of the line", figure("C516", "5025", "5004", {"203": "Line amount"})),
    ("RFF", "Our order for the line", reference({"ON": "Order number"})),
    ("UNS", "Summary", [("0081", "Section", "M", "a1", {"S": "Summary"})]),
    ("MOA", "Total", figure("C516", "5025", "5004", {"86": "Total amount"})),
    ("UNT", "Trailer", [("0074", "Count of segments", "M", "n..6", {})]),
]
COVER = [
    [(60, "Invoices to Harbour Markets")],
    [(60, "An invented guide that goes with the sample of CONTRL Viewer.")],
    [(60, "Name the buyer in NAD+BY, and our order in RFF+ON.")],
]


def row_lines(row, style):
    """Each line is a list of (left, text)."""
    element, name, status, form, codes = row
    un = "M" if status == "M" else "C"
    if style == "equals":
        first = [(60, element), (100, name), (230, form), (285, status)]
        listed = [[(330, f"{code} = {meaning}")] for code, meaning in codes.items()]
    elif style == "columns":
        first = [(60, element), (100, name), (200, f"{un} {form}"), (260, f"{status} {form}")]
        listed = [[(350 - 6 * len(code), code), (362, text)] for code, text in codes.items()]
    elif style == "status first":
        first = [
            (60, status.replace("N", "X")),
            (100, element),
            (150, name),
            (450, un),
            (480, form),
        ]
        listed = [[], *([(160, code), (230, meaning)] for code, meaning in codes.items())]
    else:
        first = [(60, f"e{element}" if element.isdigit() else element), (150, name)]
        second = [(60, f"({status} {form})" if form else f"({status})")]
        listed = [[(150, f'"{code}" = {meaning}')] for code, meaning in codes.items()] or [[]]
        return [first, second + listed[0], *listed[1:]]
    return [first + (listed[0] if listed else []), *listed[1:]]


def guide_pages(style="equals", tables=TABLES):
    pages = [COVER]
    for tag, title, rows in tables:
        heading = [[(60, "Invoices to Harbour Markets")], [], [(60, tag), (100, title)], []]
        pages.append(heading + [line for row in rows for line in row_lines(row, style)])
    return pages


def as_pdf(pages=None, *, trailer="", is_turned=False):
    pages = guide_pages() if pages is None else pages
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Count {len(pages)} /Kids [{kids}] >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ]
    size, turn = "[0 0 595 842]", ""
    if is_turned:
        size, turn = "[0 0 842 595] /Rotate 90", "0 1 -1 0 842 0 cm\n"
    for lines in pages:
        stream = turn + "".join(
            f"BT /F 9 Tf {left} {790 - 13 * number} Td <{text.encode('cp1252').hex()}> Tj ET\n"
            for number, line in enumerate(lines)
            for left, text in line
        )
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox {size} /Contents {len(objects) + 2} 0 R"
            " /Resources << /Font << /F 3 0 R >> >> >>",
            f"<< /Length {len(stream)} >>\nstream\n{stream}endstream",
        ]
    text, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{each}\nendobj\n"
    count = len(objects) + 1
    end = f"trailer\n<< /Size {count} /Root 1 0 R {trailer}>>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 {count}\n{table}{end}".encode()


if __name__ == "__main__":
    SAMPLE_GUIDE.write_bytes(as_pdf())
