"""Every piece of advice in a refusal or a note is followed, and must lead to the right network."""

import ast
import re
import shlex
import traceback
from pathlib import Path

import pytest
from advice_cases import ALL_PAIRS, FOR_ANOTHER_PROGRAM, NOTED, REFUSED
from network_files import drawn, read_in, shape

import exactepi
from exactepi.networks import reading
from exactepi.networks.reading import foreign, source, workbooks
from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.networks.reading.tables import splitting

LIMITS = [(source, "MAX_BYTES"), (splitting, "MAX_LINES"), (workbooks, "MAX_CELLS")]
# These stand beside remedies that are followed, and ask for a new file from the program that made this one.
START_AGAIN = (EXPORT, "export it again")
OPTION = re.compile(r"--(?:no-)?header|--\w+ (?:'[^']*'|[^\s)]+?(?=, |[\s)]|$))")


def keywords(text):
    """The keywords of `exactepi.network` for the options in a text, as a shell would split them."""
    found = {}
    for flag, *value in map(shlex.split, OPTION.findall(text)):
        found[flag.removeprefix("--").removeprefix("no-")] = value[0] if value else flag == "--header"
    if left_out := re.match(r"leave out --(\w+)", text):
        found[left_out[1]] = None
    return found


def read(folder, given, nodes=None, **options):
    if nodes is not None:
        options["nodes"] = folder / "nodes.csv"
        options["nodes"].write_text(nodes)
    return read_in(folder, given, **options) if isinstance(given, str | bytes) else exactepi.network(given, **options)


def refusal_of(folder, given, **options):
    """The `Refusal` that reading ends in. Each of its remedies must reach the user."""
    with pytest.raises(exactepi.InputError) as caught:
        read(folder, given, **options)
    refusal = caught.value
    while not isinstance(refusal, Refusal):
        refusal = refusal.__context__
    assert all(remedy in str(caught.value) for remedy in refusal.remedies)
    return refusal


def raised_at(refusal):
    frame = traceback.extract_tb(refusal.__traceback__)[-1]
    return Path(frame.filename), frame.lineno


def pieces(refusal):
    """Each piece of advice, by a key that is the same for every file: where it is raised, and how it starts."""
    found = {}
    for remedy in refusal.remedies:
        for k, piece in enumerate(re.split(r" or (?=--)", remedy)):
            opening = re.split(r"--|'", remedy)[0]
            found[raised_at(refusal), opening, k] = piece
    return found


def changed(given, change):
    if isinstance(change, tuple):
        assert change[0] in given
        return given.replace(*change, 1)
    return given if change is None else change


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("refused")
    return {case: refusal_of(folder, case.source, nodes=case.nodes, **keywords(case.options)) for case in REFUSED}


@pytest.mark.parametrize(
    ("case", "way"), [pytest.param(case, way, id=way.words) for case in REFUSED for way in case.ways]
)
def test_following_a_refusal_gives_the_right_network(tmp_path, refusals, case, way):
    (advice,) = [piece for piece in pieces(refusals[case]).values() if way.words in piece]
    options = keywords(case.options) | keywords(way.options or advice)
    if case.nodes is None:
        network = read(tmp_path, changed(case.source, way.change), **options)
    else:
        network = read(tmp_path, case.source, changed(case.nodes, way.change), **options)
    assert shape(network) == drawn(way.network)


def test_no_remedy_goes_unfollowed(refusals):
    offered, followed = {}, set()
    for case, refusal in refusals.items():
        offered |= pieces(refusal)
        followed |= {key for key, piece in pieces(refusal).items() if any(way.words in piece for way in case.ways)}
    assert [(key, piece) for key, piece in offered.items() if key not in followed and piece not in START_AGAIN] == []


def test_no_refusal_goes_untested(tmp_path, monkeypatch, refusals):
    reached = [*refusals.values(), refusal_of(tmp_path, tmp_path)]
    for given, message in FOR_ANOTHER_PROGRAM:
        reached.append(refusal_of(tmp_path, given))
        assert re.search(message, str(reached[-1]))
    for module, limit in LIMITS:
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, 1)
            reached.append(refusal_of(tmp_path, "a,b\nb,c\n"))
        assert re.search("limit.*a part of the network", str(reached[-1]))
    places = set(map(raised_at, reached))
    for path in Path(reading.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            text = ast.unparse(node) if isinstance(node, ast.Raise) else ""
            if text.startswith("raise Refusal"):
                assert (path, node.lineno) in places, text
            elif text.startswith("raise InputError"):
                # These two only put the file's name in front, or read another table than the network.
                assert path.name in ("formats.py", "agents.py"), text


@pytest.mark.parametrize(("content", "first", "flag", "second"), NOTED)
def test_following_a_note_gives_the_other_reading(tmp_path, content, first, flag, second):
    network = read_in(tmp_path, content)
    assert shape(network) == drawn(first)
    (advice,) = re.findall(rf"\(else use ({flag}[^)]*)\)", network.note)
    assert shape(read_in(tmp_path, content, **keywords(advice))) == drawn(second)


@pytest.mark.parametrize(
    "content",
    [ALL_PAIRS, "from,to,weight\na,b,1\na,c,\nb,c,2\n", "a,b,1\na,c,NA\nb,c,2\n", "a,b,0.9\na,c,-0.2\nb,c,0.1\n"],
)
def test_nobody_is_advised_to_ignore_the_weights_of_all_pairs(tmp_path, content):
    assert "--weights none" not in str(refusal_of(tmp_path, content))


@pytest.mark.parametrize("extension", [e for kind in foreign._FOREIGN for e in kind.extensions])
def test_a_format_with_no_mark_is_known_by_its_extension(tmp_path, extension):
    with pytest.raises(exactepi.InputError, match="which is not read; "):
        read_in(tmp_path, "a b c\n", "net" + extension)
