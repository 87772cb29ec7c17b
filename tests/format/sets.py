"""Sorted lists: docs/format/sets.md."""

from itertools import accumulate

from bits import BLOCK, block, tolerance, zero_runs
from section import Bits, Section, require
from symbols import symbols8

WINDOW = 65536
MODULUS = 1 << 64


def bounded(section: Section, most: int) -> int:
    length = section.digit(most.bit_length() + 1)
    number = (1 << (length - 1)) + section.bits(length - 1) if length else 0
    require(number <= most, "a number is above its bound")
    return number


def natural(section: Section) -> int:
    d = section.digit(3)
    if d < 2:
        return d
    length = section.digit(63) + 1
    return (1 << length) + section.bits(length)


def integers(section: Section, count: int, width: int) -> list[int]:
    if count == 0:
        return []
    first = natural(section)
    values = list(accumulate(gaps(section, count - 1), initial=first))
    require(values[-1] < 1 << width, "a value does not fit its type")
    return values


def keys(section: Section, count: int, width: int) -> list[int]:
    if count == 0:
        return []
    length = section.digit(width + 1)
    first = (1 << (length - 1)) + section.bits(length - 1) if length else 0
    if count == 1:
        return [first]
    t = section.digit(max(width - 64, 0) + 1)
    steps = [gap << t for gap in gaps(section, count - 1)]
    for start in range(0, t, 64):
        size = min(64, t - start)
        if section.flag(16384):
            plane = gaps(section, count - 1)
        else:
            plane = [section.bits(size) for _ in steps]
        require(max(plane) < 1 << size, "a number is too large for its plane")
        steps = [step + (part << start) for step, part in zip(steps, plane)]
    values = list(accumulate(steps, initial=first))
    require(values[-1] < 1 << width, "a key is too large")
    return values


def gaps(section: Section, n: int) -> list[int]:
    found: list[int] = []
    while left := n - len(found):
        if section.flag(16384):
            found += runs(section, left)
        else:
            found += numbers(section, min(left, WINDOW), 0)
    return found


def runs(section: Section, left: int) -> list[int]:
    common = natural(section)
    m = min(left, WINDOW * (section.digit(-(-left // WINDOW)) + 1))
    k = bounded(section, min(m, WINDOW))
    lengths = numbers(section, k, 0)
    others = numbers(section, k, 0)
    require(sum(lengths) + k <= m, "the runs are longer than their segment")
    found: list[int] = []
    for length, other in zip(lengths, others):
        found += [common] * length + [(other + (other >= common)) % MODULUS]
    return found + [common] * (m - len(found))


def numbers(section: Section, n: int, depth: int) -> list[int]:
    if n == 0:
        return []
    base = natural(section)
    if n == 1:
        return [base]
    factor = 1
    if section.flag(2048):
        factor = natural(section) + 2
    method = section.part([16384, 8192, 4096, 2048, 2048])
    require(method < 3 or depth < 4, "lists are nested too deeply")
    if method == 0:
        found = geometric(section, n)
    elif method == 1:
        found = [0] * n
    elif method == 2:
        found = classes(section, n)
    elif method == 3:
        found = differences(section, n, depth)
    else:
        found = palette(section, n, depth)
    return [(base + factor * x) % MODULUS for x in found]


def geometric(section: Section, n: int) -> list[int]:
    s = bounded(section, 63)
    length = bounded(section, 256 * n - 1) + n - 1
    ones = n - 1
    t = tolerance(section)
    bitmap: Bits = []
    while length > BLOCK:
        j = section.digit(ones + 1)
        bitmap += block(section, BLOCK, j, t)
        length, ones = length - BLOCK, ones - j
    require(ones <= length, "more ones than bits")
    bitmap += block(section, length, ones, t)
    return [(run << s) + section.bits(s) for run in zero_runs(bitmap + [1])]


def classes(section: Section, n: int) -> list[int]:
    p = section.digit(8)
    found = []
    for y in symbols8(section, n):
        require(y < (65 - p) << p, "no such class")
        r = max((y >> p) - 1, 0)
        found.append(((y - (r << p)) << r) + section.bits(r))
    return found


def differences(section: Section, n: int, depth: int) -> list[int]:
    lag = section.digit(min(64, n - 1)) + 1
    found = numbers(section, lag, depth + 1)
    for z in numbers(section, n - lag, depth + 1):
        found.append(found[-lag] + (-((z + 1) // 2) if z % 2 else z // 2))
    return found


def palette(section: Section, n: int, depth: int) -> list[int]:
    entries = numbers(section, bounded(section, 255), depth + 1)
    choices = symbols8(section, n)
    require(max(choices) <= len(entries), "no such entry in the palette")
    escapes = iter(numbers(section, choices.count(0), depth + 1))
    return [entries[y - 1] if y else next(escapes) for y in choices]
