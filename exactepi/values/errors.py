"""The exceptions that exactepi raises on purpose."""

LONGEST_QUOTE = 60


class ExactEpiError(Exception):
    """The root of the exceptions that exactepi raises on purpose."""


class InputError(ExactEpiError, ValueError):
    """A value, option or file that cannot be used. The message names it.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Process(n=3, a=2, tau="0.3")
    Traceback (most recent call last):
    exactepi.values.errors.InputError: a must be in [0, 1], not '2'
    """


class OutcomeError(InputError, KeyError):
    """A key that cannot be an outcome of a law."""

    __str__ = Exception.__str__  # A KeyError would put its message in quotes.


class UndecidedError(ExactEpiError, ValueError, TypeError):
    """A question that proved bounds leave open. A smaller tolerance may settle it.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.Enclosure(1, 3) > 2
    Traceback (most recent call last):
    exactepi.values.errors.UndecidedError: cannot tell whether [1, 3] > 2: the bounds allow either answer
    """


class BudgetError(ExactEpiError):
    """Work too large for the time or memory allowed, with no bound to show for it. The message says what to try."""


def quote(value: object) -> str:
    """Return a value as it should appear in a message: on one line, and short."""
    try:
        text = str(value)
    except ValueError:  # An integer past Python's limit on printing.
        return "a number with thousands of digits"
    return repr(text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 3] + "...")
