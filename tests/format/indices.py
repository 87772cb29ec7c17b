"""Indices outside packets: docs/study/format/indices.md."""

from itertools import count

from bits import quantized_binomials, round_up
from enumerative import Hierarchy, block_digits, volumes
from section import Bits, Section, require


def number(index: bytes, volume: int) -> int:
    require(len(index) == ((volume - 1).bit_length() + 7) // 8, "an index has another length")
    value = int.from_bytes(index, "little")
    require(value < volume, "an index is not below its volume")
    return value


def bits(index: bytes, n: int, k: int, precision: int) -> Bits:
    q = quantized_binomials(n, k, precision)
    rest, j = number(index, q[n][k]), k
    found = [0] * n
    for p in reversed(range(n)):
        if j > 0 and rest >= q[p][j]:
            found[p], rest, j = 1, rest - q[p][j], j - 1
    require(rest == 0, "no bits have this index")
    return found


def mixed_digits(index: bytes, radices: list[int], precision: int) -> list[int]:
    return block_digits(number(index, volumes(radices, precision)[-1]), radices, precision)


def digits(index: bytes, n: int, radix: int, levels: int, precision: int) -> list[int]:
    """For a table of up to n digits."""
    d = next(d for d in count(1) if d**levels >= n)
    hierarchy = Hierarchy([radix] * n, d, levels, precision)
    return hierarchy.digits(*divmod(number(index, hierarchy.w << hierarchy.s), 1 << hierarchy.s))


def tree(index: bytes, nodes: int, precision: int) -> Bits:
    b = [[1] + [0] * nodes for _ in range(nodes + 1)]
    for u in range(1, nodes + 1):
        for z in range(1, u + 1):
            b[u][z] = round_up(b[u][z - 1] + b[u - 1][z], precision)
    rest = number(index, b[nodes][nodes])
    found = [1] * (2 * nodes)
    u = z = nodes
    while z > 0:
        if rest < b[u][z - 1]:
            found[u + z - 1] = 0
            z -= 1
        else:
            require(u > z, "no tree has this index")
            rest -= b[u][z - 1]
            u -= 1
    require(rest == 0, "no tree has this index")
    return found


def tapered(code: bytes, n: int, radix: int) -> list[int]:
    length = (radix - 1).bit_length()
    short = (1 << length) - radix
    source = Section(code, 0, 256)
    found = []
    for _ in range(n):
        x = 0
        for _ in range(length - 1):
            x = 2 * x + source.bits(1)
        found.append(x if length == 0 or x < short else 2 * x + source.bits(1) - short)
    return found
