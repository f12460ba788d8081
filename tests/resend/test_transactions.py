import pytest

from tests.support import interchange, message

SEVERAL = interchange(
    message("BGM+E01+UM-1'IDE+24+VG-01'STS+7++E03'IDE+24+VG-02'STS+7++E03'", "1", "UTILMD:D:11A:UN")
)


def aperak(*transactions, error="ERC+Z39'", qualifier="TN"):
    named = [f"RFF+{qualifier}:{each}'" for each in transactions] or [""]
    body = "BGM+313+K1'RFF+ACE:R1'" + "".join(f"{error}RFF+AGO:UM-1'{each}" for each in named)
    text = interchange(message(body, "1", "APERAK:D:07B:UN:2.1i"), reference="AP1")
    return text.replace("ACME:ZZ+BUYER:ZZ", "BUYER:ZZ+ACME:ZZ")


@pytest.mark.parametrize(
    ("answer", "warns"),
    [
        (aperak("VG-02"), True),
        (aperak("VG-02", qualifier="ACW"), True),
        (aperak("VG-02", error=""), True),
        (aperak("VG-01", "VG-02"), False),
        (aperak(), False),
    ],
    ids=["one", "by another qualifier", "without an error", "all", "the message"],
)
def test_the_command_warns_of_transactions_that_may_have_been_taken(
    run, write, tmp_path, answer, warns
):
    files = write("sent.edi", SEVERAL), write("aperak.edi", answer)
    result = run("resend", *files, "--output", tmp_path / "new.edi")
    assert result.out.startswith("Wrote")
    assert ("may have taken transaction VG-01 already" in result.out) == warns
