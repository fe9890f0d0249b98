"""Tells a late or repeated message from a clock that was set back."""

# Stragglers come alone or in disorder. This many old stamps in rising order are a new time.
RUN_LENGTH = 3


class Timeline:
    """Stamps within `tolerance` of each other are a repeat. A new time has to last for `span`."""

    def __init__(self, tolerance: int, span: int) -> None:
        self._tolerance, self._span = tolerance, span
        self.last: int | None = None
        self._run_start = self._run_end = self._run_length = 0

    def advance(self, stamp: int, now: int) -> int | None:
        """The time that has passed since the last stamp, as far as known. None: ignore this one."""
        if self.last is None:
            return self._accept(stamp, 0)
        if stamp - self.last > self._tolerance:
            return self._accept(stamp, stamp - self.last)
        if self.last - stamp <= self._tolerance:
            return None
        if self.last - now > self._span >= abs(stamp - now):  # Our own clock went back with it.
            return self._accept(stamp, 0)

        if not self._run_length or stamp - self._run_end <= self._tolerance:
            self._run_start, self._run_length = stamp, 0
        self._run_end, self._run_length = stamp, self._run_length + 1
        if self._run_length >= RUN_LENGTH and stamp - self._run_start >= self._span:
            return self._accept(stamp, stamp - self._run_start)
        return None

    def _accept(self, stamp: int, elapsed: int) -> int:
        self.last, self._run_length = stamp, 0
        return elapsed
