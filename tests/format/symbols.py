"""Arrays of symbols: docs/format/symbols.md."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bits import block, tolerance
from section import SHARES, Bits, Section, log2, require

WEIGHTS = [32768, 31379, 30048, 28774, 27554, 26386, 25268, 24196]
WEIGHTS += [23170, 22188, 21247, 20347, 19484, 18658, 17867, 17109]


def golomb(section: Section, e: int) -> int:
    z = 0
    while not section.bits(1):
        z += 1
        require(z + e <= 24, "a Golomb code is too long")
    return (((1 << z) - 1) << e) + section.bits(z + e)


def size(section: Section, most: int) -> int:
    least = 1 << section.digit(log2(most) + 1)
    return least + section.digit(min(least, most - least + 1))


def byte_set(section: Section) -> list[int]:
    m = size(section, 256)
    if m == 256:
        return list(range(256))
    start = section.digit(257 - m)
    members: list[int] = []
    e = None
    while True:
        run = 1 if m == 1 else 1 + golomb(section, 0)
        require(start + run <= 256 and len(members) + run <= m, "a run does not fit its set")
        members += range(start, start + run)
        if len(members) == m:
            return members
        if e is None:
            e = section.digit(6)
        start += run + 1 + golomb(section, e)


def any_set(section: Section) -> list[int]:
    return byte_set(section) if section.bits(1) else []


class Tier(NamedTuple):
    values: list[int]
    rarity: int


def tier_sizes(section: Section, rest: int) -> list[int]:
    sizes = []
    while rest > 0:
        s = 1
        if rest > 1:
            s = 1 << section.digit(log2(rest - 1) + 2)
            if 1 < s < rest and section.bits(1):
                s += 1 + section.digit(s - 1)
        sizes.append(min(s, rest))
        rest -= sizes[-1]
    return sizes


def table(section: Section) -> list[Tier]:
    if section.flag(8192):
        return [Tier(list(range(256)), 0)]
    values = byte_set(section)
    rooms = tier_sizes(section, len(values))
    if len(rooms) == 1:
        return [Tier(values, 0)]
    f = section.digit(5)
    tiers = [Tier([], 0)]
    for _ in rooms[1:]:
        tiers.append(Tier([], tiers[-1].rarity + (golomb(section, max(f - 1, 1)) << (4 - f))))
        require(tiers[-1].rarity <= 384, "a tier is too rare")
    for value in values:
        total = sum(rooms)
        if total in rooms:
            tier = rooms.index(total)
        else:
            parts = [room * (SHARES // total) for room in reversed(rooms)]
            tier = len(rooms) - 1 - section.part(parts + [SHARES - sum(parts)])
            require(tier >= 0, "no tier owns this share")
        tiers[tier].values.append(value)
        rooms[tier] -= 1
    return tiers


@dataclass
class Group:
    weight: int
    values: list[int]


@dataclass
class Fork:
    weight: int
    one_side: "Group | Fork"
    zero_side: "Group | Fork"


def groups_of(tier: Tier) -> Iterator[Group]:
    values, r = tier
    while values:
        w = log2(len(values))
        yield Group(WEIGHTS[r % 16] << (24 - r // 16 + w), values[: 1 << w])
        values = values[1 << w :]


def tree(tiers: list[Tier]) -> Group | Fork:
    groups = deque(sorted((g for tier in tiers for g in groups_of(tier)), key=lambda g: g.weight))
    forks: deque[Fork] = deque()

    def take() -> Group | Fork:
        if groups and (not forks or groups[0].weight <= forks[0].weight):
            return groups.popleft()
        return forks.popleft()

    while len(groups) + len(forks) > 1:
        a, b = take(), take()
        forks.append(Fork(a.weight + b.weight, a, b))
    return take()


class Block:
    def __init__(self, section: Section) -> None:
        self.section = section
        self.tolerance: int | None = None

    def fork_bits(self, fork: Fork, n: int) -> Bits:
        if n < 24 or not self.section.flag(4096 if n < 1024 else 16384):
            return self.section.bit_array(n)
        if self.tolerance is None:
            self.tolerance = tolerance(self.section)
        g = (n * (65536 * fork.one_side.weight // fork.weight)) >> 16
        d = golomb(self.section, log2(min(g, n - g) + 1) // 2 + 1)
        k = g - (d + 1) // 2 if d % 2 else g + d // 2
        require(0 <= k <= n, "a number of ones is out of range")
        return block(self.section, n, k, self.tolerance)

    def branch(self, node: Group | Fork, n: int) -> list[int]:
        if isinstance(node, Group):
            return [node.values[self.section.bits(log2(len(node.values)))] for _ in range(n)]
        bits = self.fork_bits(node, n)
        zeros = iter(self.branch(node.zero_side, n - sum(bits)))
        ones = self.branch(node.one_side, sum(bits))
        return [ones.pop() if bit else next(zeros) for bit in bits]


def symbols8(section: Section, n: int) -> list[int]:
    found: list[int] = []
    root = None
    while left := n - len(found):
        length = min(left, 1 << 17)
        if length > 8192 and section.flag(128):
            length = 8192 * (1 + section.digit((length - 1) // 8192))
        if root is None or not section.flag(32640):
            root = tree(table(section))
        found += Block(section).branch(root, length)
    return found


def symbols16(section: Section, n: int) -> list[int]:
    found: list[int] = []
    while left := n - len(found):
        highs = symbols8(section, min(left, 1 << 19))
        members = any_set(section)
        owners = [high if high in members else None for high in highs]
        lengths = Counter(owners)
        streams = {owner: iter(symbols8(section, lengths[owner])) for owner in [*members, None]}
        found += [256 * high + next(streams[owner]) for high, owner in zip(highs, owners)]
    return found


def markov8(section: Section, n: int, order: int) -> list[int]:
    if order == 0:
        return symbols8(section, n)
    found: list[int] = []
    while left := n - len(found):
        found += markov_span(section, min(left, 1 << 22), order)
    return found


def markov_span(section: Section, length: int, order: int) -> list[int]:
    nearer = any_set(section)
    if not nearer:
        return symbols8(section, length)
    swapped = order == 2 and section.bits(1)
    # A stream's name is its a and b, as far as they pick it.
    names: list[tuple[int, ...]] = [()]
    for a in nearer:
        names += [(a,)] + [(a, b) for b in (any_set(section) if order == 2 else [])]
    require(len(names) <= 2 * length + 1, "too many streams")
    streams = {}
    rest = length
    for name in names:
        count = rest if name == names[-1] else size(section, rest + 1) - 1
        streams[name] = deque(symbols8(section, count))
        rest -= count

    lanes: list[list[int]] = [[0, 0] for _ in range(1 if length < 4096 else 6)]
    turns = lanes * (length // len(lanes)) + lanes[-1:] * (length % len(lanes))
    for lane in turns:
        a, b = (lane[-2], lane[-1]) if swapped else (lane[-1], lane[-2])
        stream = streams[next(name for name in [(a, b), (a,), ()] if name in streams)]
        require(len(stream) > 0, "a stream is too short")
        lane.append(stream.popleft())
    return [byte for lane in lanes for byte in lane[2:]]
