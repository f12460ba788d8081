import io
import zipfile

import pytest

from contrl_viewer.directory.downloads import archive_address, downloaded
from tests.small_directory import PARTS, zipped


@pytest.mark.parametrize(
    ("release", "address"),
    [
        ("D93A", "unece.org/DAM/trade/untdid/d93/d93a.zip"),
        ("D10B", "unece.org/DAM/trade/untdid/d10b/d10b.zip"),
        ("D20A", "www.unece.org/fileadmin/DAM/trade/untdid/d20a/d20a.zip"),
        ("D20B", "service.unece.org/trade/untdid/d20b/d20b.zip"),
        ("S93A", "unece.org/trade/uncefact/unedifact/download"),
    ],
)
def test_the_address_of_an_archive(release, address):
    assert archive_address(release) == f"https://{address}"


def test_only_a_whole_archive_of_the_release_counts(write, tmp_path):
    outer = io.BytesIO()
    with zipfile.ZipFile(outer, "w") as archive:
        archive.writestr("inner.zip", zipped(PARTS))
        archive.writestr("rest", "x" * 500)
    whole = outer.getvalue()
    write("d01b.zip", whole)
    write("d96a.zip.crdownload", whole).rename(tmp_path / "D96A.ZIP.part")
    for content in (b"", b"<html>Forbidden</html>", whole[:-400]):
        write("d96a(1).zip", content)
        assert downloaded(tmp_path, ["D96A"]) is None
    path = write("D96A.ZIP", whole)
    assert downloaded(tmp_path, ["D96A"]) is None
    (tmp_path / "D96A.ZIP.part").unlink()
    assert downloaded(tmp_path, ["D96A"]) == path
    assert downloaded(tmp_path / "gone", ["D96A"]) is None
