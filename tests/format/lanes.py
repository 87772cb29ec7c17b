"""The lanes of a segment: `lanes` in docs/format/lanes.md."""

from itertools import islice

from bits import array, block, tolerance
from section import Bits, Section, require
from tokens import Shares

FLOORS = [119, 101, 83, 64, 44, 25, 10, 0]


def sized(section: Section, b: int) -> int:
    return (1 << (b - 1)) + section.bits(b - 1) if b else 0


def read_lengths(section: Section, count: int) -> list[int]:
    lengths = []
    b = 0
    for _ in range(count):
        if b == 0:
            b = 1 + section.digit(21) if section.flag(1024) else 0
        elif section.flag(24576):
            up, step = section.bits(1), 1
            while step <= 21 and not section.bits(1):
                step += 1
            b += step if up else -step
            require(0 <= b <= 21, "a lane's length is out of range")
        lengths.append(sized(section, b))
    return lengths


class Trees:
    def __init__(self, section: Section, count: int) -> None:
        self.section = section
        self.streams = []
        room = 12 * count
        for number in range(8):
            n = sized(section, section.digit(1 + (12 * count).bit_length()))
            room -= n
            require(room >= 0, "the streams are too long")
            self.streams.append(iter(array(section, n) if number else section.bit_array(n)))
        self.tolerance = tolerance(section)
        self.odds = [16384 >> min(4, max(0, 11 - b)) for b in range(22)]

    def branch(self, shares: Shares, lo: int, hi: int, n: int) -> list[int]:
        if hi - lo == 1:
            return [lo] * n
        if n < 16:
            return [shares.read_token(self.section, lo, hi) for _ in range(n)]
        start = shares.starts
        size = start[hi] - start[lo]
        c = shares.owner(start[lo] + size // 2)
        mid = c + (start[c] + start[c + 1] < start[lo] + start[hi])
        mid = min(max(mid, lo + 1), hi - 1)
        bits = self.alone(n) if self.is_alone(n) else self.streamed(n, start[mid] - start[lo], size)
        zero_side = iter(self.branch(shares, lo, mid, n - sum(bits)))
        one_side = self.branch(shares, mid, hi, sum(bits))
        return [one_side.pop() if bit else next(zero_side) for bit in bits]

    def is_alone(self, n: int) -> bool:
        b = n.bit_length()
        found = self.section.flag(self.odds[b])
        self.odds[b] += (2032 if found else 8) - self.odds[b] // 16
        return found

    def alone(self, n: int) -> Bits:
        section = self.section
        k = n * section.bits(1) if section.flag(4096) else 1 + section.digit(n - 1)
        return block(section, n, k, self.tolerance)

    def streamed(self, n: int, zeros: int, size: int) -> Bits:
        rarer = min(zeros, size - zeros)
        number = next(i for i, floor in enumerate(FLOORS) if floor * size <= 256 * rarer)
        bits = [bit ^ (2 * zeros < size) for bit in islice(self.streams[number], n)]
        require(len(bits) == n, "a stream is too short")
        return bits


def read_lanes(section: Section, lanes: list[Shares], most: int = 1 << 20) -> list[list[int]]:
    """Returns the tokens of each lane."""
    lengths = read_lengths(section, len(lanes))
    require(1 <= sum(lengths) <= most, "a segment's length is out of range")
    trees = Trees(section, sum(lengths))
    tokens = [trees.branch(shares, 0, shares.size(), n) for shares, n in zip(lanes, lengths)]
    require(all(next(stream, None) is None for stream in trees.streams), "a stream has bits left")
    return tokens
