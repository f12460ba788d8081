"""An invented guide, written in the Word and XML formats of BDEW's."""

import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape, quoteattr

IDENTIFIER = "PARCEL:D:18A:UN:1.0a"


@dataclass
class Element:
    id: str
    name: str
    status: str
    format: str = ""
    codes: dict = field(default_factory=dict)
    components: tuple = ()


@dataclass
class Part:
    """A segment, or a group if it has no example."""

    position: str
    tag: str
    name: str
    status: str
    repeats: int
    inside: list
    example: str = ""


def composite(element_id, name, status, *components):
    return Element(element_id, name, status, components=components)


def coded(element_id, name, *codes, status="M"):
    return Element(element_id, name, status, "an..6", {code: f"Means {code}" for code in codes})


def party(name, qualifier):
    elements = [
        coded("3035", "Role", qualifier),
        composite(
            "C082",
            "Party",
            "R",
            Element("3039", "Party number", "M", "n..5"),
            Element("1131", "List", "N"),
            coded("3055", "Issuer", "9", "293", status="R"),
        ),
        Element("3164", "Town", "O", "an..9"),
    ]
    return Part("0050", "NAD", name, "M", 1, elements, f"NAD+{qualifier}+123::9'")


def reference(name, status, repeats, qualifier, value, example):
    elements = [composite("C506", "Reference", "M", coded("1153", "Kind", qualifier), value)]
    return Part("0090", "RFF", name, status, repeats, elements, f"RFF+{qualifier}:{example}'")


def parcel(name, qualifier, *inside):
    elements = [Element("1082", "Line", "N"), coded("1229", "Size", qualifier, status="R")]
    trigger = Part("0080", "LIN", name, "M", 1, elements, f"LIN++{qualifier}'")
    return Part("0070", "SG3", name, "D", 999, [trigger, *inside])


def structure():
    ids = ("0065", "0052", "0054", "0051", "0057")
    kind = [coded(n, f"Part {n}", code) for n, code in zip(ids, IDENTIFIER.split(":"), strict=True)]
    number = Element("0062", "Message number", "M", "an..14")
    header = [number, composite("S009", "Kind of message", "M", *kind)]
    date = composite(
        "C507",
        "Moment",
        "M",
        coded("2005", "Occasion", "137"),
        Element("2380", "Time of dispatch", "R", "an..35"),
        Element("2379", "Notation", "R", "an..3", {"303": "With the time zone"}),
    )
    contact = [Element("3139", "Desk", "R", "an..3")]
    seal = Element("1154", "Seal number", "R", "n3")
    return [
        Part("0010", "UNH", "Head", "M", 1, header, f"UNH+1+{IDENTIFIER}'"),
        Part("0030", "DTM", "Dispatch", "M", 1, [date], "DTM+137:202601050800?+00:303'"),
        Part(
            *("0040", "SG1", "Shipper", "R", 1),
            [party("Shipper", "MS"), Part("0060", "CTA", "Contact", "D", 1, contact, "CTA+IC'")],
        ),
        Part("0040", "SG1", "Receiver", "R", 1, [party("Receiver", "MR")]),
        parcel(
            *("Small parcel", "Z01"),
            reference("Seal", "R", 1, "Z11", seal, "123"),
            reference("Label", "O", 2, "Z12", Element("1154", "Label text", "R", "an..8"), "UP"),
        ),
        parcel(
            *("Large parcel", "Z02"),
            # These two share their qualifier, and differ in their second code.
            reference("Pallet", "R", 1, "Z11", coded("1154", "Carrier", "EURO"), "EURO"),
            reference("Crate", "D", 1, "Z11", coded("1154", "Carrier", "WOOD"), "WOOD"),
        ),
        Part(
            "0100",
            "UNT",
            "End",
            "M",
            1,
            [Element("0074", "Count", "M", "n..6"), number],
            "UNT+9+1'",
        ),
    ]


def as_xml(parts=None):
    def node(tag, inside, **attributes):
        written = "".join(f" {name}={quoteattr(str(value))}" for name, value in attributes.items())
        return f"<{tag}{written}>{''.join(inside)}</{tag}>"

    def element(each):
        codes = [node("Code", code, Name=name) for code, name in each.codes.items()]
        return node(
            f"{'C' if each.components else 'D'}_{each.id}",
            [*map(element, each.components), *codes, node("Code", "")],
            Name=each.name,
            Status_Specification=each.status,
            Format_Specification=each.format,
        )

    def part(each):
        return node(
            f"{'S' if each.example else 'G'}_{each.tag}",
            map(element if each.example else part, each.inside),
            Name=each.name,
            Counter=each.position,
            Status_Specification=each.status,
            MaxRep_Specification=each.repeats,
            Example=each.example,
        )

    inside = map(part, parts or structure())
    return node("M_PARCEL", inside, Veroeffentlichungsdatum="05.01.2026").encode()


def lines(*texts, indent=64):
    stops = f'<w:pPr><w:tabs><w:tab w:pos="9"/></w:tabs><w:ind w:left="{indent}"/></w:pPr>'
    runs = (escape(text).replace("\t", "</w:t><w:tab/><w:t>") for text in texts)
    return "".join(f"<w:p>{stops}<w:r><w:t>{run}</w:t></w:r></w:p>" for run in runs)


def row(*cells):
    cells = (cell if cell.startswith("<") else lines(cell) for cell in cells)
    return "<w:tr>" + "".join(f"<w:tc>{cell}</w:tc>" for cell in cells) + "</w:tr>"


def word_xml(parts=None):
    """Names and meanings wrap after each word, and each list of codes runs on to another row."""

    def code_lines(code, meaning):
        first, *others = meaning.split()
        return lines(f"\t{code}\t{first}", indent=0) + lines(*others, indent=912)

    def element_rows(each, indent):
        first, *later = [code_lines(*pair) for pair in each.codes.items()] or [""]
        usage = "C", each.format, f"\t{each.status}", each.format
        names, remark = lines(*each.name.split()), lines("A remark.")
        yield row(lines(each.id, indent=indent), names, *usage, remark + first)
        yield from (row(*[""] * 6, codes) for codes in later)
        for component in each.components:
            yield from element_rows(component, 144)

    table, layouts = [row("Status\tMaxWdh")], []

    def add(parts, level, is_group):
        for index, each in enumerate(parts):
            own = level if is_group and index == 0 else level + 1
            number = f"\t{len(layouts) + 1}" if each.example else ""
            start = f"\t{each.position}{number}\t{each.tag}"
            table.append(
                row("", f"{start}\tC\t{each.status}\t9\t{each.repeats}\t{own}\t{each.name}")
            )
            if not each.example:
                add(each.inside, own, True)
                continue
            rows = [row(start, f"C\t9\t{each.status}\t{each.repeats}\t{own}", each.name)]
            rows += [row("Bez", "Name", "St", "Format", "St", "Format", "Use")]
            for element in each.inside:
                rows += element_rows(element, 64 if element.components else 80)
            example = lines(each.example[:6], each.example[6:], "It's only an example.")
            layouts.append("".join([*rows, row("Bemerkung:"), row("Beispiel:"), row(example)]))

    add(parts or structure(), 0, False)
    tables = [row("Publikationsdatum:\t05.01.2026"), "".join(table), *layouts]
    return "".join(f"<w:tbl>{each}</w:tbl>" for each in tables)


def as_word(body=None):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        document = f'<w:document xmlns:w="urn:w"><w:body>{body or word_xml()}</w:body></w:document>'
        archive.writestr("word/document.xml", document)
    return buffer.getvalue()
