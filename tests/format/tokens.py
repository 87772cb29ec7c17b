"""Tokens and their shares: docs/format/values.md and lanes.md."""

from bisect import bisect_right
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from section import Section, log2

ESCAPE = 255


def fold(value: int) -> int:
    return 2 * value if value >= 0 else -2 * value - 1


def unfold(folded: int) -> int:
    return ~(folded >> 1) if folded % 2 else folded >> 1


def wrapped(value: int) -> int:
    """The signed value that has the same low 32 bits."""
    return (value + 2**31) % 2**32 - 2**31


def graded_width(s: int) -> int:
    return 0 if s < 8 else log2(s) - (s < 2048) - (s < 32768)


PAIR_STARTS = list(accumulate(range(63), lambda s, _: s + (1 << graded_width(s)), initial=0))
# The start and the width of each graded token.
GRADED = [(s, graded_width(s)) for s in PAIR_STARTS for _ in range(2)]


def graded_value(token: int, raw: int) -> int:
    return unfold(2 * (GRADED[token][0] + raw) + token % 2)


def escape_width(section: Section) -> int:
    return 1 + section.digit(32) if section.flag(16384) else 0


class Shares(NamedTuple):
    """`first` is None for the graded alphabet."""

    first: int | None
    starts: list[int]

    def parts(self, token: int) -> int:
        return self.starts[token + 1] - self.starts[token]

    def owner(self, part: int) -> int:
        return bisect_right(self.starts, part) - 1

    def read_token(self, section: Section, lo: int, hi: int) -> int:
        size = self.starts[hi] - self.starts[lo]
        token = self.owner(self.starts[lo] + section.peek(size))
        section.take(size, self.starts[token] - self.starts[lo], self.parts(token))
        return token

    def read_value(self, section: Section, token: int, escape_bits: int) -> int:
        if self.first is None:
            return graded_value(token, section.bits(GRADED[token][1]) if token >= 16 else 0)
        x = section.bits(escape_bits) if token == ESCAPE else 0
        return unfold((self.first + token + x) % 2**32)

    def size(self) -> int:
        return len(self.starts) - 1


def shares_of(weights: list[int], first: int | None = None) -> Shares:
    factor = ((65536 - len(weights)) << 32) // sum(weights)
    sums = accumulate(weights[:-1], initial=0)
    return Shares(first, [t + (below * factor >> 32) for t, below in enumerate(sums)] + [65536])


FLAT = Shares(0, list(range(0, 65537, 256)))


@cache
def built_in(number: int) -> Shares:
    scale = [7, 12, 19, 30, 43, 70, 104, 144, 200, 272, 384, 528, 704][min(number, 12)]
    for later in range(13, number + 1):
        scale = 4 * scale // 3 if later <= 45 else 2 * scale

    def reach(a: int) -> int:
        x = (scale << 30) // (scale + 16 * a - 8)
        for _ in range(3):
            x = x * x >> 30
        return x

    spans = [(s + t % 2, 1 << w) for t, (s, w) in enumerate(GRADED) if t > 0]
    return shares_of([2 * (2**30 - reach(1))] + [reach(a) - reach(a + n) for a, n in spans])


