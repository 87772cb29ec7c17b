"""The segments of a blocks section: docs/format/blocks.md."""

from collections import deque
from dataclasses import dataclass, field

from block_classes import (
    Entries,
    Layout,
    adapted,
    even,
    layout_of,
    read_class,
    read_symbol,
    scale_of,
)
from block_lanes import BLOCK_LANES, Gains, Tile, Zones, first_zones, least, raw_width, read_end
from lanes import read_lanes
from priors import Prior
from section import Section, require
from tokens import Shares


@dataclass
class BlockState:
    entries: Entries = field(default_factory=dict)
    zones: Zones = field(default_factory=first_zones)
    priors: dict[int, Prior] = field(default_factory=dict)


class InOrder:
    def __init__(self, section: Section, shares: list[Shares], gains: Gains) -> None:
        self.section, self.shares, self.gains = section, shares, gains
        self.tokens: list[list[int]] = [[] for _ in shares]

    def take(self, lane: int) -> int:
        self.tokens[lane].append(self.shares[lane].read_token(self.section, 0, 128))
        return self.tokens[lane][-1]

    def tile(self, layout: Layout) -> Tile:
        tile = Tile(layout, read_end(self.section, layout, self.take))
        tile.take_token(*tile.end, self.take, self.gains)
        for d in range(tile.end[0], -1, -1):
            for y in layout.rows[d]:
                if (d, y) < tile.end:
                    tile.take_token(d, y, self.take, self.gains)
        self.gains.after_tiles(layout, 1)
        require(sum(map(len, self.tokens)) <= 1 << 15, "a segment in order is too long")
        tile.is_negative = {place: self.section.bits(1) for place in sorted(tile.tokens)}
        return tile

    def is_used_up(self) -> bool:
        return True


class InLanes:
    def __init__(self, section: Section, shares: list[Shares], gains: Gains) -> None:
        self.section, self.gains = section, gains
        self.tokens = read_lanes(section, shares, 1 << 19)
        self.lanes = [deque(lane) for lane in self.tokens]
        signs = sum(map(len, self.tokens[:30])) - sum(lane.count(0) for lane in self.tokens[:26])
        self.signs = iter(section.bit_array(signs))
        self.queues: dict[Layout, deque[Tile]] = {}
        self.had_short_batch: set[Layout] = set()
        # For the later batches of a queue, and for its first.
        self.lengths = [even(6), even(6)]
        self.bytes = 0

    def take(self, lane: int) -> int:
        require(len(self.lanes[lane]) > 0, "a lane has no token left")
        return self.lanes[lane].popleft()

    def tile(self, layout: Layout) -> Tile:
        if not self.queues.get(layout):
            self.queues[layout] = deque(self.batch(layout))
        return self.queues[layout].popleft()

    def batch_length(self, layout: Layout) -> int:
        require(layout not in self.had_short_batch, "a batch follows a short one")
        is_first = layout not in self.queues
        b = read_symbol(self.section, self.lengths[is_first])
        self.lengths[is_first] = adapted(self.lengths[is_first], b, 4)
        if b == 0:
            return layout.full_batch()
        require(1 << b <= layout.full_batch(), "a batch is too long")
        self.had_short_batch.add(layout)
        return (1 << b - 1) + self.section.digit(1 << b - 1)

    def batch(self, layout: Layout) -> list[Tile]:
        count = self.batch_length(layout)
        self.bytes += count * layout.tile_bytes()
        require(self.bytes <= 1 << 21, "a segment's batches are too large")
        tiles = [Tile(layout, read_end(self.section, layout, self.take)) for _ in range(count)]
        for d in reversed(range(layout.limit)):
            for y in layout.rows[d]:
                for tile in tiles:
                    if (d, y) <= tile.end and tile.take_token(d, y, self.take, self.gains):
                        tile.is_negative[y, d - y] = next(self.signs)
        self.gains.after_tiles(layout, count)
        return tiles

    def is_used_up(self) -> bool:
        return not any(self.lanes) and not any(self.queues.values())


class BlockReader:
    """The blocks of one packet. `state` learns in place."""

    def __init__(self, section: Section, state: BlockState) -> None:
        self.section, self.state = section, state
        self.gains = Gains(state.zones)
        self.segment: InOrder | InLanes | None = None
        # None in the last segment.
        self.tiles_left: int | None = 0

    def read(self, context: int, width: int, height: int, bits: int) -> tuple[list[int], int]:
        """Returns the elements, which have so many bits, and 1 + the largest x + y of a non-zero."""
        elements, extent, key = [0] * (width * height), 0, 17 + context
        for top in range(0, height, 64):
            for left in range(0, width, 64):
                tile_class, values = self.tile(key, min(64, width - left), min(64, height - top))
                key = 1 + tile_class
                for (y, x), value in values.items():
                    require(-(1 << bits - 1) <= value < 1 << bits - 1, "an element is too large")
                    elements[(top + y) * width + left + x] = value
                    extent = max(extent, 1 + top + y + left + x)
        return elements, extent

    def tile(self, key: int, width: int, height: int) -> tuple[int, dict[tuple[int, int], int]]:
        """Returns its class, and its non-zeros by row and column."""
        if self.segment is None or self.tiles_left == 0:
            self.end_segment()
            self.segment = self.next_segment()
        if self.tiles_left is not None:
            self.tiles_left -= 1
        tile_class = read_class(self.section, self.state.entries, key, scale_of(width, height))
        values = {}
        if tile_class:
            tile = self.segment.tile(layout_of(width, height, tile_class))
            for place, t in sorted(tile.tokens.items()):
                magnitude = least(t) + self.section.bits(raw_width(t))
                values[place] = -magnitude if tile.is_negative[place] else magnitude
        return tile_class, values

    def next_segment(self) -> InOrder | InLanes:
        section = self.section
        kind = None if section.flag(30720) else section.digit(3)
        self.tiles_left = 1 + section.bits(16) if kind else None
        shares = [BLOCK_LANES.prior(self.state.priors, lane).shares for lane in range(39)]
        return (InLanes if kind in (0, 1) else InOrder)(section, shares, self.gains)

    def end_segment(self) -> None:
        if self.segment is None:
            return
        require(self.segment.is_used_up(), "a segment has tokens or tiles left")
        self.gains.settle()
        for lane, tokens in enumerate(self.segment.tokens):
            if tokens:
                BLOCK_LANES.learn(self.state.priors, lane, tokens)

    def end(self) -> None:
        require(self.segment is None or self.tiles_left is None, "the last segment is missing")
        self.end_segment()
        self.section.end()
