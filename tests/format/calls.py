"""The calls that give values, by their names in a script: tests/vectors/README.md."""

from collections.abc import Sequence
from itertools import cycle

import arithmetic
import bits
import enumerative
import frames
import indices
import sets
import symbols
from bins import SingleValues
from packet import Packet
from section import to_bytes
from tokens import fold

Values = Sequence[int]
ANY_END = 2**32 - 1


def paths(n: int, precision: int, end: int, *limits: int) -> enumerative.Paths:
    def steps(i: int, f: int) -> list[tuple[int, int]]:
        if not limits:
            return [(r, (f * f + r) % 5) for r in range(3) if (i + f + r) % 4 != 3]
        d, k = limits
        return [(0, f + 1)] * (f < k) + [(1, 0)] * (f >= d)

    return enumerative.Paths(steps, n, precision, None if end == ANY_END else end)


def read_item(packet: Packet, call: str, arguments: list[int]) -> Values:
    items, singles = packet.items, SingleValues(packet.items, packet.bins.bin)
    match call, arguments:
        case "bins", [count, first, spread]:
            return [packet.bins.bin(first + i % spread) for i in range(count)]
        case "bins_prob", [count, first, step]:
            return [packet.bins.bin_prob((first + i * step) % 65537) for i in range(count)]
        case "bypass", [count, nbits]:
            return [items.bits(nbits) for _ in range(count)]
        case "uniform", [count, n]:
            return [items.digit(n) for _ in range(count)]
        case "symbol", [count, context, nbits]:
            return [singles.symbol(context, nbits) for _ in range(count)]
        case "uint", [count, context]:
            return [singles.uint(context) for _ in range(count)]
        case "sint", [count, context]:
            return [singles.sint(context) % 2**32 for _ in range(count)]
        case "signed" | "signed_array", [count, first, spread]:
            return [packet.values.read(first + i % spread) % 2**32 for i in range(count)]
        case "unsigned", [count, first, spread]:
            return [fold(packet.values.read(first + i % spread)) for i in range(count)]
        case "blocks16" | "blocks32", [count, first, spread, *sizes]:
            values = []
            for i, (width, height) in zip(range(count), cycle(zip(sizes[::2], sizes[1::2]))):
                elements, extent = packet.block(first + i % spread, width, height, int(call[-2:]))
                values += [element % 2**32 for element in elements] + [extent]
            return values
        case "bits", [nbits]:
            return to_bytes(bits.array(items, nbits))
        case "symbols8", [count]:
            return symbols.symbols8(items, count)
        case "symbols16", [count]:
            return symbols.symbols16(items, count)
        case "markov8", [count, order]:
            return symbols.markov8(items, count, order)
        case "sorted32", [count]:
            return sets.integers(items, count, 32)
        case "sorted64", [count]:
            return sets.integers(items, count, 64)
        case "sorted_keys", [count, size]:
            return b"".join(key.to_bytes(size, "big") for key in sets.keys(items, count, 8 * size))
        case "digits", [count, radix]:
            return enumerative.digits(items, count, radix)
        case "mixed_digits", radices:
            return enumerative.mixed_digits(items, radices)
        case "spaced_digits", [count, period, radix]:
            radices = [1 if i % period else radix for i in range(count)]
            return enumerative.mixed_digits(items, radices)
        case "permutation", [count]:
            return enumerative.permutation(items, count)
        case "tree", [nodes]:
            return to_bytes(enumerative.tree(items, nodes))
        case "path", [_, precision, *_]:
            table = paths(*arguments)
            return table.unrank(enumerative.index(items, table.volume, precision))
    raise ValueError(f"no such call: {call}")


def read_stream(call: str, arguments: list[int], data: bytes) -> Values:
    match call, arguments:
        case "frame", []:
            return frames.decompress(data)
        case "index", [n, k, precision]:
            return to_bytes(indices.bits(data, n, k, precision))
        case "radix_index", [n, radix, levels, precision]:
            return indices.digits(data, n, radix, levels, precision)
        case "mixed_index", [precision, *radices]:
            return indices.mixed_digits(data, radices, precision)
        case "permutation_index", [n, precision]:
            radices = list(range(1, n + 1))
            return enumerative.from_inversions(indices.mixed_digits(data, radices, precision))
        case "tree_index", [nodes, precision]:
            return to_bytes(indices.tree(data, nodes, precision))
        case "path_index", _:
            table = paths(*arguments)
            return table.unrank(indices.number(data, table.volume))
        case "tapered", [n, radix]:
            return indices.tapered(data, n, radix)
        case "arith_symbols" | "arith_bytes", [count, rule, rate, period]:
            coder = arithmetic.DivisionFree(data, rule, rate)
            values = []
            for start in range(0, count, period):
                for i in range(min(period, count - start)):
                    context = i % 15
                    is_byte = call == "arith_bytes"
                    values.append(coder.byte(0) if is_byte else coder.symbol(context, context + 2))
                coder.flush()
            coder.source.end()
            return values
        case "zakharov", [count, alphabet, *fixed]:
            return arithmetic.zakharov(data, count, fixed or [1] * alphabet, adaptive=not fixed)
    raise ValueError(f"no such call: {call}")
