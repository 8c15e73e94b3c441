"""FLINT's one working precision is left as it was found, and a FLINT that ignores it is noticed."""

from contextlib import nullcontext
from threading import Event, Thread

import pytest
from flint import ctx

from invariants.algebraic import precision as module
from invariants.algebraic.precision import precision, require_sound_balls


def test_threads_that_overlap_leave_the_precision_as_it_was():
    """Without turns, the second thread would put back the first one's 80 bits."""
    before, entered, left = ctx.prec, Event(), Event()

    def second():
        with precision(200):
            entered.set()
            left.wait()

    with precision(80):
        (thread := Thread(target=second)).start()
        assert not entered.wait(0.05) and ctx.prec == 80
    left.set()
    thread.join()
    assert ctx.prec == before


def test_an_error_leaves_the_precision_as_it_was():
    before = ctx.prec
    with pytest.raises(ZeroDivisionError), precision(999):
        raise ZeroDivisionError
    assert ctx.prec == before


def test_a_library_that_ignores_the_precision_is_refused(monkeypatch):
    monkeypatch.setattr(module, "precision", nullcontext)
    with pytest.raises(RuntimeError, match="gives wrong bounds on 40/7"):
        require_sound_balls()
