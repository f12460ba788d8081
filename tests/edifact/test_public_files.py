"""Files from other projects, against pydifact as an independent reader."""

import re

import pytest

from contrl_viewer.edifact.document import read_file
from contrl_viewer.errors import InputError
from tests.support import REFERENCE, flattened, pydifact_segments, reference_file, segments_of

PUBLIC_FILES = sorted(path.name for path in (REFERENCE / "public-files").glob("*--*")) or ["any"]


def without_object(text):
    return re.sub(r"(?s)(:14:1:A').*(UNP\+)", r"\1\2", text)


def unwrapped(text):
    return text.replace("\n", "")


# pydifact gives up on these. With the named fault mended for it, it must agree with us.
MENDS = {
    "glasdam--BIN01_5.edi": without_object,
    "glasdam--XBIN_hello_World.edi": without_object,
    "indice-co--edifact.D01B.IFCSUM.NewLines.EDI": lambda text: text.replace("\n", "'"),
    "indice-co--Apperak_edi_out_issue235.edi": lambda text: text.replace("UNB++", "UNB+X:1+"),
    "nhsconnect--close-quarter-notification-other-transactions.edifact.dat": lambda text: (
        text + "'"
    ),
    "sapstern--UTILMD_NL.edi": lambda text: text.replace("\\r\\n", ""),
    "sapstern--UTILMD_Result.edi": lambda text: text.removeprefix("UNA+:+.?*'"),
    "smooks--unedifact-msg-02.edi": lambda text: re.sub(r"\n([AB])\1+@", r"\nTAG@", text),
    "smooks--unedifact-msg-05.edi": lambda text: text.replace("BBBB", "TAG"),
    "xlate--wrapped_invoic_d97b.edi": unwrapped,
    "xlate--wrapped_invoic_d97b_una.edi": unwrapped,
}


@pytest.mark.parametrize("name", PUBLIC_FILES)
def test_we_read_what_pydifact_reads(name):
    path = reference_file(f"public-files/{name}")
    if name == "Apfelfrisch--custom-una.txt":
        with pytest.raises(InputError, match="only a UNA"):
            read_file(path)
        return
    document = read_file(path)
    ours = segments_of(document)
    if name == "ballerina-platform--message.edi":
        # Its UNA makes "~" the repetition separator and the line feed the terminator.
        assert [values[0][0][0] for values in ours] == ["IGN", "HDR", *["ITM"] * 5, "UNZ"]
        return
    for values in ours:
        values[0] = [["TAG"]] if len(values[0][0][0]) != 3 else values[0]
        if values[:2] == [[["UNB"]], [[""]]]:
            values[1] = [["X", "1"]]
        if name == "smooks--paxlst.txt":  # syntax 4, whose repetitions pydifact takes for data
            values[:] = [["*".join(map(":".join, element)).split(":")] for element in values]
    data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    text = data.decode(document.interchanges[0].tokenizer.codec, "replace")
    assert [*map(flattened, ours)] == pydifact_segments(MENDS.get(name, str)(text))
