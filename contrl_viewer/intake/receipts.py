"""What a receipt (MDN) reports: RFC 8098, and RFC 4130 for AS2."""

import re
from email.message import Message

from contrl_viewer.wording import shortened


def receipt_summary(fields: Message) -> str:
    """As the rest of a sentence after its name. Only a bare "processed" is a success."""

    def field(name: str) -> str:
        return " ".join("; ".join(map(str, fields.get_all(name, []))).split())

    disposition = re.sub(r"(?i)^(?:automatic|manual)[^;:]*; ?", "", field("Disposition"))
    details = [f"{each}: {field(each)}" for each in ("Error", "Failure", "Warning") if field(each)]
    report = "; ".join([disposition, *details])
    state = report.lower().rstrip("; ")
    if state in ("displayed", "deleted"):
        return f"is a mail program's read receipt, not a CONTRL. It reports “{report}”"
    if re.search(r"(?:^|[/,;]) ?(?:error|fail|denied)", state):
        meaning = "The transfer failed, so the partner has not checked the EDIFACT"
    elif state == "processed":
        meaning = "The file arrived; that does not mean that its content was accepted"
    else:
        meaning = "That is no plain success, so ask the partner whether the file was taken in"
    original = shortened(field("Original-Message-ID"), 240)
    about = f" for message {original}" if original else ""
    shown = shortened(report, 480)
    return f"is an AS2 receipt (MDN), not a CONTRL. It reports “{shown}”{about}. {meaning}"
