"""The exceptions that exactepi raises on purpose."""


class ExactEpiError(Exception):
    """The root of them all."""


class InputError(ExactEpiError, ValueError):
    """A value, option or file that cannot be used. The message names it."""


class BudgetError(ExactEpiError):
    """Work too large for the time or memory allowed, with no bound to show for it. The message says what to try."""


def quote(value: object) -> str:
    """A value as it should appear in a message: on one line, and short."""
    try:
        text = str(value)
    except ValueError:  # An integer past Python's limit on printing.
        return "a number with thousands of digits"
    return repr(text if len(text) <= 60 else text[:57] + "...")
