"""Slaves that end a solve in the two ways that have an exit status of their own."""

import signal
import time

from orbitalshrink import Undecided


class Failing:
    def declines(self, model):
        return None

    def lift(self, point, context):
        raise ZeroDivisionError("a fault of the slave")


class Interrupting(Failing):
    def lift(self, point, context):
        signal.raise_signal(signal.SIGINT)
        while not context.deadline.expired:
            time.sleep(0.01)
        return Undecided()
