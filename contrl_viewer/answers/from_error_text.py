"""The error text of Microsoft's translators (BizTalk, Logic Apps) as an answer.

It comes flattened in mails and escaped in JSON, so only its labels and quoted values are read.
"""

import re
from itertools import zip_longest

from contrl_viewer.answers.answer import Answer, AnswerKind, Name, ReportedError, Role, Ruling
from contrl_viewer.answers.claim import Claim, Pointer, Quotation
from contrl_viewer.answers.quotes import is_distinctive
from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect, error_meanings, is_known_error
from contrl_viewer.contrl.report import UCD, UCF, UCI, UCM, UCS
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.edifact.tokenizer import Span

_SPEAKER = AnswerKind.ERROR_TEXT.noun
_QUOTE = r"(?:\\*'{1,2}|\\+u0027|&apos;|&#0?39;|[‘’])"
_BLANK = r"(?:\s|\\+[rnt])"
_NAMED = rf"(?<=[\s:]){_QUOTE}((?:(?!{_QUOTE}).){{0,40}}?){_QUOTE}(?!\w)"
# In any language: the message, the group, the interchange, its sender and its receiver.
_SENTENCE = re.compile(rf"(?is)\bedifact\b(.{{1,90}}?)({_NAMED}(?:.{{1,110}}?{_NAMED}){{2,4}})")
_ERROR = re.compile(r"(?:Error|Fehler|Erreur|Errore|Fout) ?: ?\d+ ?\([^)]{3,60}\)")
_LABELS = r"SegmentID|Position\s+in\s+(?:TS|Segment|Field)|Data\s+Element\s+ID|Data\s+Value"
_FIELD = re.compile(rf"({_LABELS}) ?: ?(.*?)(?={_BLANK}*(?:(?:{_LABELS}) ?:|\Z))", re.DOTALL)
_CODE = re.compile(
    rf"(?:(?<=error\))|{_BLANK})(\d{{1,3}}) ?: +(?=\D)"
    r"((?:(?!\\+[rnt])[^\r\n\t\"])*?)(?=\. |\.?(?:\\+[rnt]|[\r\n\t\"]|\Z))"
)
_MAIL_QUOTE = re.compile(r"(?m)^>[> ]*")
_X12 = re.compile(r"\bX12 (?:transaction|interchange|functional)")
_LONGEST_ERROR = 1500  # characters


def error_text_answers(document: Document) -> list[Answer]:
    """One for each interchange that the text names."""
    codec = document.interchanges[0].tokenizer.codec
    text = document.source.data.decode(codec, "surrogateescape")
    text = _MAIL_QUOTE.sub(lambda quote: " " * len(quote[0]), text)
    marks = [] if _X12.search(text) and not _SENTENCE.search(text) else [*_ERROR.finditer(text)]
    answers: dict[tuple[str, ...], Answer] = {}
    seen: set[tuple[object, ...]] = set()  # a mail thread repeats itself
    owners: dict[object, Ruling] = {}
    names: tuple[str, ...] = ()

    def span_of(start: int, end: int) -> Span:
        first = len(text[:start].encode(codec, "surrogateescape"))
        return Span(first, first + len(text[start:end].rstrip().encode(codec, "surrogateescape")))

    done = 0
    for mark, following in zip_longest(marks, marks[1:]):
        if sentence := [*_SENTENCE.finditer(text, done, mark.start())]:
            names = _names_in(sentence[-1])
        limit = min(following.start() if following else len(text), mark.end() + _LONGEST_ERROR)
        if not (error := _error_in(text, mark.end(), limit)):
            continue
        claim, words, done = error
        if (key := (names, claim.code, claim.pointer)) in seen:
            continue
        seen.add(key)
        if names[2:] not in answers:
            answers[names[2:]] = _answer(
                document, names, is_own="serializ" in text[: mark.start()].lower()
            )
        answer = answers[names[2:]]
        whose = names or _quoted_names(claim)
        if whose not in owners:
            span = span_of(*sentence[-1].span()) if sentence else None
            owners[whose] = _owner(answer, names, () if names else _quoted_names(claim), span)
        span = span_of(mark.start(), done)
        answer.errors.append(ReportedError(claim, owners[whose], span, texts=words))
    return [*answers.values()]


def _quoted_names(claim: Claim) -> tuple[Name, ...]:
    """Without its opening sentence, only the value that an error quotes tells its message."""
    quotation = claim.pointer.quotation or Quotation()
    values = filter(is_distinctive, quotation.values)
    return tuple(Name("quoted value", each, (Role.CONTENT,), is_binding=True) for each in values)


def _names_in(sentence: re.Match[str]) -> tuple[str, ...]:
    """The message and the group, each perhaps empty, the interchange and its two parties."""
    *inner, interchange, sender, receiver = (
        each.strip() for each in re.findall(_NAMED, f" {sentence[2]}")
    )
    if len(inner) == 1:
        inner = ["", *inner] if "group" in sentence[1].lower() else [*inner, ""]
    return *(inner or ["", ""]), interchange, sender, receiver


def _answer(document: Document, names: tuple[str, ...], *, is_own: bool) -> Answer:
    root = Ruling(UCI, _SPEAKER, is_implied=True)
    if names:
        root = Ruling(UCI, _SPEAKER, names[2], parties=(Party(names[3]), Party(names[4])))
    return Answer(
        AnswerKind.ERROR_TEXT,
        document,
        Span(0, len(document.source.data)),
        root,
        [],
        Effect.REJECT,
        partner=root.parties[1].identification,
        remark="It comes from the sender's own translator, so this may never have been sent."
        * is_own,
    )


def _owner(
    answer: Answer, names: tuple[str, ...], quoted: tuple[Name, ...], span: Span | None
) -> Ruling:
    """Adds the rejection of what the sentence names."""
    above, (message, group, *_) = answer.root, names or ("", "")
    named = [(UCF, group)] * bool(group) + [(UCM, message)] * bool(message or not names)
    for level, reference in named:
        known = next(
            (
                each
                for each in above.children
                if (each.level, each.reference, each.names) == (level, reference, quoted)
            ),
            None,
        )
        ruling = known or Ruling(
            level,
            _SPEAKER,
            reference,
            names=quoted,
            is_implied=not (reference or quoted),
            group=above if above.level is UCF else None,
        )
        above.children = [*above.children, *[ruling] * (known is None)]
        above = ruling
    above.effect, above.basis = Effect.REJECT, "The error text says so."
    above.span, above.has_errors = span, True
    return above


def _error_in(text: str, start: int, limit: int) -> tuple[Claim, list[str], int] | None:
    """What one numbered error claims, its own words if they may tell more, and where it ends."""
    labels = [*re.finditer(rf"(?:{_LABELS}) ?:", text[start:limit])]
    # A value may itself look like a code, so of those on its line the last one counts.
    after = start + labels[-1].end() if labels else start
    codes = [*_CODE.finditer(text, after, limit)]
    if not codes:
        return None
    code = next((each for each in codes if not re.search(r"\d: ", each[2])), codes[0])
    fields = {
        " ".join(each[1].split()): _unescaped(each[2])
        for each in _FIELD.finditer(text, start, code.start())
    }
    tag, value = fields.get("SegmentID", "").strip(), fields.get("Data Value", "").strip()
    element = tuple(fields.get(f"Position in {each}", "").strip() for each in ("Segment", "Field"))
    element = element if any(element) or value else ()
    level = UCD if element else UCS if tag else UCM
    is_gap = level is UCS and code[1] in (Code.MISSING, "75")
    quotation = Quotation(values=(value,) * bool(value), tag=tag)
    pointer = (
        Pointer(
            fields.get("Position in TS", "").strip(),
            element=element,
            is_gap=is_gap,
            quotation=quotation,
        )
        if tag
        else Pointer()
    )
    words = [] if is_known_error(code[1]) and tag else [_unescaped(code[2])]
    return Claim(level, code[1], error_meanings(code[1], "un3", level), pointer), words, code.end()


def _unescaped(text: str) -> str:
    text = re.sub(r" *\r?\n *", " ", text)  # where a mail program has wrapped it
    text = re.sub(r"\\+u([0-9a-fA-F]{4})", lambda match: chr(int(match[1], 16)), text)
    return re.sub(r"\\+(['\"/])", r"\1", text).encode(errors="replace").decode()
