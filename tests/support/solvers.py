"""A solver that misbehaves on request, importable by worker processes."""

import os

from tests.support.plans import small_plan


def obey_the_name(instance):
    if instance.name == "crash":
        os._exit(7)
    if instance.name == "raise":
        raise RuntimeError("two\nlines")
    return small_plan()
