"""What the commands make of their paths."""

import pytest

from contrl_viewer.cli.inputs import read_case, read_subject
from contrl_viewer.edifact.reading import locations
from contrl_viewer.errors import InputError
from tests.intake.wrappers import CONTRL, SUBJECT, mail, sent, with_password, zipped

BOTH = {"order.edi": sent(SUBJECT), "reply.edi": sent(CONTRL)}
OTHERS = {
    f"{name}2.edi": data.replace(b"R1", b"R2")
    for name, data in zip("ab", BOTH.values(), strict=True)
}


def names(*paths, encoding=None):
    subject, answers = read_case(list(paths), encoding)
    return [each and each.name for each in (subject, *answers)]


def test_one_mail_holds_both_and_what_it_quotes_is_no_third_file(write):
    path = write("m.eml", mail("We get UCS+5'UCD+39+5:1' here.", BOTH))
    assert names(path) == ["order.edi in m.eml", "reply.edi in m.eml"]
    assert read_subject(path).origin == "order.edi in m.eml"


def test_segments_quoted_in_a_mail_apply_to_its_attachment(write):
    path = write("m.eml", mail("We get UCS+5'UCD+39+5:1' here.", {"a": sent(SUBJECT)}))
    assert names(path) == ["a in m.eml", "text in m.eml"]


def test_a_file_picks_its_counterpart_among_many(write):
    archive = write("run.zip", zipped(BOTH | OTHERS))
    assert names(archive, write("c", CONTRL)) == ["order.edi in run.zip", "c"]
    changed = write("s", SUBJECT.replace("P1", "P2"))
    assert names(changed, archive) == ["s", "reply.edi in run.zip"]


def test_a_file_that_two_wrappers_hold_is_no_choice(write):
    paths = write("a.zip", zipped(BOTH)), write("b.eml", mail("", BOTH))
    assert names(*paths) == ["order.edi in a.zip", "reply.edi in a.zip"]


def test_several_pairs_are_listed_by_paths_that_work(write):
    archive = write("run.zip", zipped(BOTH | OTHERS))
    with pytest.raises(InputError, match="2 pairs") as refusal:
        names(archive)
    paths = [archive / "a2.edi", archive / "b2.edi"]
    assert "“{}” with “{}”".format(*paths) in str(refusal.value)
    assert names(*paths) == ["a2.edi in run.zip", "b2.edi in run.zip"]
    with pytest.raises(InputError, match=r"Name one.*order\.edi.*a2\.edi"):
        read_subject(archive)


def test_a_part_that_cannot_be_read_is_named(write):
    path = write("m", mail("", {"a": sent(SUBJECT), "z": with_password(zipped({"c": CONTRL}))}))
    with pytest.raises(InputError, match=r"is no CONTRL.*password"):
        names(path)
    assert "password" in read_subject(path).notes[-1]


def test_explain_names_a_document_beside_the_contrl(write, run):
    path = write("m", mail(CONTRL, {"Result.pdf": b"%PDF-1.4"}))
    assert "Not read: Result.pdf" in " ".join(run("explain", write("s", SUBJECT), path).out.split())


@pytest.mark.parametrize("order", [1, -1])
def test_the_encoding_is_the_subjects_which_is_read_once(order, write, monkeypatch):
    paths, loaded, load = (
        [write("s", SUBJECT.encode("cp850")), write("c", CONTRL)],
        [],
        locations.load,
    )
    monkeypatch.setattr(locations, "load", lambda path: loaded.append(path.name) or load(path))
    subject, (contrl_file,) = read_case(paths[::order], "cp850")
    assert (subject.encoding, contrl_file.encoding, loaded) == ("cp850", None, ["c", "s"])
