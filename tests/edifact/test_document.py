import pytest

from contrl_viewer.edifact import document as reading
from contrl_viewer.edifact.reading import interchanges, locations, scanner
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Cancelled
from tests.support import interchange, message, read


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"%PDF-1.7 UNB+UNOC:3+A+B'", "PDF"),
        (b"Rar!UNB+UNOC:3+A+B'", "RAR"),
        (b'<?xml version="1.0"?><UNB>UNOC:3</UNB>', "XML"),
        ("<INVOIC/>".encode("utf-16"), "XML"),
        (b"ISA*00*          *00*", "X12"),
        (b"STX=ANA:1+5000'", "TRADACOMS"),
        (b"UNA:+.? '\n", "only a UNA"),
        (b"We were UNABLE to process it.", "not EDIFACT"),
    ],
)
def test_what_is_not_ours_is_named(data, named):
    with pytest.raises(InputError, match=named):
        read(data)


def test_unreadable_paths_name_their_cause(tmp_path):
    with pytest.raises(InputError, match=r"gone\.edi could not be read"):
        reading.read_file(tmp_path / "gone.edi")
    with pytest.raises(InputError, match="a folder"):
        reading.read_file(tmp_path)


def test_a_file_past_the_limit_is_refused_before_it_is_read(write, monkeypatch):
    monkeypatch.setattr(locations, "MAX_FILE_SIZE", 50)
    with pytest.raises(InputError, match="too large"):
        reading.read_file(write("big.edi", interchange()))


@pytest.mark.parametrize("filler", ["A", "??", "?'"])
def test_a_segment_past_the_limit_is_refused(filler, monkeypatch):
    monkeypatch.setattr(interchanges, "MAX_SEGMENT_SIZE", 1000)
    assert read(interchange(message(f"FTX+{filler * 400}'" * 9))).interchanges
    with pytest.raises(InputError, match="a segment of more than"):
        read(interchange(message(f"FTX+{filler * 1100}'")))


@pytest.mark.parametrize("window", range(40, 60))
def test_no_tag_is_lost_at_the_edge_of_a_scan_window(window, monkeypatch):
    monkeypatch.setattr(scanner, "_WINDOW", window)
    (found,) = read(interchange(*(message(reference=str(n)) for n in range(30)))).interchanges
    assert found.references == [str(n) for n in range(30)]
    assert all(each.trailer for each in found.messages())


def test_reading_can_be_cancelled():
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        reading.read_bytes(interchange().encode(), "a", progress=cancel)
