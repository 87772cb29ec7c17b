"""Bins of the direct model: docs/format/bins.md."""

from typing import NamedTuple

from bins import Estimator
from section import Section, require


class Blend(NamedTuple):
    fast: int = 1 << 22
    slow: int = 1 << 22
    rate: int = 200 * 512

    def after(self, bit: int) -> "Blend":
        f, s, r = (number >> 9 for number in self)
        target = 16383 if bit else 1
        borrow = s > target or (s == target and r > 1)
        fast = self.fast + (target - f) * r + 32 * (target - f - borrow)
        return Blend(fast, self.slow + (target - s) * r, self.rate + (1 - r) * r)


def blend_of(estimator: Estimator) -> Blend:
    p, slow, age = estimator.as_saved()
    return Blend(max(2 * p, 512), max(2 * slow, 512), min((1 << 18) // (age + 2), 200 * 512))


class DirectBins:
    """`blends` learns in place."""

    def __init__(self, section: Section, blends: dict[int, Blend]) -> None:
        self.section = section
        self.blends = blends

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
        blend = self.blends.get(context, Blend())
        bit = self.read((blend.fast >> 9) + (blend.slow >> 9))
        self.blends[context] = blend.after(bit)
        return bit

    def end(self) -> None:
        section = self.section
        section.refill()
        w = int.from_bytes(bytes(section.back(section.taken + i) for i in range(8)), "big")
        size = section.taken + (section.taken == 0 or (section.offset - w) % 2**64 >= section.range)
        require(len(section.data) == (size if section.was_read else 0), "bins of the wrong size")
