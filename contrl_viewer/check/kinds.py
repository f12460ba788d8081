"""Every kind of fault that our check knows, with its code and its words."""

from typing import Any

from contrl_viewer.check.fault import Code, FaultKind


def _warning(code: Code, words: str, **options: Any) -> FaultKind:
    return FaultKind(code, words, is_warning=True, **options)


def _remark(words: str, advice: str = "") -> FaultKind:
    return FaultKind(Code.UNSPECIFIED, words, advice=advice)


def _notation(words: str) -> FaultKind:
    code = Code.DECIMAL_NOTATION
    return FaultKind(code, words, code_in_4=Code.INVALID_VALUE, also=(code,))


# The file and its envelopes

BYTE_ORDER_MARK = _warning(
    Code.INVALID_CHARACTER,
    "The file starts with a byte order mark: three invisible bytes that EDIFACT does not allow.",
    also=(
        Code.SYNTAX_NOT_SUPPORTED,
        Code.BAD_ADVICE,
        Code.INVALID_SERVICE_CHARACTER,
        Code.OUTSIDE_MESSAGE,
    ),
    title="Byte order mark at the start",
    advice="Save the file without a byte order mark.",
)
TEXT_OUTSIDE = _warning(
    Code.OUTSIDE_MESSAGE,
    "The file has {size:count byte} of other data {side} the interchange.",
    also=(Code.INVALID_CHARACTER, Code.MISPLACED),
    title="Data outside the interchange",
    advice="Send the interchange alone.",
)
PADDED_SEGMENTS = _warning(
    Code.INVALID_CHARACTER,
    "Padding follows this segment, and perhaps later ones.",
    also=(Code.OUTSIDE_MESSAGE, Code.MISPLACED),
    title="Padding between the segments",
    advice="Write nothing between the segments.",
)
LINE_BREAK = _warning(
    Code.INVALID_CHARACTER,
    "A line break stands inside this segment, and perhaps inside later ones.",
)
UNANNOUNCED_SEPARATORS = FaultKind(
    Code.INVALID_SERVICE_CHARACTER, "{place.interchange.opening.guess}"
)
OTHER_ENCODING = _warning(Code.INVALID_CHARACTER, "{place.interchange.encoding_conflict}")
UNUSABLE_ADVICE = FaultKind(
    Code.BAD_ADVICE, "The UNA is not usable. {place.interchange.opening.advice_fault}"
)
TWO_JOBS = FaultKind(Code.BAD_ADVICE, "The UNA gives {character:quoted} two jobs.")
ADVISED_MARK = FaultKind(
    Code.BAD_ADVICE,
    "The UNA names {character:quoted} as the decimal mark, which must be “.” or “,”.",
)
ADVISED_REPETITION = _warning(
    Code.BAD_ADVICE,
    "The fifth character of the UNA is {character:quoted}; before syntax 4 it is a space.",
)
UNKNOWN_CHARSET = FaultKind(
    Code.SYNTAX_NOT_SUPPORTED,
    "There is no character set {value:quoted}. The usual one is UNOC.",
    code_in_4=Code.CHARACTER_SET_NOT_SUPPORTED,
)
UNKNOWN_SYNTAX = FaultKind(
    Code.SYNTAX_NOT_SUPPORTED, "There is no syntax version {value:quoted}; it is 1 to 4."
)
TEST_INDICATOR = FaultKind(
    Code.INVALID_VALUE,
    "Test indicator (0035) must be {allowed} for a test, and is otherwise left out.",
)
GROUPS_MIXED = FaultKind(
    Code.GROUPS_MIXED, "The interchange has groups, and {count:count message} outside them."
)
EMPTY = FaultKind(Code.EMPTY, "{place.owner_name} holds no message.")
OUTSIDE_MESSAGE = FaultKind(
    Code.OUTSIDE_MESSAGE, "Segment “{place.shown_tag}” stands outside any message."
)
MORE_OUTSIDE = _remark("It is followed by {count:count more_segment}.")
OTHER_TYPE_ANNOUNCED = FaultKind(
    Code.INVALID_VALUE, "The UNG announces {wanted:quoted}, but the group holds {value:quoted}."
)
OTHER_TYPE = FaultKind(
    Code.MIXED_TYPES, "This message is of type {value:quoted}, in a group for {wanted:quoted}."
)
NO_ENVELOPE = FaultKind(Code.MISSING, "{place.owner_name} has no {role} ({place.tag}).")
UNTERMINATED = FaultKind(
    Code.INVALID_SERVICE_CHARACTER,
    "The {place.tag} has no terminator: it must end with "
    "“{place.interchange.characters.terminator}”.",
)
WRONG_COUNT = FaultKind(
    Code.WRONG_COUNT, "The {place.tag} states {stated:count {noun}}, but {owner} has {count:,}."
)
NO_COUNT = FaultKind(
    Code.WRONG_COUNT, "The {place.tag} states {value:quoted} {noun}s, but a count is plain digits."
)
TRUE_COUNT = _remark("{owner} has {count:,}.")
REFERENCES_DIFFER = FaultKind(
    Code.REFERENCES_DIFFER,
    "The {header} has the reference {wanted:quoted}, but the {place.tag} has {value:quoted}.",
)
DUPLICATE = FaultKind(
    Code.DUPLICATE, "{place.owner_name} has the same reference as an earlier one in this file."
)
UNOPENED = FaultKind(Code.MISPLACED, "This {place.tag} has no {header} before it.")
UNCLOSED = FaultKind(
    Code.MISSING, "The {header} with the reference {value:quoted} has no {place.tag}."
)

# Tags, terminators and the order of segments

_RELEASE_IT = "Put the release character before each separator that is meant as text."
EMPTY_SEGMENT = FaultKind(
    Code.MISPLACED,
    "This segment is empty: two “{place.interchange.characters.terminator}” stand in a row.",
)
NO_TAG = FaultKind(Code.MISPLACED, "This segment has no tag.")
BAD_TAG = FaultKind(
    Code.MISPLACED, "{piece} is not a segment tag. A tag has three capital letters."
)
SMALL_TAG = FaultKind(Code.MISPLACED, "{piece} is not a segment tag. A tag is written in capitals.")
_SPLIT = (
    "{piece} is not a segment. It looks like the rest of the one before, which a "
    "“{place.interchange.characters.terminator}” in a value ended too early."
)
SPLIT_OFF = FaultKind(Code.MISPLACED, _SPLIT, advice=_RELEASE_IT)
SPLIT_OFF_ENVELOPE = FaultKind(Code.OUTSIDE_MESSAGE, _SPLIT, advice=_RELEASE_IT)
PIECES = SPLIT_OFF, SPLIT_OFF_ENVELOPE
LOST_TERMINATOR = FaultKind(
    Code.INVALID_SERVICE_CHARACTER,
    "This segment runs into the {following} after it: the “{characters.terminator}” that should "
    "end it is missing.",
)
RELEASED_TERMINATOR = FaultKind(
    Code.INVALID_SERVICE_CHARACTER,
    "This segment runs into the {following} after it: the “{characters.release}” at its end "
    "turns the “{characters.terminator}” into text.",
)
MERGED = LOST_TERMINATOR, RELEASED_TERMINATOR
HOW_TO_WRITE = _remark("In a value, “{character}” must be written “{release}{character}”.")
CANNOT_BE_WRITTEN = _remark(
    "A value cannot hold “{character}”, since this interchange has no release character."
)
SEGMENT_MISSING = FaultKind(Code.MISSING, "{segment} belongs here: it is mandatory in {structure}.")
TRIGGER_MISSING = FaultKind(
    Code.MISSING, "{segment} belongs here: it opens segment group {group} of {structure}."
)
GAPS = SEGMENT_MISSING, TRIGGER_MISSING
USUAL_SEGMENT_MISSING = _warning(Code.MISSING, "{difference}")
SWAPPED = FaultKind(
    Code.MISPLACED,
    "In {structure}, this {segment} must come {side} the {other}.",
    title="Segment {1} out of order",
    advice="Let the two segments change places.",
)
UNUSED_SEGMENT = FaultKind(Code.MISPLACED, "{source} does not use {place.tag}.")
UNKNOWN_SEGMENT = FaultKind(Code.MISPLACED, "{source} has no segment {place.tag}.")
MISPLACED = FaultKind(
    Code.MISPLACED, "In {structure}, {segment} does not fit between {before} and {after}."
)
MEANT = _remark("Probably {meant} was meant.", "Correct the tag.")
REPEATED = FaultKind(
    Code.TOO_MANY_REPEATS, "{segment} may occur {limit} here in {structure}; this is one too many."
)
GROUP_REPEATED = FaultKind(
    Code.TOO_MANY_GROUP_REPEATS,
    "Segment group {group}, which {segment} opens, may occur {limit} here in {structure}; this "
    "is one too many.",
)
OR_MISSING = _remark("It is about as likely that {missing} is missing before {segment}.")
OR_MEANT = _remark("It is about as likely that {meant} was meant in {segment}.")
OR_SWAPPED = _remark("It is about as likely that {segment} and {other} have changed places.")
OR_MISPLACED = _remark("It is about as likely that {segment} does not belong where it stands.")

# The parts of a segment

TOO_MANY_ELEMENTS = FaultKind(
    Code.TOO_MANY_PARTS, "The {place.tag} has {count:count data_element}; {source} defines {limit}."
)
TOO_MANY_COMPONENTS = FaultKind(
    Code.TOO_MANY_PARTS, "{name} has {count:count component}; {source} defines {limit}."
)
TOO_MANY_OCCURRENCES = FaultKind(
    Code.TOO_MANY_REPEATS, "{name} occurs {count:,} times; the limit is {limit}."
)
TRAILING_SEPARATOR = FaultKind(
    Code.TRAILING_SEPARATOR,
    "The {place.tag} has a separator with nothing after it, which must be left out.",
)
_COUNTERS = (
    "The tag {place.tag} is followed by “{characters.component}” instead of "
    "“{characters.element}”, but "
)
COUNTERS = FaultKind(Code.TOO_MANY_PARTS, _COUNTERS + "{owner} has no nesting counters.")
BAD_COUNTERS = FaultKind(Code.INVALID_VALUE, _COUNTERS + "nesting counters are numbers.")
SHIFT = _remark(
    "There seems to be {slip} {where}, which moves the values after it out of their places.",
    "Put the separators right, so that each value is back in its own element.",
)
VALUE_MISSING = FaultKind(Code.MISSING, "{name} is mandatory, and is not there.")
REQUIRED_BY_GUIDE = FaultKind(Code.MISSING, "{name} is required in {spec.guide}, and is not there.")
WANTED_CODES = _remark("It must be {codes:or}.")
# BDEW has no code 15 for a value that its guide does not use, so partners call it invalid.
UNUSED_VALUE = FaultKind(
    Code.MISPLACED,
    "{name} must be empty: {spec.guide} does not use it here.",
    also=(Code.INVALID_VALUE,),
)

# Values

_LACKING = "{name} holds {strangers:characters} {where}, which "
STRANGE_CHARACTER = FaultKind(
    Code.INVALID_CHARACTER, _LACKING + "{charset} does not have.", differs_by="strangers"
)
CONTROL_CHARACTER = FaultKind(
    Code.INVALID_CHARACTER, _LACKING + "no character set allows.", differs_by="strangers"
)
NOT_UTF_8 = FaultKind(
    Code.INVALID_CHARACTER,
    "{name} holds “{character}” in bytes that are not UTF-8, as {charset.identifier} requires.",
)
UNDERSCORE = _warning(
    Code.INVALID_CHARACTER,
    "{name} holds “_”, which only the newer definition of UNOA and UNOB has; some receivers "
    "reject it.",
)
IDLE_RELEASE = _warning(
    Code.INVALID_SERVICE_CHARACTER,
    "{name} holds a single “{release}” before an ordinary character, which a receiver drops or "
    "rejects.",
)
DIGIT_IN_LETTERS = FaultKind(
    Code.WRONG_TYPE, "{name} holds the digit {character}, but must be alphabetic ({form})."
)
NO_NUMBER = FaultKind(
    Code.WRONG_TYPE,
    "{name} is {value:quoted}: {character:characters} has no place in a number{form:bracketed}.",
)
MALFORMED_NUMBER = _notation(
    "{name} is {value:quoted}, which is not a well-formed number{form:bracketed}."
)
TWO_MARKS = _notation(
    "{name} is {value:quoted}: a number has one decimal mark, and none for thousands."
)
OTHER_MARK = _notation("{name} uses “{mark}” as its decimal mark, but the UNA names “{wanted}”.")
NO_FRACTION = _notation("{name} is {value:quoted}, with no digit after the decimal mark.")
NO_LEADING_DIGIT = FaultKind(
    Code.NO_LEADING_DIGIT, "{name} is {value:quoted}, with no digit before the decimal mark."
)
_LENGTH = "{name} has {length:count {unit}}; {bound} ({form})."
TOO_LONG = FaultKind(Code.TOO_LONG, _LENGTH)
TOO_SHORT = FaultKind(Code.TOO_SHORT, _LENGTH)
OF_FORMAT = TOO_LONG, TOO_SHORT, DIGIT_IN_LETTERS, NO_NUMBER
FORMAT_OF_GUIDE = _remark("That is the format in {guide}.")
_TRIM = "Leave out the spaces at its end."
BY_PADDING = _remark("It is too long only by the {count:count space} at its end.", _TRIM)
PADDED = _warning(
    Code.INVALID_VALUE,
    "{name} is {value:quoted}, which ends with a space. Spaces at the end must be left out, and "
    "some receivers reject them.",
    also=(Code.WRONG_TYPE, Code.TOO_LONG),
    title="Spaces at the end of {0}",
    advice=_TRIM,
)
COPIED = _remark(
    "This is copied from their file. Invalid data may be copied only if the partners agree; "
    "otherwise report the error by other means."
)
ESCAPE = _remark(
    "It holds {escape:quoted}, which looks like an escape from a log or an export; this is an "
    "error only if the file was sent like this."
)
NO_DATE = _warning(
    Code.INVALID_VALUE, "{name} is {value:quoted}, which is not a date in the form {picture}."
)
NO_TIME = _warning(
    Code.INVALID_VALUE, "{name} is {value:quoted}, which is not a time in the form HHMM."
)
IMPOSSIBLE_TIMES = NO_DATE, NO_TIME  # no error of syntax, and yet wrong for every partner
UNLISTED_CODE = _warning(
    Code.INVALID_VALUE,
    "{name} is {value:quoted}, a code that {source} does not list.",
    differs_by="value",
)
FORBIDDEN_CODE = FaultKind(
    Code.INVALID_VALUE,
    "{name} is {value:quoted}; {spec.guide} allows only {spec.codes:or} here.",
    differs_by="value",
)
# What a row of a PDF guide says. Our check never lists these; they only bear on a report.
ROW_LACKS_CODE = _warning(
    Code.INVALID_VALUE,
    "{name} is {value:quoted}. The guide, {pages:pages}, lists only {codes:and} here.",
    differs_by="value",
)
ROW_REQUIRES = _warning(Code.MISSING, "{name} is not there. The guide, {pages:pages}, requires it.")
ROW_DOES_NOT_USE = _warning(
    Code.MISPLACED,
    "{name} is filled. The guide, {pages:pages}, does not use it here.",
    also=(Code.INVALID_VALUE, Code.TOO_MANY_PARTS),
)
FORMAT_OF_ROW = _remark("That is the format in the guide, {pages:pages}.")
SECRET = "{name} is not valid. It is not shown, since it may be a password."
SECRET_CHARACTER = (
    "{name} holds a character that is not allowed there. It is not shown, since it may be a "
    "password."
)

# What only the codes' own tests find, where a partner points at it

ENDS_IN_SEPARATOR = FaultKind(
    Code.TRAILING_SEPARATOR, "{name} ends in a separator with nothing after it."
)
BEFORE_SEPARATOR = FaultKind(
    Code.TRAILING_SEPARATOR, "{name} is followed by a separator with nothing after it."
)
UNDEFINED_PART = FaultKind(
    Code.TOO_MANY_PARTS, "{name} of the {place.tag}{shown} is more than {source} defines."
)
BREAK_IN_VALUE = FaultKind(
    Code.INVALID_CHARACTER,
    "{name} {where} a line break inside the segment, which no character set allows.",
)
MISREAD = FaultKind(
    Code.INVALID_CHARACTER,
    "{name} reaches the partner as other characters. {place.interchange.encoding_conflict}",
)
CHARSET_TOO_NEW = _warning(
    Code.SYNTAX_NOT_SUPPORTED,
    "{charset} came only with syntax version 3, but the UNB states version {version}.",
    also=(Code.INVALID_VALUE,),
    advice="State syntax version 3 in the UNB, or use UNOA or UNOB.",
)
ONLY_SPACES = _warning(Code.MISSING, "{name} holds only spaces, which count as no value.")
LEADING_SPACE = _warning(Code.INVALID_VALUE, "{name} is {value:quoted}, which starts with a space.")
SMALL_CODE = _warning(
    Code.INVALID_VALUE, "{name} is {value:quoted}, but codes are written in capitals."
)
LETTER_IN_FIGURE = FaultKind(
    Code.WRONG_TYPE, "{name} is {value:quoted}, with the letter “{letter}” among its digits."
)
LETTER_IN_IDENTIFIER = FaultKind(Code.WRONG_TYPE, LETTER_IN_FIGURE.words)  # it may be written so
LETTER_IN_CODE = _warning(Code.WRONG_TYPE, LETTER_IN_FIGURE.words)
MARKS_OF_A_DATE = _warning(Code.DECIMAL_NOTATION, TWO_MARKS.words)
DECIMAL_COMMA = _warning(
    Code.DECIMAL_NOTATION,
    "{name} is {value:quoted}, with a decimal comma; many partners take only a point.",
)
LONG_FOR_NEIGHBOUR = _warning(
    Code.TOO_LONG, "{name} has {length:,} characters, more than a neighbouring release allows."
)
LONG_IN_BYTES = FaultKind(
    Code.TOO_LONG,
    "{name} has {length} characters, but they take {size} bytes, and the limit is {limit}.",
)
LONG_AS_WRITTEN = _warning(
    Code.TOO_LONG, "{name} passes the limit of {limit} only if its release characters are counted."
)
