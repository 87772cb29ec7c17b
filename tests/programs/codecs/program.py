"""Runs an example codec, and holds the checks that all of them must pass."""

import os
import random
import re
import tempfile
import unittest
import zlib
from pathlib import Path
from subprocess import CompletedProcess, run

PROGRAMS = Path(os.environ["PROGRAMS"]).resolve()
MAGIC_SIZE = 5
# A program that refuses its input exits without freeing, so only round trips look for leaks.
LEAKS_ALLOWED = {**os.environ, "LSAN_OPTIONS": "detect_leaks=0"}


def split_packets(coded: bytes) -> list[bytes]:
    packets, at = [], MAGIC_SIZE
    while at < len(coded):
        size, shift, more = 0, 0, True
        while more:
            size |= (coded[at] & 0x7F) << shift
            shift, more, at = shift + 7, coded[at] >= 0x80, at + 1
        packets.append(coded[at : at + size])
        at += size + 4
    return packets


def join_packets(magic: bytes, packets: list[bytes]) -> bytes:
    coded, crc = magic, zlib.crc32(magic)
    for packet in packets:
        size, prefix = len(packet), b""
        while size >= 0x80:
            prefix, size = prefix + bytes([size & 0x7F | 0x80]), size >> 7
        record = prefix + bytes([size]) + packet
        crc = zlib.crc32(record, crc)
        coded += record + crc.to_bytes(4, "little")
    return coded


class CodecTest(unittest.TestCase):
    name = ""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *words: str, data: bytes = b"", leaks: bool = True) -> CompletedProcess[bytes]:
        command, env = [str(PROGRAMS / self.name), *words], LEAKS_ALLOWED if leaks else None
        return run(
            command, input=data, capture_output=True, cwd=self.folder, env=env, timeout=60, check=False
        )

    def pipe(self, action: str, data: bytes) -> bytes:
        result = self.call(action, "-", "-", data=data, leaks=False)
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        return result.stdout

    def comes_back(self, original: bytes, coded: bytes) -> int:
        self.assertLessEqual(len(coded), len(original) + len(original) // 1000 + 64)
        self.assertTrue(self.pipe("decode", coded) == original, original[:60])
        return len(coded)

    def round_trip(self, original: bytes) -> int:
        """Returns the coded size. The encoder says nothing, so it kept no more than a trailer."""
        return self.comes_back(original, self.pipe("encode", original))

    def round_trip_small(self, original: bytes) -> None:
        """For what would grow, and so be kept as plain bytes, without a trailer that shrinks."""
        self.round_trip(original + bytes(1000))

    def round_trip_with_line(self, original: bytes, pattern: str) -> tuple[str, int]:
        """Returns the encoder's one line and the coded size."""
        result = self.call("encode", "-", "-", data=original, leaks=False)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex(result.stderr.decode(), rf"\A{self.name}: standard input: {pattern}.*\n\Z")
        return result.stderr.decode(), self.comes_back(original, result.stdout)

    def keeps_plain(self, original: bytes, cause: str) -> tuple[int, int]:
        """Returns where the plain bytes start, and the coded size."""
        line, size = self.round_trip_with_line(
            original, rf"kept as plain bytes from byte \d+ on: .*{cause}"
        )
        return int(re.findall(r"\d+", line)[0]), size

    def refuses(self, data: bytes, cause: str, action: str = "encode") -> None:
        result = self.call(action, "-", "out", data=data)
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertRegex(result.stderr.decode(), rf"\A{self.name}: standard input: .*{cause}.*\n\Z")
        self.assertEqual(list(self.folder.iterdir()), [])

    def notices_damage(self, original: bytes) -> None:
        coded = self.pipe("encode", original)
        places = {*range(12), *range(12, len(coded), len(coded) // 12), len(coded) - 1}
        for at in sorted(places):
            flipped = coded[:at] + bytes([coded[at] ^ 1 << at % 8]) + coded[at + 1 :]
            self.refuses(flipped, "(damaged|not a file that)", "decode")
            self.refuses(coded[:at], "(cut short|not a file that)", "decode")
        self.refuses(coded + b"\0", "data follows", "decode")
        self.refuses(original, "not a file that", "decode")
        self.refuses(coded[:4] + b"\4" + coded[5:], "later version", "decode")

        magic, packets = coded[:MAGIC_SIZE], split_packets(coded)
        self.assertEqual(join_packets(magic, packets), coded)
        self.refuses(join_packets(magic, packets[:-1]), "cut short", "decode")

    def survives_forgery(self, original: bytes) -> None:
        """Damage under a matching checksum reaches the decoder's own checks."""
        coded, source = self.pipe("encode", original), random.Random(1)
        for _ in range(int(os.environ.get("FORGERIES", "40"))):
            packets = split_packets(coded)
            which = source.randrange(len(packets))
            packet = bytearray(packets[which])
            packet[source.randrange(len(packet))] ^= source.randrange(1, 256)
            packets[which] = bytes(packet)
            result = self.call("decode", "-", "-", data=join_packets(coded[:MAGIC_SIZE], packets))
            if result.returncode == 0:
                self.assertTrue(result.stdout == original)
            else:
                self.assertEqual(result.returncode, 1, result.stderr)
                self.assertRegex(result.stderr.decode(), rf"\A{self.name}: .*\n\Z")
