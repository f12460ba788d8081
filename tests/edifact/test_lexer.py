from hypothesis import given
from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Keyword, Name, Punctuation, String, Text

from contrl_viewer.edifact.lexer import EdifactLexer
from tests import generated
from tests.support import interchange


def tokens(text):
    return [(token, part) for _at, token, part in EdifactLexer().get_tokens_unprocessed(text)]


def test_it_is_registered_with_pygments():
    assert isinstance(get_lexer_by_name("edifact"), EdifactLexer)


def test_it_honours_the_files_own_service_characters():
    found = tokens("UNA|^.! ~UNH^1^X~FTX^a+b'c!~🙂|d~")
    assert found[:2] == [(Comment.Preproc, "UNA|^.! ~"), (Keyword, "UNH")]
    assert found[-8:] == [
        (Name.Tag, "FTX"), (Punctuation, "^"), (Text, "a+b'c"), (String.Escape, "!~"),
        (Text, "🙂"), (Punctuation, "|"), (Text, "d"), (Punctuation, "~"),
    ]  # fmt: skip


@given(generated.mutations(interchange().encode()))
def test_the_tokens_add_up_to_the_text(data):
    text = data.decode("latin-1")
    assert "".join(part for _token, part in tokens(text)) == text
