"""Bins and single values: docs/format/bins.md."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import isqrt
from typing import NamedTuple

from bits import block, tolerance
from section import Bits, Section, log2, require

# Class 0 has no floor.
FLOORS = [65536, 28160, 23552, 19072, 14848, 11008, 7808, 5248, 3328]
FLOORS += [1920, 1024, 512, 256, 64, 16, 4, 0]
DENSITIES = [32, 30464, 25856, 21312, 16960, 12928, 9408, 6528, 4288]
DENSITIES += [2624, 1472, 768, 384, 160, 40, 10, 2]


class Estimator(NamedTuple):
    p: int = 1 << 21
    slow: int = 1 << 21
    age: int = 0

    def is_sure(self) -> bool:
        return self.p < 1 << 14 or self.p >= (1 << 22) - (1 << 14)

    def as_saved(self) -> "Estimator":
        return self._replace(p=(self.p >> 21) * ((1 << 22) - 1)) if self.is_sure() else self

    def after(self, bit: int) -> "Estimator":
        p = self.p
        if self.is_sure():
            p = 1 << 14 if bit else (1 << 22) - (1 << 14)
        target = bit << 22
        p += (target + self.slow - 2 * p) >> 5
        if self.age >= 510:
            return Estimator(p, self.slow + ((target - self.slow) >> 9), self.age)
        age = self.age + 1
        move = abs(target - self.slow) // (age + 1)
        slow = self.slow + move if target > self.slow else self.slow - move
        return Estimator(slow if age < 16 else p, slow, age)


@dataclass
class Lane:
    """A lane's last chunk. The next bit to hand out is the last of `left`."""

    capacity: int
    n: int = 0
    k: int = 0
    left: Bits = field(default_factory=list)


class Lanes:
    def __init__(self, section: Section) -> None:
        self.section = section
        self.lanes: dict[tuple[str, int], Lane] = {}
        self.lengths = [2] * 18
        self.rarities = [2] * 18
        self.tolerance = 0

    def next_bit(self, kind: str, number: int) -> int:
        """The next bit of the lane of a "context" or of a "class"."""
        lane = self.lanes.get((kind, number))
        if lane is None:
            lane = self.first_chunk(DENSITIES[number] if kind == "class" else None)
            self.lanes[kind, number] = lane
        elif not lane.left:
            lane = self.lanes[kind, number] = self.later_chunk(lane)
        return lane.left.pop()

    def first_chunk(self, density: int | None) -> Lane:
        if not self.lanes:
            self.tolerance = tolerance(self.section)
        if len(self.lanes) < 1024:
            capacity = 1 << 16
        else:
            capacity = 1 << 11
        e = self.learnt(self.lengths, log2(capacity))
        n = 1 << e
        if n < capacity:
            n += self.section.bits(e)
        k = self.counted_ones(n) if density is None else self.ones_near(n, density)
        return self.chunk(capacity, n, k)

    def later_chunk(self, before: Lane) -> Lane:
        require(before.n == before.capacity, "a lane goes on after its last chunk")
        n = capacity = min(4 * before.capacity, 1 << 20)
        if not self.section.flag(16384):
            n = 1 + self.section.digit(capacity - 1)
        return self.chunk(capacity, n, self.ones_near(n, 65536 * before.k // before.n))

    def chunk(self, capacity: int, n: int, k: int) -> Lane:
        bits = block(self.section, n, k, self.tolerance)
        left = [bit for start in reversed(range(0, n, 64)) for bit in bits[start : start + 64]]
        return Lane(capacity, n, k, left)

    def counted_ones(self, n: int) -> int:
        e = self.learnt(self.rarities, log2(n))
        common = self.section.bits(1)
        r = 0
        if e > 0:
            least = (n >> (e + 1)) + 1
            r = least + self.section.digit((n >> e) + 1 - least)
        return n - r if common else r

    def ones_near(self, n: int, density: int) -> int:
        centre = (n * density + 32768) >> 16
        a = min(centre, n - centre)
        width = 2 * (isqrt(a) // 2 + a // 32 + 1)
        ring = 0
        while ring < 5 and self.section.bits(1):
            ring += 1
        if ring == 5:
            return self.section.digit(n + 1)
        f = ring * width + self.section.digit(width)
        k = centre - f // 2 if f % 2 else centre + f // 2 + 1
        require(0 <= k <= n, "a number of ones is out of range")
        return k

    def learnt(self, counts: list[int], largest: int) -> int:
        i = self.section.part(counts[: largest + 1])
        for near in range(max(0, i - 1), min(18, i + 2)):
            counts[near] += 8 if near == i else 4
        if counts[i] > 4096:
            counts[:] = [(x + 1) // 2 for x in counts]
        return i

    def end(self) -> None:
        require(not any(lane.left for lane in self.lanes.values()), "a lane has bits left")
        self.section.end()


def likely_and_class(probability: int) -> tuple[int, int]:
    likely = int(probability >= 32768)
    u = max(0, 65535 - probability) if likely else probability
    return likely, next(i for i, floor in enumerate(FLOORS) if floor <= u)


class LanedBins:
    """`estimators` is None for counted contexts, and else learns in place."""

    def __init__(self, section: Section, estimators: dict[int, Estimator] | None) -> None:
        self.lanes = Lanes(section)
        self.estimators = estimators

    def bin_prob(self, probability: int) -> int:
        likely, lane = likely_and_class(probability)
        return self.lanes.next_bit("class", lane) ^ likely

    def bin(self, context: int) -> int:
        if self.estimators is None:
            return self.lanes.next_bit("context", context)
        state = self.estimators.get(context, Estimator())
        likely, lane = likely_and_class(state.p >> 6)
        sure = state.is_sure()
        bit = self.lanes.next_bit("class", 0 if sure else lane) ^ likely
        if not (sure and bit == likely):
            self.estimators[context] = state.after(bit)
        return bit

    def end(self) -> None:
        self.lanes.end()


class SingleValues:
    def __init__(self, items: Section, read_bin: Callable[[int], int]) -> None:
        self.items = items
        self.bin = read_bin

    def tree(self, context: int, n: int) -> int:
        x = 1
        for _ in range(n):
            x = 2 * x + self.bin(context + x)
        return x

    def symbol(self, context: int, nbits: int) -> int:
        return self.tree(context, nbits) - (1 << nbits)

    def uint(self, context: int) -> int:
        e = 0
        while e < 32 and self.bin(context + min(e, 17)):
            e += 1
        if e == 0:
            return 0
        w = max(0, e - 2)
        x = self.tree(context + 14 + 3 * min(e, 15), e - w)
        value = (x << w) + self.items.bits(w) - 1
        require(value < 1 << 32, "an integer does not fit 32 bits")
        return value

    def sint(self, context: int) -> int:
        value = self.uint(context)
        if value and self.bin(context + 63):
            value = -value
        require(-(1 << 31) <= value < 1 << 31, "a signed integer does not fit 32 bits")
        return value
