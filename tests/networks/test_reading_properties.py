"""Whatever is written in a plain form is read back as it was, or refused. It is never read as something else."""

from fractions import Fraction as F

from hypothesis import given, settings
from hypothesis import strategies as st

import exactepi

LABELS = [
    list("123456"),
    list("012345"),
    ["7", "12", "30", "31", "55", "90"],
    list("ABCDEF"),
    [f"n{k}" for k in range(6)],
]


@st.composite
def networks(draw):
    labels = draw(st.sampled_from(LABELS))
    pairs = draw(
        st.lists(st.permutations(labels).map(lambda p: tuple(p[:2])), min_size=1, max_size=8, unique_by=frozenset)
    )
    return {pair: draw(st.sampled_from(["1", "1", "2", "3", "4", "0.5", "12"])) for pair in pairs}


@settings(max_examples=10 * settings().max_examples)
@given(
    networks(), st.sampled_from(["edges", "weighted", "matrix"]), st.sampled_from(" ,;\t"), st.booleans(), st.booleans()
)
def test_no_silent_misread(tmp_path_factory, weights, form, delimiter, headed, ordered):
    labels = sorted({label for pair in weights for label in pair})
    if form == "matrix":
        both = weights | {pair[::-1]: w for pair, w in weights.items()}
        rows = [["id" if headed else "", *labels], *([u, *(both.get((u, v), "0") for v in labels)] for u in labels)]
    else:
        width = 2 + (form == "weighted")
        rows = [[*pair, w][:width] for pair, w in (sorted(weights.items()) if ordered else weights.items())]
        rows = [["source", "target", "weight"][:width]] * headed + rows
    path = tmp_path_factory.getbasetemp() / "network.txt"
    path.write_text("\n".join(map(delimiter.join, rows)))
    try:
        graph = exactepi.network(path).to_networkx()
    except exactepi.InputError as error:
        assert form != "matrix" and not headed and " --" in str(error)
        return
    assert sorted(graph) == labels
    assert {frozenset(edge): w for *edge, w in graph.edges(data="weight")} == {
        frozenset(pair): 1 if form == "edges" else F(w) for pair, w in weights.items()
    }
