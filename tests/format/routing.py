"""How a value finds its lane, and what that learns: docs/format/values.md."""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from priors import LaneSet, Prior
from section import log2
from tokens import Shares, built_in, wrapped

OWN_LINES = [(7, 21846), (11, 6144), (18, 2688), (27, 1704), (89, 656)]
OTHERS_LINES = [(0, 13108), (3, 5120), (7, 3408), (36, 1416)]
VALUE_LANES = LaneSet(192, 24, 8192, 32, lambda lane: built_in(lane % 64))


@cache
def own(x: int) -> int:
    return min(4 * x, *(a + (x * b >> 16) for a, b in OWN_LINES))


@cache
def others(y: int) -> int:
    return min(a + (y * b >> 16) for a, b in OTHERS_LINES)


@cache
def weight(v: int) -> int:
    z = abs(v if -128 <= v < 128 else 64 * (v >> 6) + 32) + 2
    return 256 * log2(z) + (256 * z >> log2(z)) - 512


class Given(NamedTuple):
    lanes: list[Shares]
    lane_of: list[int]


@dataclass
class Learnt:
    """A cell is its lean, level and rate."""

    recent: int = 2048
    cells: dict[int, tuple[int, int, int]] = field(default_factory=dict)
    priors: dict[int, Prior] = field(default_factory=dict)

    def copy(self) -> "Learnt":
        return Learnt(self.recent, dict(self.cells), dict(self.priors))

    def lane(self, context: int) -> int:
        lean, level, _ = self.cells.setdefault(context, (32640, self.recent << 14, 96 * 256))
        tilt = max(127 - (lean >> 8), (lean >> 8) - 128)
        degree = (tilt >= 18) + (tilt >= 44)
        return (own(level >> 16) + others(self.recent >> 4)) // 4 + 64 * degree

    def value(self, context: int, held: int) -> int:
        """The value for what the context's lane held. The running magnitudes learn it."""
        lean, level, rate = self.cells[context]
        v = wrapped(-held) if lean >= 32768 else held
        r = rate >> 8
        self.cells[context] = (
            lean + ((127 if v == 0 else 0 if v > 0 else 255) - (lean >> 8)) * r,
            level + (256 * weight(v) - (level >> 8)) * r,
            rate + ((1 if v == 0 else 6) - r) * r,
        )
        self.recent += weight(v) - self.recent // 4
        return v
