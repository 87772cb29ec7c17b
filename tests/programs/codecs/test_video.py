"""qic-video."""

from program import CodecTest, split_packets
from samples import noise, y4m, y4m_in


class Video(CodecTest):
    name = "qic-video"

    def test_sizes_around_a_block(self) -> None:
        for width, height in ((1, 1), (2, 2), (15, 17), (16, 16), (17, 33), (50, 3)):
            self.round_trip(y4m(width, height, 3))

    def test_a_frame_is_a_packet_and_motion_is_found(self) -> None:
        original = y4m(160, 128, 4)
        self.round_trip(original)
        first, *later, _end = map(len, split_packets(self.pipe("encode", original)))
        self.assertEqual(len(later), 3)
        self.assertLess(max(later), first / 4)

    def test_colour_spaces_and_depths(self) -> None:
        deep = {"420p9": 9, "420p10": 10, "422p10": 10, "444p12": 12, "422p16": 16, "mono16": 16}
        for colour in ("411", "422", "444", "444alpha", "mono", *deep):
            self.round_trip(y4m_in(colour, 1, 1, deep.get(colour, 8)))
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
        self.refuses(y4m(8, 8, 3)[:-1], "cut short in frame 3")

    def test_damage(self) -> None:
        self.notices_damage(y4m(24, 20, 3))
        self.survives_forgery(y4m(24, 20, 3))
        self.survives_forgery(y4m_in("422p16", 20, 9, 16))
