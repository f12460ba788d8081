import pytest

from contrl_viewer.answers.reading import read_answers
from contrl_viewer.diagnose.pairing.folder_search import search_folder
from contrl_viewer.directory.library import Library
from contrl_viewer.progress import Cancelled, unwatched
from tests.intake.wrappers import FORMS, zipped
from tests.support import contrl, interchange, read


def search(folder, reference="AB42", progress=unwatched):
    return search_folder(
        folder, read_answers(read(contrl(reference=reference)), Library())[0], progress
    )


def test_the_subject_is_found_in_any_form_and_under_any_name(write, tmp_path):
    subject = interchange(reference="AB42")
    write("a/b/c/20260105.dat", interchange() + subject)
    write("wide", subject.encode("utf-16"))
    write("host.bin", subject.encode("cp500"))
    write("wrapped.txt", subject.replace("AB42", "AB\r\n42"))
    write("zeros.edi", interchange(reference="00AB42"))
    write("other-sender.edi", interchange(reference="AB42", parties="X+Y"))
    write("mention.edi", interchange().replace("A1", "AB42"))
    write("reply.edi", contrl(reference="AB42"))
    write("scan.pdf", "%PDF AB42")
    result = search(tmp_path)
    names = [hit.path.name for hit in result.hits]
    assert sorted(names[:4]) == ["20260105.dat", "host.bin", "wide", "wrapped.txt"]
    assert (names[4:], result.searched) == (["zeros.edi"], 9)


def test_other_parties_are_offered_only_for_want_of_better(write, tmp_path):
    write("other.edi", interchange(reference="AB42", parties="X+Y"))
    (hit,) = search(tmp_path).hits
    assert not hit.quality.names_same_parties


def test_base64_is_found_far_down_in_a_log(write, tmp_path):
    write("a.log", b"09:00 idle\n" * 7000 + FORMS["base64 in a log"](interchange(reference="AB42")))
    assert [hit.path.name for hit in search(tmp_path).hits] == ["a.log"]


def test_the_search_can_be_cancelled(write, tmp_path):
    def cancel(_share):
        raise Cancelled

    write("a.edi", interchange())
    with pytest.raises(Cancelled):
        search(tmp_path, progress=cancel)


def test_wrappers_are_searched_and_a_locked_one_is_counted(write, tmp_path):
    subject = interchange(reference="AB42")
    for form in ("attachment", "base64", "gzip", "JSON", "Outlook attachment", "timestamps"):
        write(form, FORMS[form](subject))
    write("run.zip", zipped({"a.edi": interchange(), "out/b.edi": subject}))
    write("cut.zip", zipped({"a.edi": subject})[:-30])
    write("other.zip", zipped({"readme": "Hello"}))
    result = search(tmp_path)
    assert (len(result.hits), result.unreadable) == (7, 1)
    assert tmp_path / "run.zip/out/b.edi" in [hit.path for hit in result.hits]


def test_linked_folders_are_searched_once(write, tmp_path):
    write("archive/z/a.edi", interchange(reference="AB42"))
    write("elsewhere/b.edi", interchange(reference="AB42"))
    links = {"archive/a": "archive/z", "archive/far": "elsewhere", "elsewhere/back": "archive"}
    try:
        for link, target in links.items():
            (tmp_path / link).symlink_to(tmp_path / target, target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    if not (tmp_path / "archive/far").is_dir():
        pytest.skip("this system makes no links")
    hits = search(tmp_path / "archive").hits
    assert [hit.path for hit in hits] == [
        tmp_path / "archive" / each for each in ("z/a.edi", "far/b.edi")
    ]
