"""Writes one gray photograph as JPEG, in the ways in which real encoders depart from libjpeg's."""

import math
import struct
from dataclasses import dataclass
from functools import cache
from subprocess import check_output

from jpegs import segment, spell
from samples import noise, pgm, photo

Codes = dict[int, str]
Block = list[int]
Scan = tuple[int, int, int, int]  # The first and last place; the shift before and now.

SIXTEEN_ZEROS = 0xF0
SEQUENTIAL = [(0, 63, 0, 0)]
BANDS = [(0, 0, 0, 0), (1, 5, 0, 0), (6, 63, 0, 0)]
REFINED = [(0, 0, 0, 1), (1, 63, 0, 2), (1, 63, 2, 1), (0, 0, 1, 0), (1, 63, 1, 0)]
ZIGZAG = sorted(range(64), key=lambda k: (k // 8 + k % 8, k // 8 if (k // 8 + k % 8) % 2 else k % 8))
STEPS = [4 + place // 3 for place in range(64)]


@dataclass
class Habits:
    padding: str = "1"
    restart: int = 0
    before_restart: bytes = b""
    needless_zeros: int = 0  # They are written while so many places are left; 0 for never.
    longest_run: int = 1


@cache
def photograph(width: int, height: int) -> list[Block]:
    rows = photo(width, height)
    basis = [
        [math.cos((2 * x + 1) * u * math.pi / 16) / (2 if u else 8**0.5) for x in range(8)]
        for u in range(8)
    ]

    def transform(lines: list[list[float]]) -> list[list[float]]:
        return [[sum(a * b for a, b in zip(wave, line)) for line in lines] for wave in basis]

    def block(left: int, top: int) -> Block:
        pixels = [[sample - 128.0 for sample in row[left : left + 8]] for row in rows[top : top + 8]]
        levels = transform(transform(pixels))
        return [round(levels[k // 8][k % 8] / step) for k, step in zip(ZIGZAG, STEPS)]

    return [block(left, top) for top in range(0, height, 8) for left in range(0, width, 8)]


def table_segments(image: bytes) -> list[bytes]:
    at, found = 2, []
    while image[at + 1] != 0xDA:
        end = at + 2 + int.from_bytes(image[at + 2 : at + 4], "big")
        found += [image[at:end]] if image[at + 1] == 0xC4 else []
        at = end
    return found


def without_tables(image: bytes) -> bytes:
    for table in table_segments(image):
        image = image.replace(table, b"", 1)
    return image


@cache
def standard_tables() -> list[tuple[bytes, Codes]]:
    def codes(table: bytes) -> Codes:
        lengths = [length for length in range(1, 17) for _ in range(table[4 + length])]
        starts = [sum(1 << 16 - before for before in lengths[:i]) for i in range(len(lengths))]
        return {s: f"{start:016b}"[:length] for s, start, length in zip(table[21:], starts, lengths)}

    return [(table, codes(table)) for table in table_segments(check_output("cjpeg", input=pgm([[0]])))]


def band_bits(block: Block, scan: Scan, ac: Codes, habits: Habits) -> tuple[str, str | None]:
    """A block's codes; and the correction bits that follow its end, if it needs one."""
    first, last, refines, shift = scan
    values = [int(value / 2**shift) for value in block[max(first, 1) : last + 1]]
    is_new = [abs(value) == 1 if refines else value != 0 for value in values]
    end = max((place + 1 for place, new in enumerate(is_new) if new), default=0)
    bits, corrections, zeros = "", "", 0
    for place, value in enumerate(values):
        if is_new[place]:
            bits, corrections, zeros = bits + spell(ac, zeros, value) + corrections, "", 0
        elif value:
            corrections += str(value % 2)
        else:
            zeros += 1
        is_last = place + 1 == len(values)
        needless = habits.needless_zeros and (
            zeros == 16 or (is_last and zeros >= habits.needless_zeros)
        )
        if (zeros == 16 and place < end) or needless:
            bits, corrections, zeros = bits + ac[SIXTEEN_ZEROS] + corrections, "", 0
    return bits, corrections if zeros or corrections else None


def interval_bits(blocks: list[Block], scan: Scan, dc: Codes, ac: Codes, habits: Habits) -> str:
    first, _, refines, shift = scan
    bits, level = "", 0
    run: list[str] = []

    def end_run() -> str:
        digits, corrections = f"{len(run):b}"[1:], "".join(run)
        ending = ac[16 * len(digits)] + digits + corrections if run else ""
        run.clear()
        return ending

    for block in blocks:
        if first == 0:
            bits += str(block[0] >> shift & 1) if refines else spell(dc, 0, (block[0] >> shift) - level)
            level = block[0] >> shift
        codes, corrections = band_bits(block, scan, ac, habits)
        bits += end_run() + codes if codes else ""
        run += [corrections] if corrections is not None else []
        bits += end_run() if len(run) == habits.longest_run else ""
    return bits + end_run()


def odd_jpeg(
    scans: list[Scan], habits: Habits, width: int = 160, height: int = 120, tile: Block | None = None
) -> bytes:
    blocks = [tile] * (width * height // 64) if tile else photograph(width, height)
    (dc_table, dc), (ac_table, ac) = standard_tables()
    if habits.longest_run > 1:  # The standard's table has no codes for runs.
        symbols = [s for s in range(256) if s % 16 < 11]
        ac_table = segment(0xC4, bytes([0x10, *bytes(7), len(symbols), *bytes(8), *symbols]))
        ac = {symbol: f"{code:08b}" for code, symbol in enumerate(symbols)}
    image = b"\xff\xd8" + segment(0xDB, bytes([0, *STEPS]))
    frame = struct.pack(">BHHB", 8, height, width, 1) + b"\1\x11\0"
    image += segment(0xC0 if scans == SEQUENTIAL else 0xC2, frame) + dc_table + ac_table
    image += segment(0xDD, struct.pack(">H", habits.restart)) if habits.restart else b""
    step = habits.restart or len(blocks)
    for scan in scans:
        image += segment(0xDA, bytes([1, 1, 0, scan[0], scan[1], 16 * scan[2] + scan[3]]))
        for number, start in enumerate(range(0, len(blocks), step)):
            bits = interval_bits(blocks[start : start + step], scan, dc, ac, habits)
            bits += (8 * habits.padding)[: -len(bits) % 8]
            image += habits.before_restart + bytes([0xFF, 0xD0 + (number - 1) % 8]) if number else b""
            image += int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0")
    return image + b"\xff\xd9"


def unmatched_jpeg() -> bytes:
    """It has too many stray bytes late in its first scan, when most coefficients have been coded."""
    stray = noise(4200).replace(b"\xff", b"\0")
    return odd_jpeg(BANDS, Habits(restart=90), 80, 80).replace(b"\xff\xd0", stray + b"\xff\xd0", 1)


def xmp(entries: int) -> bytes:
    """An editor's history of changes."""
    entry = b'<rdf:li stEvt:action="saved" stEvt:instanceID="xmp.iid:%08x" stEvt:changed="/"/>\n'
    history = b"".join(entry % (number * 2654435761 % 2**32) for number in range(entries))
    return segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0<rdf:Seq>" + history + b"</rdf:Seq>")
