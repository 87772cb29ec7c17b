"""Models from histograms: docs/format/histograms.md."""

from bisect import bisect_right
from functools import cache
from operator import mul

from routing import Given, others, own, weight
from section import log2
from tokens import ESCAPE, GRADED, PAIR_STARTS, Shares, built_in, fold, graded_value, shares_of

Row = list[int]


@cache
def fraction(i: int) -> int:
    if i == 256:
        return 1 << 30
    x, t = (256 + i) << 54, 0
    for _ in range(30):
        x = x * x >> 62
        x, t = x >> (x >> 63), 2 * t + (x >> 63)
    return t


def fine(x: int) -> int:
    if x == 0:
        return 0
    i, within = divmod((x << 32 >> log2(x)) - 2**32, 2**24)
    return (log2(x) << 30) + fraction(i) + ((fraction(i + 1) - fraction(i)) * within >> 24)


def lg(x: int) -> int:
    return fine(x) >> 14


def xlg(x: int) -> int:
    return x * fine(x) >> 14


def token_and_width(folded: int, first: int | None) -> tuple[int, int]:
    """A value's token, and the w of its cost."""
    if first is None:
        token = 2 * (bisect_right(PAIR_STARTS, folded // 2) - 1) + folded % 2
        return token, GRADED[token][1]
    place = (folded - first) % 2**32
    return min(place, ESCAPE), 6 + (place - ESCAPE).bit_length() if place > ESCAPE else 0


def lane_shares(row: Row, values: list[int]) -> Shares:
    if not any(row):
        return built_in(16)
    shift = max(0, log2(sum(row)) - 28)
    masses = {fold(value): count >> shift for value, count in zip(values, row) if count >> shift}

    def tried(first: int | None) -> tuple[int, Shares]:
        coded = [(mass, *token_and_width(folded, first)) for folded, mass in masses.items()]
        weights = [0] * (128 if first is None else 256)
        for mass, token, _ in coded:
            weights[token] += mass
        shares = shares_of(weights, first)
        return sum(m * (65536 * (16 + w) - lg(shares.parts(t))) for m, t, w in coded), shares

    def inside(first: int) -> int:
        return sum(mass for folded, mass in masses.items() if first <= folded < first + 255)

    graded, exact = tried(None), tried(max(sorted(masses), key=inside))
    return exact[1] if exact[0] < graded[0] else graded[1]


def entropy(row: Row) -> int:
    return max(0, xlg(sum(row)) - sum(map(xlg, row)))


def overhead(row: Row) -> int:
    return 65536 * (40 + 5 * sum(count > 0 for count in row))


def prices_of(row: Row) -> Row:
    whole = lg(4 * sum(row) + 4)
    return [min(65535, max(0, whole - lg(4 * count)) >> 5) for count in row]


def cheapest(row: Row, prices: dict[int, Row]) -> tuple[int, int]:
    """Returns the cost and the lane."""
    h = max(0, log2(max(sum(row), 1)) - 14)
    counts = [(count + (1 << h) // 2) >> h for count in row]
    return min((sum(map(mul, counts, each)) << (h + 5), lane) for lane, each in prices.items())


def first_lane(row: Row, values: list[int]) -> int:
    tokens = [token_and_width(fold(value), None) for value in values]
    middles = [graded_value(token, (1 << w) // 2) for token, w in tokens]
    n = sum(row)
    x = sum(count * weight(u) for count, u in zip(row, middles)) // max(n, 1)
    g = sum(count * ((u > 0) - (u < 0)) for count, u in zip(row, middles))
    return 3 * ((own(x) + others(x // 4)) // 4) + (6 * g > n) + 2 * (-6 * g > n)


def recount(rows: list[Row], lane_of: list[int]) -> tuple[list[int], list[Row]]:
    """Returns each row's new lane, and each lane's sum."""
    used = sorted(set(lane_of))
    members = [[row for row, its in zip(rows, lane_of) if its == lane] for lane in used]
    return list(map(used.index, lane_of)), [list(map(sum, zip(*each))) for each in members]


def merge(lane_of: list[int], sums: list[Row]) -> list[int]:
    prices = dict(enumerate(map(prices_of, sums)))
    for n, lane in sorted((sum(row), lane) for lane, row in enumerate(sums)):
        rest = {other: each for other, each in prices.items() if other != lane}
        if n >= 2**32 or not rest:
            continue
        cost, other = cheapest(sums[lane], rest)
        share = max(128, 256 * sum(sums[other]) // max(1, n + sum(sums[other])))
        if max(0, cost - entropy(sums[lane])) // 256 * share < overhead(sums[lane]):
            prices = rest
            lane_of = [other if its == lane else its for its in lane_of]
    return lane_of


def assign(rows: list[Row], sums: list[Row]) -> list[int]:
    prices = dict(enumerate(map(prices_of, sums)))
    lane_of = []
    for row in rows:
        cost, lane = cheapest(row, prices)
        if len(prices) < 255 and cost > entropy(row) + overhead(row):
            lane = len(prices)
            prices[lane] = prices_of(row)
        lane_of.append(lane)
    return lane_of


def pool(rows: list[Row], values: list[int]) -> list[int]:
    lane_of = [first_lane(row, values) for row in rows]
    for _ in range(2):
        lane_of = assign(rows, recount(rows, merge(*recount(rows, lane_of)))[1])
    return lane_of


def given(histograms: list[Row], values: list[int]) -> Given:
    """`values` has the value of each column."""
    scaled = [[-((-c << 28) // max(1, sum(row))) for c in row] for row in histograms]
    lane_of = list(range(len(scaled)))
    if len(scaled) > 255:
        lane_of = pool([[-(-count >> 14) for count in row] for row in scaled], values)
    lane_of, sums = recount(scaled, lane_of)
    return Given([lane_shares(row, values) for row in sums], lane_of)
