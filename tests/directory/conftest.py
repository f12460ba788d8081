import pytest

from contrl_viewer.directory.library import Library
from tests.directory.small_guide import as_xml


@pytest.fixture
def guided(write):
    library = Library()
    library.import_guide(write("guide.xml", as_xml()))
    return library
