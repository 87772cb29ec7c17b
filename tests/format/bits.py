"""Bit arrays: docs/format/bits.md."""

from functools import cache
from itertools import accumulate, pairwise

from section import SHARES, Bits, Section, log2, require

BLOCK = 1 << 20


def array(section: Section, length: int) -> Bits:
    bits: Bits = []
    kind = run = 0
    while len(bits) < length:
        n = min(BLOCK, length - len(bits))
        if section.flag(max(1, 8192 // (run + 1))):
            kind = (kind + 1 + section.digit(3)) % 4
            run = 0
        else:
            run = min(run + 1, 32768)
        if kind == 0:
            k = 1 + section.digit(max(n - 1, 1))
            bits += block(section, n, k, tolerance(section))
        elif kind == 1:
            bits += section.bit_array(n)
        elif kind == 2:
            bits += [0] * n
        else:
            bits += [1] * n
    return bits


def tolerance(section: Section) -> int:
    if section.flag(16384):
        return 1 + section.digit(8)
    return 0


def block(section: Section, n: int, k: int, t: int, cut_shares: int = 8192) -> Bits:
    if n > 64 and min(k, n - k) > 2 and section.flag(cut_shares):
        n1 = 1 << log2(n - 1)
        least = max(0, k - (n - n1))
        k1 = least + section.digit(min(k, n1) - least + 1)
        return block(section, n1, k1, t, 16384) + block(section, n - n1, k - k1, t, 16384)
    return node(section, n, k, 1 << t if t else 0)


def node(section: Section, n: int, k: int, slack: int) -> Bits:
    common = int(2 * k > n)
    r = min(k, n - k)
    if r == 0:
        return [common] * n
    if r == 1:
        return scatter(n, common, [section.digit(n)])
    bias = (n - 2 * r) ** 2 // n
    if slack > 0 and 3 * bias + 2 * log2(n) <= 4 * slack:
        bits = section.bit_array(n)
        require(sum(bits) == k, "a raw node has another number of ones")
        return bits
    if slack > 0 and r > 8 and 3 * bias**2 <= 8 * (slack - 1) * n:
        return cycle(section, n, r, common, section.bit_array((n + 1) // 2), slack)
    if n <= 256 and r <= (20 if slack > 0 else 48):
        return scatter(n, common, leaf(section, n, r))
    g = (n - r) // r
    s = min(log2(g), log2(max(1, g * g * (8 * slack + 2) // r)) // 2)
    if s >= (1 if r <= 256 else 4):
        return scatter(n, common, gaps(section, n, r, s, slack))
    x = node(section, (n + 1) // 2, r - 2 * count(section, n, r), slack)
    return cycle(section, n, r, common, x, slack)


def scatter(n: int, common: int, rare_places: list[int]) -> Bits:
    bits = [common] * n
    for place in rare_places:
        bits[place] = 1 - common
    return bits


def round_up(x: int, precision: int) -> int:
    """The least number from x on that has at most `precision` significant bits."""
    dropped = max(0, x.bit_length() - precision)
    return -(-x >> dropped) << dropped


@cache
def quantized_binomials(max_n: int, max_k: int, precision: int) -> list[list[int]]:
    rows = [[1] + [0] * max_k]
    for _ in range(max_n):
        rows.append([1] + [round_up(a + b, precision) for a, b in pairwise(rows[-1])])
    return rows


def leaf(section: Section, n: int, r: int) -> list[int]:
    q = quantized_binomials(256, 48, 24)
    e = max(0, log2(q[n][r]) - 23)
    index = (section.digit(q[n][r] >> e) << e) + section.bits(e)
    places = []
    end = n
    for j in range(r, 0, -1):
        end = next(p for p in reversed(range(end)) if q[p][j] <= index)
        places.append(end)
        index -= q[end][j]
    require(index == 0, "no leaf has this index")
    return places


def zero_runs(bits: Bits) -> list[int]:
    """The number of zeros just before each one."""
    ones = [-1] + [i for i, bit in enumerate(bits) if bit]
    return [after - before - 1 for before, after in pairwise(ones)]


def gaps(section: Section, n: int, r: int, s: int, slack: int) -> list[int]:
    lows = [section.bits(s) for _ in range(r)]
    left = n - r - sum(lows)
    require(left >= 0, "the gaps are longer than their node")
    highs = zero_runs(node(section, (left >> s) + r, r, slack))
    return [end - 1 for end in accumulate((q << s) + low + 1 for q, low in zip(highs, lows))]


def cycle(section: Section, n: int, r: int, common: int, x: Bits, slack: int) -> Bits:
    m = n // 2
    j, odd = divmod(r - sum(x), 2)
    require(j >= 0 and not odd, "X does not fit the number of rare bits")
    d = sum(x[:m])
    y = iter(node(section, m - d, m - d - j if common else j, slack))
    z = iter(section.bit_array(d))
    firsts = [next(z) if differ else next(y) for differ in x[:m]]
    seconds = [first ^ differ for first, differ in zip(firsts, x)]
    bits: Bits = []
    for start in range(0, m, 64):
        bits += firsts[start : start + 64] + seconds[start : start + 64]
    if n % 2:
        bits.append(common ^ x[m])
    return bits


def count_weights(n: int, r: int) -> tuple[list[int], int, int]:
    """Returns the weights, `first` and `shift`."""
    mean = 128 * r * (r - 1) // n
    if mean < 1024:
        a = 2 * (mean // 32) + 1
        return list(accumulate(range(1, 31), lambda w, i: w * a // (16 * i), initial=1 << 30)), 0, 0
    u = 4096 * (n - r) // n
    variance = max(512, (mean * u * u) >> 24)
    octave = log2(variance)
    shift = (octave - 9) // 2
    v = (10, 14, 20, 28)[2 * ((octave - 9) % 2) + (variance >> (octave - 1)) % 2]
    first = (mean + 256 - 31 * 2 ** (shift + 7)) >> 8
    rounds = list(accumulate(range(15**2), lambda x, _: x * (v - 1) // (v + 1), initial=1 << 30))
    return [rounds[i * i] for i in range(-15, 16)], first, shift


def count(section: Section, n: int, r: int) -> int:
    weights, first, shift = count_weights(n, r)
    total = sum(weights)
    starts = [32516 * below // total + 4 * i for i, below in enumerate(accumulate([0] + weights))]
    symbol = section.part([end - start for start, end in pairwise(starts + [SHARES])])
    if symbol == 31:
        return section.digit(r // 2 + 1)
    j = first + (symbol << shift) + section.bits(shift)
    require(0 <= j <= r // 2, "a count is out of range")
    return j
