import threading

from flint import ctx

from enumeration import balls
from exactepi.theory import exactness


def test_a_thread_keeps_its_precision_while_another_asks_for_its_own():
    asked, entered, leave = threading.Event(), threading.Event(), threading.Event()

    def rival():
        asked.set()
        with exactness.precision(20):
            entered.set()
            leave.wait()

    before, thread = ctx.prec, threading.Thread(target=rival)
    with balls.precision(300):
        thread.start()
        asked.wait()
        disturbed, held = entered.wait(0.1), ctx.prec
    leave.set()
    thread.join()
    assert (disturbed, held, entered.is_set(), ctx.prec) == (False, 300, True, before)
