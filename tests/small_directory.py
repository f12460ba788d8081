"""An invented directory in the layout of the official ones."""

import io
import zipfile

RULE = "\n" + "─" * 70 + "\n"

PARTS = {
    "EDED.99C": RULE
    + "     1111  Sort of thing   [C]\n\n     Desc: A sort.\n\n     Repr: an..3\n"
    + RULE
    + "+    2222  Size of thing   [B]\n\n     Desc: A size.\n\n     Repr: n..5\n",
    "EDCD.99C": RULE + "       C111 THING\n\n       Desc: A thing.\n\n"
    "010    1111  Sort of thing with a name that\n             runs on       M      an..3\n"
    "020    2222  Size of thing                 C      n..5\n",
    "EDSD.99C": RULE + "       AAA  FIRST\n\n       Function: To be first.\n\n"
    "010    C111 THING                          M    2\n"
    "       1111  Sort of thing                 M      an..3\n"
    "       2222  Size of thing                 C      n..5\n"
    + RULE
    + "X      BBB  SECOND\n\n010    2222 SIZE OF THING                  C    1 n..5\n",
    "UNCL.99C": RULE
    + "     1111  Sort of thing   [C]\n\n     Desc: A sort.\n\n     Repr: an..3\n\n"
    "     A     First code\n              Its description.\n\n"
    "+    B2    Second code with a name that\n           runs on\n "
    "             Its description.\n\n"
    "           Note:\n              1. A note.\n",
    "TESTER_D.99C": "Pos    Tag Name                  S   R\n\n"
    "0010   UNH Message header        M   1\n"
    "0020       ───── Segment group 1  ───── M   9──────┐\n"
    "0030   AAA First                 M   1             │\n"
    "0040       ───── Segment group 2  ───── C   2─────┐│\n"
    "0050 X BBB Second                M   1────────────┴┘\n"
    "0060   UNT Message trailer       M   1\n",
}


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text.replace("\n", "\r\n").encode("cp437"))
    return buffer.getvalue()
