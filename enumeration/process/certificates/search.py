"""Look for a proof of the limit, by the box search and by plain exploration in turns."""

from enumeration.budget import Budget
from enumeration.process.certificates.steps import PlainWalk, Proof, box_proof
from enumeration.process.limit.box_search import BoxSearch, suits_boxes
from enumeration.process.limit.plain import STATES_PER_AGENT
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.lumping import Classes

FIRST_TURN = 4_000  # Steps of the box search. Each later turn is twice as long.
STEPS_PER_STATE = 200  # Plain exploration seldom ends if it has not ended soon, so it gets the shorter turns.


def find_proof(classes: Classes, effort: float, budget: Budget) -> Proof | None:
    """A proof of the limit, or None if about `effort` steps find none."""
    budget.status = lambda: "looking for a certificate"
    walk, states = PlainWalk(classes, budget), STATES_PER_AGENT * classes.n
    if not suits_boxes(classes):
        return walk.proof(states + effort / STEPS_PER_STATE)
    search = BoxSearch(BoxRules(classes, budget), recording=True)
    start, spent, turn = search.rules.point(classes.start), 0, FIRST_TURN
    while spent < effort:
        if search.law(start, turn):
            return box_proof(search, start)
        if proof := walk.proof(states + spent / STEPS_PER_STATE):
            return proof
        spent, turn = spent + turn, 2 * turn
    return None
