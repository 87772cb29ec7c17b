"""Streams of the arithmetic coders: docs/study/format/arithmetic.md."""

from bisect import bisect_right
from itertools import accumulate, pairwise

from section import log2, require

MIXING, PROPORTIONAL, WINDOW, PRECISE = range(4)


class HighBitsFirst:
    def __init__(self, data: bytes) -> None:
        self.text = "".join(f"{byte:08b}" for byte in data)
        self.position = 0

    def bits(self, n: int) -> int:
        start, self.position = self.position, self.position + n
        require(self.position <= len(self.text), "the stream is cut")
        return int("0" + self.text[start : self.position], 2)

    def align(self) -> None:
        require(self.bits(-self.position % 8) == 0, "the filling is not zero")

    def end(self) -> None:
        require(self.position == len(self.text), "bytes follow the stream")


class Context:
    def __init__(self, n: int, rule: int, rate: int) -> None:
        self.n, self.rule, self.rate = n, rule, rate
        self.updates = 0
        self.starts = [65536 * i // n for i in range(n + 1)]
        self.fine = [(start - 2 * i) << 16 for i, start in enumerate(self.starts)]
        if rule == WINDOW:
            self.queue = [i % n for i in range(1 << rate)]
            self.count_queue()

    def count_queue(self) -> None:
        below = accumulate(map(self.queue.count, range(self.n)), initial=0)
        weight = 64512 >> self.rate
        self.starts = [1024 * i // self.n + weight * count for i, count in enumerate(below)]

    def present_rate(self) -> int:
        return min(self.rate, log2(self.updates + 8))

    def shrink(self, x: int) -> int:
        r = self.present_rate()
        return (x * ((1 << r) - 1)) >> r

    def update(self, s: int) -> None:
        if self.rule == MIXING:
            for i in range(1, s + 1):
                self.starts[i] = 2 * i + self.shrink(self.starts[i] - 2 * i)
            for i in range(s + 1, self.n):
                high = 65536 - 2 * (self.n - i)
                self.starts[i] = high - self.shrink(high - self.starts[i])
        elif self.rule == PROPORTIONAL:
            weights = [2 + self.shrink(end - start - 2) for start, end in pairwise(self.starts)]
            weights[s] += 65536 - sum(weights)
            self.starts = list(accumulate(weights, initial=0))
        elif self.rule == PRECISE:
            r, top = self.present_rate(), self.fine[self.n]
            for i in range(1, self.n):
                height = self.fine[i]
                self.fine[i] += -(height >> r) if i <= s else (top - height) >> r
                self.starts[i] = 2 * i + (self.fine[i] + 32768) // 65536
        else:
            self.queue = self.queue[1:] + [s]
            self.count_queue()
        self.updates += 1


class DivisionFree:
    def __init__(self, data: bytes, rule: int, rate: int) -> None:
        self.source = HighBitsFirst(data)
        self.rule, self.rate = rule, rate
        self.contexts: dict[int, Context] = {}
        self.coders = [(1, 0), (1, 0)]

    def symbol(self, number: int, alphabet: int) -> int:
        if number not in self.contexts:
            self.contexts[number] = Context(alphabet, self.rule, self.rate)
        context = self.contexts[number]
        width, offset = self.coders.pop(0)
        k = max(0, 15 - log2(width))
        code = (offset << k) + self.source.bits(k)
        bounds = [start * (width << k) // 65536 for start in context.starts]
        s = bisect_right(bounds, code) - 1
        self.coders.append((bounds[s + 1] - bounds[s], code - bounds[s]))
        context.update(s)
        return s

    def byte(self, context: int) -> int:
        high = self.symbol(context, 16)
        return 16 * high + self.symbol(context + 1 + high, 16)

    def flush(self) -> None:
        require(all(offset == 0 for _, offset in self.coders), "an offset is left at a flush")
        self.source.align()
        self.coders = [(1, 0), (1, 0)]


def zakharov(data: bytes, length: int, counts: list[int], adaptive: bool) -> list[int]:
    source = HighBitsFirst(data)
    symbols = []
    g, a = 0, 1
    for _ in range(length):
        while sum(counts) > 65536:
            counts = [(count + 1) // 2 for count in counts]
        starts = list(accumulate(counts, initial=0))
        k = ((starts[-1] - 1) // a).bit_length()
        g = (g << k) + source.bits(k)
        require(g < starts[-1], "no symbol has this code")
        s = bisect_right(starts, g) - 1
        g, a = g - starts[s], counts[s]
        if adaptive:
            counts[s] += 1
        symbols.append(s)
    require(g == 0, "a remainder is left")
    source.align()
    source.end()
    return symbols
