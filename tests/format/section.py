"""Packets, sections and their primitives: docs/format.md."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

SHARES = 32768
Bits = list[int]


class Refused(Exception):
    """The input is damaged."""


class LaterFormat(Refused):
    """The input is in a format that this release does not know."""


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise Refused(fault)


def log2(x: int) -> int:
    return x.bit_length() - 1


def to_bytes(bits: Bits) -> bytes:
    number = int("0" + "".join(map(str, reversed(bits))), 2)
    return number.to_bytes((len(bits) + 7) // 8, "little")


class Section:
    def __init__(self, data: bytes, base: int, span: int) -> None:
        require(not data or base <= data[-1] < base + span, "a section ends with a wrong byte")
        self.data = data
        self.position = 0
        self.taken = 0
        self.range = span << 56
        self.offset = int.from_bytes(bytes(map(self.back, range(8))), "big")
        self.offset -= base << 56 if data else 0
        self.was_read = False

    def back(self, i: int) -> int:
        return self.data[-1 - i] if i < len(self.data) else 0

    def bits(self, n: int) -> int:
        self.was_read |= n > 0
        start, self.position = self.position, self.position + n
        window = int.from_bytes(self.data[start // 8 : self.position // 8 + 1], "little")
        return (window >> start % 8) % (1 << n)

    def bit_array(self, n: int) -> Bits:
        with_leading_one = bin(self.bits(n) | 1 << n)
        return [int(bit) for bit in reversed(with_leading_one[3:])]

    def peek(self, total: int) -> int:
        return min(self.offset // (self.range // total), total - 1)

    def take(self, total: int, start: int, size: int) -> None:
        self.was_read |= total > 1
        step = self.range // total
        self.offset -= step * start
        self.range = step * size
        self.refill()

    def refill(self) -> None:
        while self.range < 1 << 56:
            self.offset = self.offset * 256 + self.back(self.taken + 8)
            self.range *= 256
            self.taken += 1

    def part(self, sizes: Sequence[int]) -> int:
        """Reads one of the symbols that own `sizes` parts, in order."""
        ends = list(accumulate(sizes))
        symbol = bisect_right(ends, self.peek(ends[-1]))
        self.take(ends[-1], ends[symbol] - sizes[symbol], sizes[symbol])
        return symbol

    def flag(self, shares: int) -> bool:
        return self.part([shares, SHARES - shares]) == 0

    def digit(self, radix: int) -> int:
        w = max(0, (radix - 1).bit_length() - 32)
        low = self.bits(w)
        total = ((radix - 1) >> w) + 1
        high = self.peek(total)
        self.take(total, high, 1)
        value = (high << w) + low
        require(value < radix, "a digit is not below its radix")
        return value

    def end(self) -> None:
        size = (self.position + 8 * self.taken + 65 - log2(self.range) + 7) // 8
        require(len(self.data) == (size if self.was_read else 0), "a section has the wrong size")


def cut_at_trailer(packet: bytes, m: int) -> tuple[bytes, bytes]:
    first_size = packet[-1] % m
    body = packet[:-1]
    for i in range(8):
        require(len(body) > 0, "the trailer is cut")
        body, group = body[:-1], body[-1]
        first_size += m * (group % 128) * 128**i
        if group < 0x80:
            require(first_size <= len(body), "the first part does not fit the packet")
            return body[:first_size], body[first_size:]
    raise Refused("the trailer is too long")


def layout(packet: bytes) -> tuple[bytes, bytes, bytes]:
    if not packet or packet[-1] < 0x60:
        return packet, b"", b""
    if packet[-1] < 0xC0:
        return b"", packet, b""
    if packet[-1] < 0xE0:
        return *cut_at_trailer(packet, 32), b""
    if packet[-1] < 0xF8:
        return b"", b"", packet
    rest, values = cut_at_trailer(packet, 4)
    require(not rest or rest[-1] < 0xE0, "values follow values")
    return *layout(rest)[:2], values


def sections(packet: bytes) -> tuple[Section, Section, Section, Section]:
    """Returns the sections of items, of bins, of values and of blocks."""
    blocks = b""
    if packet and packet[-1] >= 0xFE:
        raise LaterFormat("packet")
    if packet and packet[-1] >= 0xFC:
        packet, blocks = cut_at_trailer(packet, 2)
        require(not packet or packet[-1] < 0xFC, "blocks follow blocks")
    items, bins, values = layout(packet)
    return (
        Section(items, 0, 0x60),
        Section(bins, 0x60, 0x60),
        Section(values, 0xE0, 0x18),
        Section(blocks, 0, 0x60),
    )
