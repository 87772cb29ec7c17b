"""Bins of the direct model: docs/format/bins.md."""

from typing import NamedTuple

from bins import Estimator
from section import Section, require


class DirectEstimator(NamedTuple):
    fast: int = 1 << 22
    slow: int = 1 << 22
    rate: int = 200 * 512

    def after(self, bit: int) -> "DirectEstimator":
        f, s, r = (number >> 9 for number in self)
        target = 16383 if bit else 1
        borrow = s > target or (s == target and r > 1)
        fast = self.fast + (target - f) * r + 32 * (target - f - borrow)
        return DirectEstimator(fast, self.slow + (target - s) * r, self.rate + (1 - r) * r)


def direct_estimator_of(estimator: Estimator) -> DirectEstimator:
    p, slow, age = estimator.as_saved()
    rate = min((1 << 18) // (age + 2), 200 * 512)
    return DirectEstimator(max(2 * p, 512), max(2 * slow, 512), rate)


class DirectBins:
    """`direct_estimators` learns in place."""

    def __init__(self, section: Section, direct_estimators: dict[int, DirectEstimator]) -> None:
        self.section = section
        self.direct_estimators = direct_estimators

    def read(self, q: int) -> int:
        section = self.section
        section.was_read = True
        if (section.range >> 15) * q < 1 << 24:
            section.refill()
        split = (section.range >> 15) * q
        if section.offset < split:
            section.range = split
            return 1
        section.offset -= split
        section.range -= split
        return 0

    def bin_prob(self, probability: int) -> int:
        return self.read(min(max(probability // 2, 1), 32767))

    def bin(self, context: int) -> int:
        direct = self.direct_estimators.get(context, DirectEstimator())
        bit = self.read((direct.fast >> 9) + (direct.slow >> 9))
        self.direct_estimators[context] = direct.after(bit)
        return bit

    def end(self) -> None:
        section = self.section
        section.refill()
        w = int.from_bytes(bytes(section.back(section.taken + i) for i in range(8)), "big")
        size = section.taken + (section.taken == 0 or (section.offset - w) % 2**64 >= section.range)
        require(len(section.data) == (size if section.was_read else 0), "bins of the wrong size")
