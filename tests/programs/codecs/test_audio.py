"""qic-audio."""

import struct

from program import CodecTest
from samples import chunk, fmt, music, noise, pcm, riff, wav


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
            self.round_trip(wav(pcm([top - 1, -top] * 2100 + [-top] * 4200 + [0] * 4200, bits), 2, bits))
            self.round_trip(riff(fmt(2, bits, extensible=True), chunk(b"data", noise(20_001))))

    def test_padding_bits_cost_nothing(self) -> None:
        data = music(5000, 2)
        size = self.round_trip(wav(data, 2))
        for bits in (24, 32):
            padded = pcm((sample << bits - 16 for sample in struct.unpack("<10000h", data)), bits)
            self.assertLess(self.round_trip(wav(padded, 2, bits)), size + 10)

    def test_extremes(self) -> None:
        self.round_trip(wav(noise(40_000), 2))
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
        self.refuses(riff(fmt(2, 32, 3, extensible=True), data), "floating-point")
        self.refuses(riff(fmt(1, 8, 7), data), "format 0x0007")
        self.refuses(riff(fmt(0), data), "0 channels")
        self.refuses(riff(data, fmt(1)), "no fmt chunk")
        self.refuses(riff(chunk(b"fmt ", b"\1\0"), data), "too short")
        self.refuses(riff(fmt(1), b"LIST\xff\xff\xff\xff"), "no data chunk")

    def test_damage(self) -> None:
        self.notices_damage(wav(music(900, 2), 2))
        self.survives_forgery(wav(music(200, 3), 3))
        self.survives_forgery(wav(music(200, 2, 32), 2, 32))
