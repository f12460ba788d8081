"""Generated interchanges that know the byte range of each of their values."""

from dataclasses import dataclass

from hypothesis import strategies as st

ALPHABET = "ABUNHTZ019 :+?'*|^~!.-äß"
SERVICE_CHARACTERS = (":+?*'", "|^!*~", "=*?^'", ":+!|~")


@dataclass(frozen=True)
class Value:
    message: int
    segment: int
    element: int
    occurrence: int
    component: int
    text: str
    start: int
    end: int


@dataclass(frozen=True)
class Generated:
    data: bytes
    syntax: int
    is_grouped: bool
    values: list


@st.composite
def interchanges(draw, syntax=None, is_grouped=None):
    syntax = syntax or draw(st.sampled_from([3, 4]))
    is_grouped = draw(st.booleans()) if is_grouped is None else is_grouped
    component, element, release, repetition, terminator = draw(st.sampled_from(SERVICE_CHARACTERS))
    repetition = repetition if syntax == 4 else ""
    special = component + element + release + repetition + terminator
    line_end = draw(st.sampled_from(["", "\n", "\r\n"]))
    occurrences = st.lists(
        st.lists(st.text(ALPHABET, max_size=5), min_size=1, max_size=3),
        min_size=1,
        max_size=3 if repetition else 1,
    )
    segments = st.lists(st.lists(occurrences, min_size=1, max_size=3), min_size=1, max_size=3)
    messages = draw(st.lists(segments, min_size=1, max_size=3))
    own = str.maketrans({"+": element, ":": component})
    text = f"UNA{component}{element}.{release}{repetition or ' '}{terminator}{line_end}"
    values = []

    def service(segment):
        nonlocal text
        text += segment.translate(own) + terminator + line_end

    date = "20260105:0900" if syntax == 4 else "260105:0900"
    service(f"UNB+UNOC:{syntax}+ACME:ZZ+BUYER:ZZ+{date}+R1")
    if is_grouped:
        service(f"UNG+INVOIC+APP1+APP2+{date}+G1+UN+D:96A")
    for number, body in enumerate(messages, 1):
        service(f"UNH+{number}+INVOIC:D:96A:UN:EAN008")
        for position, elements in enumerate(body, 2):
            text += "XYZ"
            for e, repeats in enumerate(elements, 2):
                for o, parts in enumerate(repeats, 1):
                    for c, value in enumerate(parts, 1):
                        text += component if c > 1 else repetition if o > 1 else element
                        start = len(text)
                        text += "".join(release * (each in special) + each for each in value)
                        values.append(Value(number, position, e, o, c, value, start, len(text)))
            text += terminator + line_end
        service(f"UNT+{len(body) + 2}+{number}")
    if is_grouped:
        service(f"UNE+{len(messages)}+G1")
    service(f"UNZ+{1 if is_grouped else len(messages)}+R1")
    return Generated(text.encode("latin-1"), syntax, is_grouped, values)


_SPLINTERS = (
    *(
        b"'",
        b"+",
        b":",
        b"?",
        b"*",
        b"\n",
        b"\r\n",
        b" ",
        b"\0",
        b"\xff",
        b"\xc3",
        b"\x1b",
        b"0",
        b"99",
    ),
    *(b"UNA", b"UNA:+.? '", b"UNB+", b"UNH+", b"UNT+", b"UNZ+", b"'UNG+", b"'UNE+", b"'UNP+3+P'"),
    *(
        b"'UNO+P+1:A+1+3'",
        b"'USH+1+S'",
        b"'USD+2'",
        b"'UCI+",
        b"'UCF+G+++4'",
        b"'UCM+",
        b"'UCS+",
        b"'UCD+",
    ),
    *(b"+UNH+2", b"+4", b"+13", b"UNOW", b"UNOX", b":4", b"\xe2\x80\x99", b"'FTX+"),
)


@st.composite
def mutations(draw, original):
    data = original
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(data)))
        cut = draw(st.sampled_from([0, 0, 1, 1, 2, 4, 9, 40, len(data)]))
        added = draw(st.sampled_from((b"", *_SPLINTERS)) | st.binary(max_size=2))
        data = data[:at] + added + data[at + cut :]
    return data
