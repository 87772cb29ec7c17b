"""Tiles and their classes: docs/format/blocks.md."""

from functools import cache
from typing import NamedTuple

from section import SHARES, Section, require

LIMITS = [
    [0, 1, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 11, 11, 11, 11],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 23],
    [0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 16, 19, 23, 27, 31],
    [0, 1, 2, 3, 4, 5, 7, 9, 11, 14, 17, 21, 26, 32, 39, 47],
    [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 32, 41, 52, 64],
    [0, 1, 2, 3, 5, 7, 10, 14, 19, 26, 36, 49, 64, 82, 103, 127],
]
COMMON = 0

# A diagonal and a row, so that positions compare in the order of the scan.
Position = tuple[int, int]
Distribution = list[int]


@cache
def scale_of(width: int, height: int) -> int:
    return next(scale for scale, limits in enumerate(LIMITS) if limits[-1] >= width + height - 1)


class Layout:
    """What the tiles of one width, height and class above 0 have in common."""

    def __init__(self, width: int, height: int, tile_class: int) -> None:
        self.width, self.height, self.scale = width, height, scale_of(width, height)
        self.diagonals = width + height - 1
        first = min(LIMITS[self.scale][tile_class - 1], self.diagonals)
        self.limit = min(LIMITS[self.scale][tile_class], self.diagonals)
        require(first < self.limit, "a tile is too small for its class")
        self.rows = [range(max(0, d + 1 - width), min(d + 1, height)) for d in range(self.limit)]
        self.ends = [(d, y) for d in range(first, self.limit) for y in self.rows[d]]
        self.span = sum(map(len, self.rows))

    def full_batch(self) -> int:
        return 64 if self.span <= 32 else 32 if self.span <= 512 else 16

    def tile_bytes(self) -> int:
        pitch = max(4, 1 << (self.width - 1).bit_length())
        rows = self.height if pitch * self.height <= 64 else min(self.height, self.limit)
        return (pitch * rows + 15) // 16 * 16


layout_of = cache(Layout)


def even(n: int) -> Distribution:
    return [24576 * max(0, n - i) // n + 15 - i for i in range(16)]


def read_symbol(section: Section, above: Distribution) -> int:
    part = section.peek(SHARES)
    s = next(s for s, start in enumerate(above) if start <= part)
    section.take(SHARES, above[s], (above[s - 1] if s else SHARES) - above[s])
    return s


def adapted(above: Distribution, s: int, shift: int) -> Distribution:
    return [a + (15 - i + 32752 * (i < s) - a >> shift) for i, a in enumerate(above)]


class Entry(NamedTuple):
    above: Distribution
    seen: int

    def after(self, tile_class: int) -> "Entry":
        shift = 3 + sum(self.seen >= least for least in (4, 16, 40, 96))
        return Entry(adapted(self.above, tile_class, shift), min(self.seen + 1, 96))


# By key and scale. Those whose `seen` is 0 are left out.
Entries = dict[tuple[int, int], Entry]


def read_class(section: Section, entries: Entries, key: int, scale: int) -> int:
    common = entries.get((COMMON, scale)) or Entry(even([7, 11, 15][min(scale, 2)]), 0)
    entry = entries.get((key, scale)) or Entry(common.above, 0)
    tile_class = read_symbol(section, entry.above)
    if entry.seen < 32:
        entries[COMMON, scale] = common.after(tile_class)
    entries[key, scale] = entry.after(tile_class)
    return tile_class
