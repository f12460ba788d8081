"""Folders of sent files and answers, for the tests and the benchmark of the overview."""

from datetime import datetime, timedelta
from random import Random

from tests.support import INVOIC, message

WE, SHOP, MARKET = "ACME", "SHOP", "MARKET"
MONDAY = datetime(2026, 3, 2, 8)


def envelope(sender, recipient, minute, reference, messages, rest=""):
    time = f"{MONDAY + timedelta(minutes=minute):%y%m%d:%H%M}" if minute is not None else ""
    header = f"UNB+UNOC:3+{sender}:ZZ+{recipient}:ZZ+{time}+{reference}{rest}'"
    return f"{header}{''.join(messages)}UNZ+{len(messages)}+{reference}'"


def invoices(reference, numbers, minute, to=SHOP, *, asks=True, body="RFF+ON:77'", kind=380):
    messages = [
        message(f"BGM+{kind}+{number}+9'DTM+137:20260302:102'{body}UNS+S'", str(count))
        for count, number in enumerate(numbers.split(), 1)
    ]
    return envelope(WE, to, minute, reference, messages, "++++1" * asks)


def verdict(reference, minute, by=SHOP, *, action="7", rejects=()):
    reports = "".join(f"UCM+{each}+{INVOIC}+4'" for each in rejects)
    body = message(f"UCI+{reference}+{WE}:ZZ+{by}:ZZ+{action}'{reports}", "1", "CONTRL:D:3:UN")
    return envelope(by, WE, minute, f"C{minute}", [body])


def objection(number, minute, by=SHOP):
    """An APERAK, which names only the document."""
    body = f"BGM+305+K1+27'RFF+IV:{number}'ERC+210::92'FTX+AAO+++Unknown order'"
    return envelope(by, WE, minute, f"K{minute}", [message(body, "1", "APERAK:D:01B:UN")])


class Desk:
    def __init__(self, root):
        self.sent, self.received = self.folders = root / "sent", root / "received"
        self._count = self.minute = 0
        for each in self.folders:
            each.mkdir(parents=True, exist_ok=True)

    def put(self, folder, content, name=""):
        self._count += 1
        path = folder / (name or f"{self._count:06}.edi")
        path.write_bytes(content if isinstance(content, bytes) else content.encode("latin-1"))
        return path

    def tick(self):
        self.minute += 5
        return self.minute

    def send(self, reference, numbers, to=SHOP, **how):
        return self.put(self.sent, invoices(reference, numbers, self.tick(), to, **how))

    def answer(self, reference, by=SHOP, **how):
        return self.put(self.received, verdict(reference, self.tick(), by, **how))

    def object_to(self, number, by=SHOP):
        return self.put(self.received, objection(number, self.tick(), by))

    def exchange(self, reference, numbers, to=SHOP, **how):
        return self.send(reference, numbers, to), self.answer(reference, to, **how)

    def fill(self, count, reference="F{}".format):
        """Ordinary traffic, of which one interchange in 50 is rejected."""
        random = Random(0)
        for n in range(count):
            numbers = " ".join(f"{n}-{each}" for each in range(random.choice([1, 1, 1, 2, 5])))
            lines = "".join(
                f"LIN+{line}++{random.randrange(10**12, 10**13)}:EN'QTY+47:{line * 12}'"
                for line in range(1, random.randrange(2, 10))
            )
            to = random.choice([SHOP, MARKET])
            parties = f"RFF+ON:{n}'NAD+BY+{to}::9++HARBOUR MARKETS'NAD+SU+{WE}::9'"
            self.send(reference(n), numbers, to, body=parties + lines)
            self.answer(reference(n), to, action="4+18" if n % 50 == 0 else "7")
