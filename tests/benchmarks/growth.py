"""Files whose references repeat, which a careless lookup makes quadratic."""

from tests.benchmarks.data import UNB, contrl, invoice, rejection

PARTIES = "APP1+APP2"


def grouped(count, name):
    """Each group holds one faulty message with the reference 1."""
    names, faulty = [name(number) for number in range(count)], invoice(1, is_faulty=True)
    groups = (
        f"UNG+INVOIC+{PARTIES}+260105:0900+{each}+UN+D:96A'{faulty}UNE+1+{each}'" for each in names
    )
    reports = (f"UCF+{each}+{PARTIES}+7'{rejection(1)}" for each in names)
    return f"{UNB}{''.join(groups)}UNZ+{count}+BIG'", contrl(reports)


def interchanges(count):
    numbers = range(1, count + 1)
    subject = "".join(f"{UNB}{invoice(each, is_faulty=True)}UNZ+1+BIG'" for each in numbers)
    return subject, "".join(contrl([rejection(each)]) for each in numbers)


SHAPES = {
    "message 1 in every group": lambda count: grouped(count, "G{}".format),
    "groups of one reference": lambda count: grouped(count, lambda _number: "G1"),
    "interchanges of one reference": interchanges,
}
