"""qic-video."""

from program import CodecTest, split_packets
from samples import noise, y4m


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

    def test_noise(self) -> None:
        frames = b"".join(b"FRAME\n" + noise(9600 + frame)[:9600] for frame in range(3))
        self.round_trip(b"YUV4MPEG2 W80 H80\n" + frames)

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
        for colour in ("C444", "C422", "Cmono", "C420p10"):
            self.refuses(y4m(8, 8, 1, b" " + colour.encode()), colour + ".*8-bit 4:2:0")
        self.refuses(b"YUV4MPEG2 W8\n", "lacks its W or H")
        for tag in ("W0", "W-8", "W8x", "W16385", "W99999999999999999"):
            self.refuses(b"YUV4MPEG2 H8 " + tag.encode() + b"\n", tag + " is not a size")
        self.refuses(b"YUV4MPEG2 W8 H8", "cut short")
        self.refuses(b"YUV4MPEG2 X" + b"x" * 70_000, "longer than")
        self.refuses(y4m(8, 8, 3)[:-1], "cut short in frame 3")

    def test_damage(self) -> None:
        self.notices_damage(y4m(24, 20, 3))
        self.survives_forgery(y4m(24, 20, 3))
