"""What drafts and the list of saved copies know an interchange by. Both store it."""

from hashlib import sha256

from contrl_viewer.edifact.envelope import Interchange


def fingerprint_of(interchange: Interchange) -> str:
    data = memoryview(interchange.tokenizer.data)
    return sha256(data[interchange.start : interchange.stop]).hexdigest()
