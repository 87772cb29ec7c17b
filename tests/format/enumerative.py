"""Digits, permutations, trees and paths in packets: docs/study/format/enumerative.md."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from math import isqrt
from typing import TypeVar

from bits import round_up
from section import Bits, Refused, Section, require

CHUNK = 1 << 20
PRECISION = 32
T = TypeVar("T")
# From an offset and a state to the allowed steps, each a symbol and the state that it leads to.
Constraint = Callable[[int, int], list[tuple[int, int]]]


def pieces(values: list[T], size: int) -> list[list[T]]:
    return [values[start : start + size] for start in range(0, len(values), size)]


def exponent(volume: int, precision: int) -> int:
    return max(0, volume.bit_length() - precision)


def mantissa(volume: int, precision: int) -> int:
    return volume >> exponent(volume, precision)


def index(section: Section, volume: int, precision: int = PRECISION) -> int:
    e = exponent(volume, precision)
    low = section.bits(e)
    return (section.digit(volume >> e) << e) + low


def volumes(radices: Sequence[int], precision: int = PRECISION) -> list[int]:
    return list(accumulate(radices, lambda q, radix: round_up(q * radix, precision), initial=1))


def block_digits(number: int, radices: Sequence[int], precision: int = PRECISION) -> list[int]:
    found = []
    for radix, volume in reversed(list(zip(radices, volumes(radices, precision)))):
        digit, number = divmod(number, volume)
        require(digit < radix, "a digit is not below its radix")
        found.append(digit)
    return found[::-1]


class Hierarchy:
    """Levels of blocks of d digits, whose index is below w × 2^s."""

    def __init__(self, radices: list[int], d: int, levels: int, precision: int) -> None:
        self.d, self.precision = d, precision
        self.levels = []
        self.s = 0
        for _ in range(levels):
            self.levels.append(pieces(radices, d))
            lasts = [volumes(block, precision)[-1] for block in self.levels[-1]]
            self.s += sum(exponent(last, precision) for last in lasts)
            radices = [mantissa(last, precision) for last in lasts]
        (self.w,) = radices

    def digits(self, x: int, stack: int) -> list[int]:
        g, left = self.precision, self.s

        def undo(level: int, block: int, x: int) -> Iterator[int]:
            nonlocal left
            radices = self.levels[level][block]
            q = volumes(radices, g)
            for i in reversed(range(len(radices))):
                c = exponent(q[i + 1], g) - exponent(q[i], g)
                left -= c
                digit, x = divmod((x << c) + (stack >> left) % (1 << c), mantissa(q[i], g))
                require(digit < radices[i], "a digit is not below its radix")
                yield from undo(level - 1, block * self.d + i, digit) if level else [digit]

        return list(undo(len(self.levels) - 1, 0, x))[::-1]


def words(section: Section, radices: list[int]) -> list[int]:
    if len(radices) == 1:
        return [section.digit(radices[0])]
    hierarchy = Hierarchy(radices, isqrt(len(radices) - 1) + 1, 2, PRECISION)
    stack = section.bits(hierarchy.s)
    return hierarchy.digits(section.digit(hierarchy.w), stack)


def run(section: Section, n: int, radix: int) -> list[int]:
    j = max(j for j in range(32) if max(radix, 2) ** j < 1 << 32)
    sizes = [min(j, n - start) for start in range(0, n, j)]
    found = words(section, [radix**size for size in sizes])
    return [word // radix**i % radix for word, size in zip(found, sizes) for i in range(size)]


def digits(section: Section, count: int, radix: int) -> list[int]:
    return mixed_digits(section, [radix] * count)


def mixed_digits(section: Section, radices: list[int]) -> list[int]:
    found: list[int] = []
    for chunk in pieces(radices, CHUNK):
        runs = {r: iter(run(section, chunk.count(r), r)) for r in sorted(set(chunk))}
        found += [next(runs[radix]) for radix in chunk]
    return found


def from_inversions(larger_before: list[int]) -> list[int]:
    unused = list(range(len(larger_before)))
    return [unused.pop(-1 - larger) for larger in reversed(larger_before)][::-1]


def permutation(section: Section, count: int) -> list[int]:
    found: list[int] = []
    for radices in pieces(list(range(1, count + 1)), 256):
        found += block_digits(index(section, volumes(radices)[-1]), radices)
    return from_inversions(found)


def tree(section: Section, nodes: int) -> Bits:
    bits: Bits = []
    u, h = nodes, 0
    for _ in range(2 * nodes):
        if u == 0 or h == 0:
            bit = int(u > 0)
        else:
            t = (2 * u + h) * (h + 1)
            bit = int(section.flag(max(1, (32768 * u * (h + 2) + t // 2) // t)))
        bits.append(bit)
        u, h = u - bit, h + 2 * bit - 1
    return bits


def choose(number: int, candidates: list[tuple[T, int]]) -> tuple[T, int]:
    """Returns the chosen candidate and what is left of the index."""
    for candidate, count in candidates:
        if count > number:
            return candidate, number
        number -= count
    raise Refused("no path has this index")


class Paths:
    def __init__(self, constraint: Constraint, n: int, precision: int, end: int | None) -> None:
        self.counts = [{0: 1}]
        # For each offset and state, the steps (symbol, from state) that lead there.
        self.steps: list[dict[int, list[tuple[int, int]]]] = []
        for i in range(n):
            into: dict[int, list[tuple[int, int]]] = {}
            for f in self.counts[i]:
                for r, s in constraint(i, f):
                    into.setdefault(s, []).append((r, f))
            sums = {s: sum(self.counts[i][f] for _, f in steps) for s, steps in into.items()}
            self.counts.append({s: round_up(total, precision) for s, total in sums.items()})
            self.steps.append(into)
        last = self.counts[-1]
        self.ends = sorted(last.items()) if end is None else [(end, last[end])]
        self.volume = round_up(sum(count for _, count in self.ends), precision)

    def unrank(self, number: int) -> list[int]:
        state, number = choose(number, self.ends)
        found = []
        for counts, into in reversed(list(zip(self.counts, self.steps))):
            candidates = [(step, counts[step[1]]) for step in sorted(into[state])]
            (symbol, state), number = choose(number, candidates)
            found.append(symbol)
        return found[::-1]
