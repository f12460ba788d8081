import pytest

from contrl_viewer.contrl.reader import read_contrls
from contrl_viewer.diagnose.pairing.folder_search import search_folder
from contrl_viewer.progress import Cancelled, unwatched
from tests.support import contrl, interchange, read


def search(folder, reference="AB42", progress=unwatched):
    return search_folder(folder, read_contrls(read(contrl(reference=reference)))[0], progress)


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
    assert not hit.likeness.names_same_parties


def test_the_search_can_be_cancelled(write, tmp_path):
    def cancel(_share):
        raise Cancelled

    write("a.edi", interchange())
    with pytest.raises(Cancelled):
        search(tmp_path, progress=cancel)
