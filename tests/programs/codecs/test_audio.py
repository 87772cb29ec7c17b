"""qic-audio."""

import math
import struct

from program import CodecTest
from samples import chunk, float_music, float_wav, fmt, integers, music, noise, pcm, riff, wav


class Audio(CodecTest):
    name = "qic-audio"

    def test_lengths_around_a_block_and_a_packet(self) -> None:
        for frames in (0, 1, 2, 33, 4095, 4096, 4097):
            for channels in (1, 2, 3):
                self.round_trip(wav(music(frames, channels), channels))
        for blocks in (32, 33, 34):
            self.round_trip(wav(music(4096, 1) * blocks, 1))

    def test_compresses(self) -> None:
        mono = music(20_000, 1)
        size = self.round_trip(wav(mono, 1))
        self.assertLess(size, 11_400)
        samples = struct.unpack("<20000h", mono)
        twice = pcm(sample for sample in samples for _ in range(2))
        self.assertLess(self.round_trip(wav(twice, 2)), 1.1 * size)
        self.assertLess(self.round_trip(wav(pcm(sample & ~255 for sample in samples), 1)), size)
        self.assertLess(self.round_trip(wav(bytes(400_000), 2)), 250)

    def test_sample_widths(self) -> None:
        for bits, most in ((8, 0.46), (24, 0.5), (32, 0.7)):
            for channels in (1, 2, 3):
                data = music(4200, channels, bits)
                self.assertLess(self.round_trip(wav(data, channels, bits)), most * len(data))
            top = 2 ** (bits - 1)
            self.round_trip(
                wav(pcm([top - 1, -top] * 2100 + [-top] * 4200 + [0] * 4200, bits), 2, bits)
            )
            self.round_trip(
                riff(fmt(2, bits, extensible=True), chunk(b"data", noise(20_001) + bytes(40_000)))
            )

    def test_padding_bits_cost_nothing(self) -> None:
        data = music(5000, 2)
        size = self.round_trip(wav(data, 2))
        for bits in (24, 32):
            padded = pcm((sample << bits - 16 for sample in struct.unpack("<10000h", data)), bits)
            self.assertLess(self.round_trip(wav(padded, 2, bits)), size + 10)

    def test_floats(self) -> None:
        for channels in (1, 2, 3):
            original = float_wav(float_music(4200, channels), channels, extensible=channels > 2)
            self.assertLess(self.round_trip(original), 0.70 * len(original))
        mono = float_music(4200, 1)
        twice = [sample for sample in mono for _ in range(2)]
        self.assertLess(self.round_trip(float_wav(twice, 2)), self.round_trip(float_wav(mono, 1)) + 20)

    def test_doubles(self) -> None:
        samples = float_music(4200, 2)
        original = float_wav(samples, 2, 64)
        self.assertLess(self.round_trip(original), 0.85 * len(original))
        singles = struct.unpack("<8400f", struct.pack("<8400f", *samples))
        self.assertLess(
            self.round_trip(float_wav(singles, 2, 64)), self.round_trip(float_wav(singles, 2)) + 20
        )

    def test_floats_that_hold_integers(self) -> None:
        for bits in (16, 24):
            data = music(9000, 2, bits) + pcm([0, -(2 ** (bits - 1))] * 2, bits)
            size = self.round_trip(wav(data, 2, bits))
            for scale, float_bits in ((2 ** (bits - 1), 32), (2 ** (bits - 1), 64), (1, 32)):
                samples = [sample / scale for sample in integers(data, bits)]
                self.assertLess(self.round_trip(float_wav(samples, 2, float_bits)), size + 32)

    def test_every_kind_of_float(self) -> None:
        rare = [0.0, -0.0, math.inf, -math.inf, math.nan, 1e-45, -1e-39, 1e-30, 5e-324]
        for bits in (32, 64):
            for samples in (rare * 50, [*float_music(500, 1), *rare], [3e38, -1.0, *rare] * 50):
                self.round_trip(float_wav(samples, 1, bits))
            self.round_trip(riff(fmt(2, bits, 3), chunk(b"data", noise(8000) + bytes(200_000))))

    def test_only_floats_need_version_3(self) -> None:
        self.assertEqual(self.pipe("encode", wav(music(99, 1), 1))[4], 2)
        self.assertEqual(self.pipe("encode", float_wav(float_music(99, 1), 1))[4], 3)

    def test_more_than_tags_after_the_samples(self) -> None:
        first = wav(music(900, 2), 2)
        for rest, cause in (
            (first, "another WAV"),
            (chunk(b"LIST", b"odd") + first, "another WAV"),
            (music(900, 2), "more follows"),
        ):
            self.assertEqual(self.keeps_plain(first + rest, cause)[0], len(first))

    def test_extremes(self) -> None:
        self.round_trip(wav(noise(40_000) + bytes(20_000), 2))
        self.round_trip(wav(pcm([32767, -32768] * 3000 + [-32768] * 5000 + [32767] * 5000), 1))
        self.round_trip(wav(pcm([0] * 5000 + [32767] + [0] * 5000), 1))

    def test_keeps_chunks_and_trailing_data(self) -> None:
        data = chunk(b"data", music(500, 6))
        odd, cover = chunk(b"LIST", b"INFOodd"), chunk(b"id3 ", b"x" * (2**20 + 1))
        self.round_trip(riff(chunk(b"JUNK", bytes(28)), fmt(6, extensible=True), odd, data, cover))
        self.round_trip(riff(cover, fmt(6), data) + b"TAG")
        self.round_trip(wav(music(500, 2) + b"123", 2))
        self.round_trip(wav(music(500, 2), 2)[:-101])

    def test_unknown_length(self) -> None:
        data = music(5000, 2)
        known = self.round_trip(wav(data, 2))
        for size in (0, 0x7FFFF000, 0xFFFFFFFF):
            for magic in (b"RIFF", b"RF64"):
                header = magic + b"\xff\xff\xff\xffWAVE" + fmt(2) + b"data" + struct.pack("<I", size)
                self.assertLess(self.round_trip(header + data), known + 20)

    def test_refusals(self) -> None:
        data = chunk(b"data", bytes(48))
        self.refuses(b"", "empty")
        self.refuses(b"fLaC" + bytes(40), "not a WAV file")
        self.refuses(b"RIFX" + wav(b"", 1)[4:], "little-endian")
        self.refuses(riff(fmt(2, 64), data), "64-bit")
        self.refuses(riff(fmt(2).replace(b"\4\0\x10\0", b"\3\0\x10\0"), data), "alignment is 3")
        self.refuses(riff(fmt(2, 16, 3, extensible=True), data), "floating-point samples are 16-bit")
        self.refuses(riff(fmt(1, 8, 7), data), "format 0x0007")
        self.refuses(riff(fmt(0), data), "0 channels")
        self.refuses(riff(data, fmt(1)), "no fmt chunk")
        self.refuses(riff(chunk(b"fmt ", b"\1\0"), data), "too short")
        self.refuses(riff(fmt(1), b"LIST\xff\xff\xff\xff"), "no data chunk")

    def test_damage(self) -> None:
        self.notices_damage(wav(music(900, 2), 2))
        self.survives_forgery(wav(music(200, 3), 3))
        self.survives_forgery(wav(music(200, 2, 32), 2, 32))
        self.survives_forgery(float_wav(float_music(200, 2), 2))
