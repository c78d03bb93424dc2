"""The exceptions that exactepi raises on purpose."""


class ExactEpiError(Exception):
    """The root of the exceptions that exactepi raises on purpose.

    Examples
    --------
    >>> import exactepi
    >>> issubclass(exactepi.InputError, exactepi.ExactEpiError)
    True
    """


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
    >>> from fractions import Fraction
    >>> exactepi.Enclosure(Fraction(1), Fraction(3)) > 2
    Traceback (most recent call last):
    exactepi.values.errors.UndecidedError: cannot tell whether [1, 3] > 2: the bounds allow either answer
    """


class BudgetError(ExactEpiError):
    """Work too large for the time or memory allowed, with no bound to show for it. The message says what to try.

    Examples
    --------
    >>> import exactepi
    >>> issubclass(exactepi.BudgetError, exactepi.ExactEpiError)
    True
    """


def quote(value: object) -> str:
    """A value as it should appear in a message: on one line, and short."""
    try:
        text = str(value)
    except ValueError:  # An integer past Python's limit on printing.
        return "a number with thousands of digits"
    return repr(text if len(text) <= 60 else text[:57] + "...")
