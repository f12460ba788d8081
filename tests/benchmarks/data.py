"""The files that the benchmark measures."""

import random
from pathlib import Path

UNB = "UNA:+.? 'UNB+UNOC:3+SELLER:14+BUYER:14+260105:0900+BIG'"
INVOIC = "INVOIC:D:96A:UN"
ERRORS = 100
NAMES = ["HARBOUR STORES", "WESTGATE MARKET", "FIELD AND FORK", "NORTHQUAY FOODS LTD", "LINDEN"]
ON_A_VALUE, ON_A_GAP = "UCS+4'UCD+12+2:2'", "UCS+4+13'"


def invoice(number, is_faulty=False):
    """41 segments of valid D96A, unless the buyer's name is made too long."""
    name = "NORTHERN WHOLESALE AND TRADING COMPANY LT" if is_faulty else f"SHOP {number % 997}"
    segments = [
        f"UNH+{number}+{INVOIC}",
        f"BGM+380+{number:07}+9",
        f"DTM+137:2026{number % 12 + 1:02}{number % 28 + 1:02}:102",
        f"RFF+ON:{number * 7}",
        f"NAD+BY+{4000000000000 + number}::9++{name}",
        "NAD+SU+2000000000015::9++SELLER LTD+HULL",
        "CUX+2:EUR:4",
    ]
    for line in range(1, 7):
        quantity = (number * line) % 90 + 1
        segments += [
            f"LIN+{line}++{2000000000000 + number * 6 + line}:EN",
            "IMD+F++:::O?'HARA TEA"
            if (number + line) % 50 == 0
            else f"IMD+F++:::WALNUTS {quantity}",
            f"QTY+47:{quantity}",
            f"MOA+203:{quantity * 1.25:.2f}",
            "PRI+AAA:1.25",
        ]
    return "'".join(
        [*segments, "UNS+S", "CNT+2:6", f"MOA+86:{number % 900}.50", f"UNT+41+{number}'"]
    )


def contrl(reports):
    body = "".join(reports)
    return (
        "UNB+UNOC:3+BUYER:14+SELLER:14+260105:0905+C1'UNH+1+CONTRL:D:3:UN'"
        f"UCI+BIG+SELLER:14+BUYER:14+7'{body}UNT+{body.count(chr(39)) + 3}+1'UNZ+1+C1'"
    )


def rejection(number, segment=5):
    return f"UCM+{number}+{INVOIC}+4'UCS+{segment}'UCD+39+5:1'"


def invoices(count, errors=ERRORS):
    faulty = range(count // errors, count + 1, count // errors)[:errors]
    text = "".join(invoice(number, number in faulty) for number in range(1, count + 1))
    return f"{UNB}{text}UNZ+{count}+BIG'", contrl(map(rejection, faulty))


def varied(count, report, every=1):
    """No two invoices alike, and all sound: our check cannot confirm what the partner reports."""
    chance, texts = random.Random(1), []
    for number in range(1, count + 1):
        rows = [f"UNH+{number}+{INVOIC}", f"BGM+380+N{number}+9", "DTM+137:20260302:102"]
        rows += [
            f"RFF+ON:{chance.randint(1, 10**6)}",
            f"NAD+BY+4099000000024::9++{chance.choice(NAMES)}",
        ]
        rows += ["NAD+SU+4099000000017::9"]
        for line in range(1, chance.randint(2, 9)):
            rows += [
                f"LIN+{line}++{chance.randrange(10**12, 10**13)}:EN",
                f"QTY+47:{chance.randint(1, 500)}",
            ]
        rows += ["UNS+S", f"MOA+86:{chance.randint(1, 9999)}.50"]
        texts += (f"{row}'" for row in [*rows, f"UNT+{len(rows) + 1}+{number}"])
    reports = (f"UCM+{number}+{INVOIC}+4'{report}" for number in range(1, count + 1, every))
    return f"{UNB}{''.join(texts)}UNZ+{count}+BIG'", contrl(reports)


def one_message(body, segments):
    return (
        f"{UNB}UNH+1+{INVOIC}'BGM+380+1+9'DTM+137:20260105:102'"
        f"{body}UNT+{segments + 4}+1'UNZ+1+BIG'"
    )


def long_message():
    lines = "".join(f"LIN+{n}'QTY+47:{n % 90}'MOA+203:{n % 700}'" for n in range(333_330))
    body = f"{lines}LIN+1'QTY+47:1'NAD+BY+++{'X' * 41}'UNS+S'MOA+86:1'"
    return one_message(body, 999_995), contrl([rejection(1, 999_996)])


def wrapped():
    subject, reply = invoices(125_000)
    return "\r\n".join(subject[at : at + 80] for at in range(0, len(subject), 80)), reply


def with_object():
    blob = "".join(map(chr, range(256))) * (20_000_000 // 256)
    package = f"UNO+P1+1:DOC+13:PDF+{len(blob)}'{blob}UNP+{len(blob)}+P1'"
    header = UNB.replace("UNOC:3", "UNOC:4").replace("260105", "20260105")
    return f"{header}{package}{invoice(1, True)}UNZ+2+BIG'", contrl([rejection(1)])


def huge_segment():
    return one_message(f"NAD+BY+++{'WORD ' * 200_000}'UNS+S'MOA+86:1'", 3), contrl(
        [rejection(1, 4)]
    )


SHAPES = {
    "12,500 invoices": lambda: invoices(12_500),
    "125,000 invoices": lambda: invoices(125_000),
    "one message of 999,999 segments": long_message,
    "20,000 rejections on a value": lambda: varied(20_000, ON_A_VALUE),
    "20,000 rejections on a gap": lambda: varied(20_000, ON_A_GAP),
    "20,000 rejections on a value, and as many accepted": lambda: varied(40_000, ON_A_VALUE, 2),
    "20,000 rejections that our check confirms": lambda: invoices(20_000, 20_000),
    "125,000 invoices wrapped at 80": wrapped,
    "a 20 MB object": with_object,
    "a 1 MB segment": huge_segment,
}


def paths_of(shape, folder):
    number = list(SHAPES).index(shape)
    return Path(folder, f"{number}-subject.edi"), Path(folder, f"{number}-contrl.edi")


def write_all(folder):
    for shape, make in SHAPES.items():
        for path, text in zip(paths_of(shape, folder), make(), strict=True):
            path.write_bytes(text.encode("latin-1"))
