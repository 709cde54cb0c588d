"""Ends for runs that do not depend on how fast the machine is."""

import time


def until(is_reached):
    """An `on_progress` that presses Ctrl-C, once."""
    pressed = []

    def watch(progress):
        if not pressed and is_reached(progress):
            pressed.append(progress)
            raise KeyboardInterrupt

    return watch


def skipping(monkeypatch):
    """Returns a function that puts the solver's clock forward."""
    now, skipped = time.perf_counter, []
    monkeypatch.setattr(time, "perf_counter", lambda: now() + sum(skipped))
    return skipped.append
