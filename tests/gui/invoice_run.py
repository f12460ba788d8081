"""300 invoices, of which 200 are rejected for a long name and one for a letter in a quantity."""

from tests.support import contrl, interchange, message, rejection

NAMES = ("NORTHERN WHOLESALE AND TRADING COMPANY LT", "SOUTHERN COOPERATIVE GROCERS ASSOCIATION")
ODD_ONE = 150
UNSEEN = (7, 8)  # these also have a currency that is too long, which the partner does not report


def invoice(number):
    name = ("CORNER SHOP", *NAMES)[number % 3]
    return message(
        f"BGM+380+26-{number:04}+9'DTM+137:202601{number % 28 + 1:02}:102'"
        f"NAD+BY+++{name}+QUAY {number}+ROTTERDAM++3011 AA+NL'"
        f"CUX+2:{'EURO' if number in UNSEEN else 'EUR'}:4'"
        f"LIN+1'QTY+47:{'1O' if number == ODD_ONE else '10'}'UNS+S'MOA+86:18'",
        str(number),
    )


def invoice_run():
    numbers = range(1, 301)
    reports = (
        rejection("UCS+7'UCD+37+2:2'" if n == ODD_ONE else "UCS+4'UCD+39+5:1'", str(n))
        for n in numbers
        if n % 3 or n == ODD_ONE
    )
    return interchange(*map(invoice, numbers)), contrl("".join(reports))
