"""The error for bad input. Any other exception is a mistake of ours."""


class InputError(Exception):
    """Something could not be done with what the user gave; the message names the cause."""


class Refusal(Exception):
    """Why a file cannot be used, as the end of a sentence."""


def cause_of(error: OSError) -> str:
    return (error.strerror or str(error)).lower().rstrip(". ")
