"""The one kind of error that a user is shown."""

import difflib
from collections.abc import Iterable


class UserError(Exception):
    """A mistake that the user can mend. The message names the cause and the mend."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for a name that is not known: the nearest one, or else all of them."""
    names = list(known)
    close = difflib.get_close_matches(word.lower(), names, n=1, cutoff=0.6)
    return f"did you mean {close[0]}?" if close else "use one of " + ", ".join(names)
