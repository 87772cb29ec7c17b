"""Makes images, video and audio. The same arguments always give the same bytes."""

import math
import random
import struct
from collections.abc import Iterable, Sequence

Rows = list[list[int]]


def noise(size: int) -> bytes:
    source = random.Random(size)
    return source.getrandbits(8 * size).to_bytes(size, "little") if size else b""


def photo(width: int, height: int, maxval: int = 255) -> Rows:
    """Smooth waves with a little grain."""
    source = random.Random(width)

    def sample(x: int, y: int) -> int:
        wave = math.sin(x / 5 + 2 * math.sin(y / 9)) * math.cos(y / 4 + math.sin(x / 13))
        return round(maxval * (0.49 + 0.48 * wave + 0.02 * source.random()))

    return [[sample(x, y) for x in range(width)] for y in range(height)]


def page(width: int, height: int) -> Rows:
    """Blots on white."""
    return [[int(sample > 180) for sample in row] for row in photo(width, height)]


def pack_bits(row: Sequence[int], padding: int = 0) -> bytes:
    bits = list(row) + [padding] * (-len(row) % 8)
    return int("".join(map(str, bits)), 2).to_bytes(len(bits) // 8, "big")


def pbm(rows: Rows) -> bytes:
    return b"P4\n%d %d\n" % (len(rows[0]), len(rows)) + b"".join(map(pack_bits, rows))


def pgm(rows: Rows, maxval: int = 255) -> bytes:
    size = 1 if maxval < 256 else 2
    pixels = b"".join(sample.to_bytes(size, "big") for row in rows for sample in row)
    return b"P5\n%d %d\n%d\n" % (len(rows[0]), len(rows), maxval) + pixels


def plain(rows: Rows, number: bytes = b"%d", between: bytes = b" ", end: bytes = b"\n") -> bytes:
    return b"".join(between.join(number % sample for sample in row) + end for row in rows)


def y4m(width: int, height: int, frames: int, tags: bytes = b"", frame_tags: bytes = b"") -> bytes:
    """A camera that pans over a still scene."""
    scene = photo(width + 4 * frames, height + 2 * frames)

    def plane(frame: int, step: int) -> bytes:
        rows = scene[2 * frame : 2 * frame + height : step]
        return b"".join(bytes(row[4 * frame : 4 * frame + width : step]) for row in rows)

    body = b"".join(
        b"FRAME" + frame_tags + b"\n" + plane(frame, 1) + 2 * plane(frame, 2) for frame in range(frames)
    )
    return b"YUV4MPEG2 W%d H%d%s\n" % (width, height, tags) + body


def y4m_in(
    colour: str,
    width: int,
    height: int,
    bits: int = 8,
    scale: int = 1,
    frames: int = 3,
    short_rows: bool = False,
) -> bytes:
    """Up to three frames of a pan in any colour space, with every sample multiplied by `scale`."""
    scene = photo(width + 8, height + 4, (2**bits - 1) // scale)
    across, down = {"420": (2, 2), "411": (4, 1), "422": (2, 1)}.get(colour[:3], (1, 1))
    steps = (
        [(1, 1)] + ([] if "mono" in colour else [(across, down)] * 2) + [(1, 1)] * ("alpha" in colour)
    )
    body = b""
    for frame in range(frames):
        body += b"FRAME\n"
        for dx, dy in steps:
            for row in scene[2 * frame : 2 * frame + height : dy]:
                samples = row[4 * frame : 4 * frame + width : dx]
                line = b"".join(
                    (scale * sample).to_bytes(1 + (bits > 8), "little") for sample in samples
                )
                body += line[:-1] if short_rows and dx > 1 else line
    return b"YUV4MPEG2 W%d H%d C%s\n" % (width, height, colour.encode()) + body


def pcm(samples: Iterable[int], bits: int = 16) -> bytes:
    if bits == 8:
        return bytes(sample + 128 for sample in samples)
    return b"".join(sample.to_bytes(bits // 8, "little", signed=True) for sample in samples)


def music(frames: int, channels: int, bits: int = 16) -> bytes:
    """Two tones, with hiss of 3 bits."""
    source, gain = random.Random(frames), 2.0 ** (bits - 16)
    tones = (
        9000 * math.sin(t / 7 + c) + 7000 * math.sin(t / 3)
        for t in range(frames)
        for c in range(channels)
    )
    return pcm((round(gain * tone) + source.getrandbits(3) for tone in tones), bits)


def integers(data: bytes, bits: int) -> list[int]:
    size = bits // 8
    return [
        int.from_bytes(data[at : at + size], "little", signed=True) for at in range(0, len(data), size)
    ]


def float_music(frames: int, channels: int) -> list[float]:
    """The same tones and hiss, fading in, with every digit in use."""
    samples = integers(music(frames, channels), 16)
    return [sample / 30011 * min(1, (1 + at) / 999) for at, sample in enumerate(samples)]


def float_wav(
    samples: Sequence[float], channels: int, bits: int = 32, extensible: bool = False
) -> bytes:
    data = struct.pack(f"<{len(samples)}{'f' if bits == 32 else 'd'}", *samples)
    return riff(fmt(channels, bits, 3, extensible), chunk(b"data", data))


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def fmt(channels: int, bits: int = 16, coding: int = 1, extensible: bool = False) -> bytes:
    align = channels * bits // 8
    tag = 0xFFFE if extensible else coding
    body = struct.pack("<HHIIHH", tag, channels, 48000, 48000 * align, align, bits)
    if extensible:
        body += struct.pack("<HHIH", 22, bits, 0, coding)
        body += bytes.fromhex("000000001000800000aa00389b71")
    return chunk(b"fmt ", body)


def riff(*chunks: bytes) -> bytes:
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks))


def wav(data: bytes, channels: int, bits: int = 16) -> bytes:
    return riff(fmt(channels, bits), chunk(b"data", data))
