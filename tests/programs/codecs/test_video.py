"""qic-video."""

from program import CodecTest, split_packets
from samples import noise, y4m, y4m_in


class Video(CodecTest):
    name = "qic-video"

    def test_sizes_around_a_block(self) -> None:
        for width, height in ((1, 1), (2, 2), (15, 17), (16, 16), (17, 33), (50, 3)):
            self.round_trip_small(y4m(width, height, 3))

    def test_a_frame_is_a_packet_and_motion_is_found(self) -> None:
        original = y4m(160, 128, 4)
        self.round_trip(original)
        first, *later, _end = map(len, split_packets(self.pipe("encode", original)))
        self.assertEqual(len(later), 3)
        self.assertLess(max(later), first / 4)

    def test_colour_spaces_and_depths(self) -> None:
        deep = {"420p9": 9, "420p10": 10, "422p10": 10, "444p12": 12, "422p16": 16, "mono16": 16}
        for colour in ("411", "422", "444", "444alpha", "mono", *deep):
            self.round_trip_small(y4m_in(colour, 1, 1, deep.get(colour, 8)))
            original = y4m_in(colour, 83, 49, deep.get(colour, 8))
            self.assertLess(self.round_trip(original), 0.6 * len(original), colour)
            self.assertEqual(len(split_packets(self.pipe("encode", original))), 4, colour)

    def test_unused_low_bits_cost_nothing(self) -> None:
        size = self.round_trip(y4m_in("422", 64, 48))
        scaled = y4m_in("422p10", 64, 48, 10, scale=4)
        self.assertLess(self.round_trip(scaled), size + 20)
        self.round_trip(scaled + y4m_in("422p10", 64, 48, 10).split(b"\n", 1)[1])

    def test_noise(self) -> None:
        frames = b"".join(b"FRAME\n" + noise(9600 + frame)[:9600] for frame in range(3))
        frames += 2 * (b"FRAME\n" + bytes(9600))  # Or it would all be kept as plain bytes.
        self.round_trip(b"YUV4MPEG2 W80 H80\n" + frames)
        for colour in (b"mono16", b"mono10"):  # The second has samples beyond its depth.
            self.round_trip(b"YUV4MPEG2 W80 H60 C%s\n" % colour + frames)

    def test_keeps_tags_and_trailing_data(self) -> None:
        for colour in (b"420", b"420jpeg", b"420mpeg2", b"420paldv"):
            tags = b" F30000:1001 Im A1:1 C" + colour + b" XYSCSS=420JPEG  XCOLORRANGE=FULL"
            self.round_trip(y4m(20, 20, 2, tags, b" Itii Xnote"))
        self.round_trip(y4m(8, 8, 0))
        for trailing in (b"\n", b"FRAME", b"x" * (2**20 + 3)):
            self.round_trip(y4m(8, 8, 1) + trailing)

    def test_streams_one_after_another(self) -> None:
        first, empty = y4m(64, 48, 4), y4m(8, 8, 0)
        for second in (y4m_in("420", 64, 48, scale=4), y4m(40, 70, 3), y4m_in("444p12", 33, 20, 12)):
            apart = self.round_trip(first) + self.round_trip(second)
            self.assertLessEqual(self.round_trip(first + second), 1.005 * apart)
            self.assertLessEqual(
                self.round_trip(empty + first + empty + second + empty), 1.005 * apart + 60
            )

    def test_chroma_rows_that_are_a_byte_short(self) -> None:
        for colour, width, frames in (
            ("420p10", 65, 3),
            ("420p10", 65, 1),
            ("422p16", 33, 3),
            ("420p9", 1, 3),
        ):
            bits = int(colour[4:])
            whole = y4m_in(colour, width, 48, bits, frames=frames)
            short = y4m_in(colour, width, 48, bits, frames=frames, short_rows=True)
            self.assertLess(len(short), len(whole))
            _, size = self.round_trip_with_line(short, "each chroma row is a byte short, as ffmpeg 5.1")
            self.assertLess(size, 1.03 * self.round_trip(whole) + 20)
        self.round_trip_with_line(y4m(20, 20, 2) + short, "each chroma row")

    def test_only_short_rows_need_version_3(self) -> None:
        for original, version in (
            (y4m(20, 20, 2) * 2, 2),
            (y4m_in("420p10", 9, 9, 10, short_rows=True), 3),
        ):
            self.assertEqual(self.call("encode", "-", "-", data=original).stdout[4], version)

    def test_what_is_no_whole_frame(self) -> None:
        start, frame = y4m(32, 32, 2), b"FRAME\n" + bytes(1536)
        for rest, cause in (
            (frame[:-1], "cut short in a frame"),
            (b"FRAME Ip", "cut short in a line"),
            (b"stray" + frame, "not as long as the header says"),
            (y4m(8, 8, 1, b" C410"), "C410, not 420"),
        ):
            self.assertEqual(self.keeps_plain(start + rest, cause)[0], len(start))

    def test_refusals(self) -> None:
        self.refuses(b"", "empty")
        self.refuses(b"P5 1 1 255 x", "not a Y4M file")
        for colour in ("C410", "C444p17", "Cmono7", "C420p"):
            self.refuses(y4m(8, 8, 1, b" " + colour.encode()), colour + ", not 420")
        self.refuses(b"YUV4MPEG2 W8\n", "lacks its W or H")
        for tag in ("W0", "W-8", "W8x", "W16385", "W99999999999999999"):
            self.refuses(b"YUV4MPEG2 H8 " + tag.encode() + b"\n", tag + " is not a size")
        self.refuses(b"YUV4MPEG2 W8 H8", "cut short")
        self.refuses(b"YUV4MPEG2 X" + b"x" * 70_000, "longer than")

    def test_damage(self) -> None:
        self.notices_damage(y4m(24, 20, 3))
        self.survives_forgery(y4m(24, 20, 2) + y4m(9, 20, 1))
        self.survives_forgery(y4m_in("422p16", 20, 9, 16))
