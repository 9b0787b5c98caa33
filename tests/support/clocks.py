"""A clock that moves only when a test says so."""

from copydesk.domain.instants import plus_seconds


class StoppedClock:
    def __init__(self, now):
        self.now = now

    def after(self, seconds):
        return plus_seconds(self.now, seconds)

    def advance(self, seconds):
        self.now = self.after(seconds)
