"""The file formats of Storm and Gambit. A label never becomes part of their syntax."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from urllib.parse import quote

from exactepi.values.numbers import fraction_text

# Gambit takes printable ASCII alone, no space at an end or beside another, and misreads backslashes.
_UNREADABLE = re.compile(r"[^ -~]|[\\%]|\A | \Z|(?<= ) ")


def drn(labels: Sequence[str], states: Sequence[tuple[Sequence[str], Iterable[tuple[int, Fraction]]]]) -> Iterator[str]:
    """The lines of a chain in Storm's explicit format. A state is who is sick, with its targets and their chances."""
    numbers = {label: k for k, label in enumerate(labels, 1)}
    yield "// The SIS empathy game. count_K marks the states with K people sick, and sick_K those with person K sick:"
    yield from (f"// sick_{k}: {json.dumps(label)}" for label, k in numbers.items())
    yield from ["@type: DTMC", "@parameters", "", "@reward_models", "steps"]
    yield from ["@nr_states", str(len(states)), "@nr_choices", str(len(states)), "@model"]
    for k, (sick, transitions) in enumerate(states):
        marks = [f"sick_{numbers[label]}" for label in sick] or ["eradicated"]
        reward, initial = 1 if sick else 0, "" if k else "init "
        yield f"state {k} [{reward}] {initial}count_{len(sick)} {' '.join(marks)}"
        yield "\taction 0 [0]"
        yield from (f"\t\t{target} : {fraction_text(chance)}" for target, chance in transitions)


def nfg(labels: Sequence[str], sick: Sequence[str], payoffs: Iterable[Sequence[Fraction]]) -> Iterator[str]:
    """The lines of a game in Gambit's strategic format. In `payoffs`, the first person's action changes fastest."""
    yield 'NFG 1 R "The stage game of the SIS empathy game" { ' + " ".join(f'"{_name(x)}"' for x in labels) + " }"
    yield "{ " + " ".join('{ "isolate" "socialise" }' for _ in labels) + " }"
    yield f'"Sick: {", ".join(map(_name, sick)) or "nobody"}"'
    yield ""
    yield from (" ".join(map(fraction_text, row)) for row in payoffs)


def _name(label: str) -> str:
    """The label with what Gambit cannot read written as in a URL, so that distinct labels stay distinct."""
    return _UNREADABLE.sub(lambda match: quote(match[0], errors="surrogatepass"), label).replace('"', '\\"')
