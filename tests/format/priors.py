"""What a lane learns: "Priors" in docs/format/lanes.md."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from tokens import Shares, shares_of


class Prior(NamedTuple):
    shares: Shares
    counts: list[int]
    wait: int


class LaneSet(NamedTuple):
    """The lanes of values, or those of blocks."""

    lanes: int
    least_wait: int
    memory: int
    trust: int
    built_in: Callable[[int], Shares]

    def prior(self, priors: dict[int, Prior], lane: int) -> Prior:
        return priors.get(lane) or Prior(self.built_in(lane), [0] * 128, self.least_wait)

    def learn(self, priors: dict[int, Prior], lane: int, tokens: list[int]) -> None:
        shares, counts, wait = self.prior(priors, lane)
        counts = list(counts)
        for token, count in Counter(tokens).items():
            counts[token] += count
        wait -= len(tokens)
        if wait <= 0:
            shift = (sum(counts) // self.memory).bit_length()
            counts = [count >> shift for count in counts]
            parts = self.built_in(lane).parts
            shares = shares_of([65536 * n + self.trust * parts(t) for t, n in enumerate(counts)])
            wait = self.least_wait + sum(counts) // 8
        priors[lane] = Prior(shares, counts, wait)
