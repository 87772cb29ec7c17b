"""Which lane each token of a tile is in: "Lanes" in docs/format/blocks.md."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from block_classes import Layout, Position
from priors import LaneSet
from section import Section, log2, require
from tokens import Shares, shares_of

SMALL = [0, 14, 27, 39, 50, 61, 71, 80, 89, 98, 106, 114, 121, 128, 135, 142]
FINE = [0, 0, 15, 24, 29, 35, 38, 41, 44, 46, 48, 50, 51, 53, 54, 56]
COARSE = [0, 0, 0, 0, 2, 5, 7, 9, 10, 11, 11, 12, 12, 12, 12, 12]
FRACTION = [0, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 13, 14, 15, 16]
BANDS = [0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 8, 9]
FIRST_WEIGHTS = [
    [105, 110, 89, 70, 65, 51, 64, 64, 64, 64],
    [108, 108, 93, 86, 72, 67, 55, 48, 46, 64],
    [102, 94, 82, 79, 65, 60, 53, 44, 39, 39],
    [97, 105, 88, 81, 73, 69, 63, 54, 43, 37],
    [56, 56, 56, 56, 56, 56, 56, 54, 49, 45],
    [64, 64, 64, 64, 64, 64, 64, 64, 58, 48],
]
# The p, q and s of the lanes 0 to 29.
FITTED = [
    (108, 152, 3), (308, 160, 4), (496, 220, 5), (864, 304, 4),
    (1352, 420, 4), (1828, 620, 5), (2252, 956, 5), (2652, 1452, 7),
    (3040, 2052, 10), (3348, 2576, 14), (3544, 3032, 20), (3716, 3376, 31),
    (3832, 3588, 48), (3908, 3744, 69), (3952, 3812, 95), (3984, 3872, 123),
    (3996, 3904, 156), (4024, 3952, 210), (4032, 3980, 318), (4060, 4024, 636),
    (4084, 4072, 1377), (4088, 4084, 2351), (4092, 4088, 5732), (4094, 4092, 14252),
    (4095, 4094, 40000), (4095, 4095, 200000), (1068, 1024, 10), (172, 876, 6),
    (140, 1036, 8), (792, 1700, 17),
]

WEIGHTS = [min(243, SMALL[min(t, 15)] + 2 * max(0, t - 15) + max(0, t - 31)) for t in range(128)]
LEVELS = [r // 2 + FINE[min(r, 15)] + COARSE[min(r // 4, 15)] for r in range(256)]

# The `weights` and `forecasts` of each zone.
Zones = list[tuple[int, int]]
# Gives the next token of a lane.
Take = Callable[[int], int]


def least(t: int) -> int:
    return t if t < 32 else (4 + t % 4) << (t // 4 - 5)


def raw_width(t: int) -> int:
    return 0 if t < 32 else t // 4 - 5 if t < 127 else 31


@cache
def built_in(lane: int) -> Shares:
    def reach(t: int) -> int:
        if lane >= 30:
            n = min(8, lane - 28)
            return 2**30 * max(0, n - t) // n
        p, q, s = FITTED[lane]
        if t == 1:
            return p << 18
        x = (s << 30) // (s + least(t) - 2)
        for _ in range(3):
            x = x * x >> 30
        return p * q * x >> 24

    return shares_of([a - b for a, b in pairwise([2**30, *map(reach, range(1, 128)), 0])])


BLOCK_LANES = LaneSet(39, 96, 2048, 128, built_in)


def first_zones() -> Zones:
    return [(4 * FIRST_WEIGHTS[zone // 120][zone // 3 % 10], 256) for zone in range(720)]


@cache
def log16(z: int) -> int:
    return 16 * log2(z) + FRACTION[(16 * z >> log2(z)) - 16]


class Gains:
    """`zones` learns in place."""

    def __init__(self, zones: Zones) -> None:
        self.zones = zones
        self.sums: dict[int, tuple[int, int]] = {}
        self.spans = 0

    def gain(self, zone: int) -> int:
        weights, forecasts = self.zones[zone]
        return log16(weights + 1) - log16(forecasts + 1)

    def add(self, zone: int, weight: int, raised: int) -> None:
        a, b = self.sums.get(zone, (0, 0))
        self.sums[zone] = a + weight, b + raised

    def after_tiles(self, layout: Layout, count: int) -> None:
        self.spans += count * layout.span
        if self.spans >= 1024:
            self.settle()

    def settle(self) -> None:
        for zone, (a, b) in self.sums.items():
            weights, forecasts = self.zones[zone]
            shift = ((forecasts + b) // 8192).bit_length()
            self.zones[zone] = min(65535, weights + a >> shift), forecasts + b >> shift
        self.sums, self.spans = {}, 0


def zone_of(layout: Layout, d: int, y: int) -> int:
    size = 5 if 1 in (layout.width, layout.height) else (layout.scale + 1) // 2
    quarter = 4 * (layout.limit - 1) // layout.diagonals
    edge = 0 if d == 0 else 1 if y == 0 else 2 if y == d else 0
    return ((4 * size + quarter) * 10 + BANDS[min(d, 16)]) * 3 + edge


def read_end(section: Section, layout: Layout, take: Take) -> Position:
    n = len(layout.ends)
    if n == 1:
        return layout.ends[0]
    t = take(28 + n if n <= 8 else 38 if layout.limit == layout.diagonals else 37)
    require(t < min(n, 8), "an end lies outside its class")
    if n <= 8:
        return layout.ends[t]
    start, stop = (t * n + 7) // 8, ((t + 1) * n + 7) // 8
    return layout.ends[start + section.digit(stop - start)]


class Tile:
    """A tile while its tokens are taken."""

    def __init__(self, layout: Layout, end: Position) -> None:
        self.layout, self.end = layout, end
        # The tokens above 0, and which of them are negative, by row and column.
        self.tokens: dict[tuple[int, int], int] = {}
        self.is_negative: dict[tuple[int, int], int] = {}
        # By diagonal and by row + 1. The rows outside a diagonal repeat its top and its bottom.
        self.weights = [[0] * (layout.height + 3) for _ in range(layout.limit + 2)]
        self.means = [[0] * (layout.height + 3) for _ in range(layout.limit + 2)]

    def forecast(self, d: int, y: int) -> int:
        means, weights, far_weights = self.means[d + 1], self.weights[d + 1], self.weights[d + 2]
        near = (means[y + 1] + means[y + 2] + 1) // 2
        far = (far_weights[y + 1] + far_weights[y + 3] + 1) // 2
        beside = (weights[y] + weights[y + 3] + 1) // 2
        return (near + (near + (far + beside) // 2 + 1) // 2) // 2

    def take_token(self, d: int, y: int, take: Take, gains: Gains) -> int:
        layout = self.layout
        is_last = d == layout.diagonals - 1
        if (d, y) == self.end:
            f, t = 0, min(127, 1 + take(26 if d == 0 else 29 if is_last else 27 if d <= 3 else 28))
        else:
            f, zone = self.forecast(d, y), zone_of(layout, d, y)
            raised = f + (2 if d else 12)
            t = take(min(max((LEVELS[raised] + gains.gain(zone)) // 8, 0), 25))
            gains.add(zone, WEIGHTS[t], raised)
        weight = WEIGHTS[t]
        mean = weight if is_last else (weight + f + 1) // 2
        first = 0 if y == layout.rows[d][0] else y + 1
        stop = layout.height + 3 if y == layout.rows[d][-1] else y + 2
        for place in range(first, stop):
            self.weights[d][place], self.means[d][place] = weight, mean
        if t:
            self.tokens[y, d - y] = t
        return t
