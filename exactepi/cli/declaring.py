"""The two kinds of option."""

import click


def value(flags: str, metavar: str, help: str) -> click.Option:
    return click.Option(flags.split(), metavar=metavar, help=help)


def flag(flags: str, help: str) -> click.Option:
    return click.Option([flags], is_flag=True, default=None, help=help)
