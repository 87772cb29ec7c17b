"""Makes JPEG files from random coefficients. The same arguments always give the same bytes."""

import random
import struct
from collections.abc import Sequence
from subprocess import check_output

Sampling = Sequence[tuple[int, int]]
GRAY, YUV420, CMYK = [(1, 1)], [(2, 2), (1, 1), (1, 1)], [(1, 1)] * 4


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def huffman_table(number: int, symbols: list[int]) -> tuple[bytes, dict[int, str]]:
    """A table unlike the standard's, with three codes of 3 bits and the others of 9."""
    counts = [0, 0, 3, 0, 0, 0, 0, 0, len(symbols) - 3, 0, 0, 0, 0, 0, 0, 0]
    codes = {s: f"{i:03b}" if i < 3 else f"{189 + i:09b}" for i, s in enumerate(symbols)}
    return segment(0xC4, bytes([number, *counts, *symbols])), codes


DC_TABLE, DC_CODES = huffman_table(0x00, list(range(12)))
AC_TABLE, AC_CODES = huffman_table(0x10, [s for s in range(256) if 0 < s % 16 < 11 or s in (0, 0xF0)])


def spell(codes: dict[int, str], zeros: int, value: int) -> str:
    length = abs(value).bit_length()
    digits = f"{value if value > 0 else value - 1 + 2**length:0{length}b}" if value else ""
    return codes[16 * zeros + length] + digits


def block_bits(source: random.Random) -> str:
    bits, zeros = spell(DC_CODES, 0, source.randint(-9, 9)), 0
    for place in range(1, 64):
        rare = source.randint(-1023, 1023) if source.random() < 0.004 else 0
        value = rare or round(source.gauss(0, 6 / place))
        if value:
            bits += AC_CODES[0xF0] * (zeros // 16) + spell(AC_CODES, zeros % 16, value)
        zeros = 0 if value else zeros + 1
    return bits + (AC_CODES[0] if zeros else "")


def jpeg(
    width: int, height: int, sampling: Sampling = YUV420, restart: int = 0, padding: str = "1"
) -> bytes:
    """The blocks that pad the edges are as busy as the rest, as cameras leave them."""
    source, count = random.Random(width), len(sampling)
    across, down = map(max, zip(*sampling)) if count > 1 else (1, 1)
    blocks = sum(h * v for h, v in sampling) if count > 1 else 1
    mcus = [
        "".join(block_bits(source) for _ in range(blocks))
        for _ in range(-(-width // (8 * across)) * -(-height // (8 * down)))
    ]
    data, step = b"", restart or len(mcus)
    for number, start in enumerate(range(0, len(mcus), step)):
        bits = "".join(mcus[start : start + step])
        bits += padding * (-len(bits) % 8)
        data += bytes([0xFF, 0xD0 + (number - 1) % 8]) if number else b""
        data += int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0")
    frame = b"".join(bytes([i + 1, 16 * h + v, 0]) for i, (h, v) in enumerate(sampling))
    parts = b"".join(bytes([i + 1, 0]) for i in range(count))
    markers = [
        segment(0xDB, bytes([0, *range(4, 68)])),
        segment(0xC0, struct.pack(">BHHB", 8, height, width, count) + frame),
        DC_TABLE + AC_TABLE,
        segment(0xDD, struct.pack(">H", restart)) if restart else b"",
        segment(0xDA, bytes([count]) + parts + b"\0\x3f\0"),
    ]
    return b"\xff\xd8" + b"".join(markers) + data + b"\xff\xd9"


def with_thumbnail(image: bytes) -> bytes:
    return image[:2] + segment(0xE1, b"Exif\0\0" + jpeg(16, 8)) + segment(0xFE, b"\xff\xda") + image[2:]


def jpegtran(image: bytes, *options: str) -> bytes:
    return check_output(["jpegtran", *options], input=image)
