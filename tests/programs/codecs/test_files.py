"""The command line and the file handling that the codecs share."""

import os
import signal
import subprocess
import time

from program import PROGRAMS, CodecTest
from samples import page, pbm


class Files(CodecTest):
    name = "qic-bilevel"

    def setUp(self) -> None:
        super().setUp()
        self.image = pbm(page(50, 40))
        self.coded = self.pipe("encode", self.image)
        (self.folder / "in").write_bytes(self.image)

    def fails(self, cause: str, *words: str) -> None:
        before = sorted(self.folder.iterdir())
        result = self.call(*words)
        self.assertEqual(result.returncode, 1)
        self.assertIn(cause, result.stderr.decode())
        self.assertEqual(sorted(self.folder.iterdir()), before)

    def test_usage(self) -> None:
        for words in ([], ["-v"], ["encode", "in"], ["pack", "in", "out"]):
            result = self.call(*words)
            self.assertEqual((result.returncode, result.stderr[:6]), (2, b"usage:"))
        result = self.call("--help")
        self.assertEqual((result.returncode, result.stdout[:6]), (0, b"usage:"))

    def test_verbose(self) -> None:
        line = self.call("-v", "encode", "in", "out").stderr.decode()
        self.assertRegex(line, rf"{len(self.image)} -> {len(self.coded)} bytes .* MB/s, CPU level \w")
        line = self.call("-v", "decode", "out", "back").stderr.decode()
        self.assertIn(f"{len(self.coded)} -> {len(self.image)} bytes", line)
        self.assertEqual((self.folder / "back").read_bytes(), self.image)

    def test_never_overwrites_the_input(self) -> None:
        (self.folder / "soft").symlink_to("in")
        os.link(self.folder / "in", self.folder / "hard")
        for name in ("in", "./in", "soft", "hard"):
            self.fails("is the input file", "encode", "in", name)
        self.assertEqual((self.folder / "in").read_bytes(), self.image)

    def test_replaces_an_output_only_on_success(self) -> None:
        old = self.folder / "old"
        old.write_bytes(b"old")
        old.chmod(0o640)
        self.fails("not a file that", "decode", "in", "old")
        self.assertEqual(old.read_bytes(), b"old")
        self.call("encode", "in", "old")
        self.assertEqual((old.read_bytes(), old.stat().st_mode & 0o777), (self.coded, 0o640))

    def test_devices(self) -> None:
        self.assertEqual(self.call("encode", "in", "/dev/null").returncode, 0)
        self.assertEqual(self.call("encode", "in", "/dev/stdout").stdout, self.coded)
        self.fails("No space left", "encode", "in", "/dev/full")

    def test_causes(self) -> None:
        self.fails("cannot open none: No such file", "encode", "none", "out")
        self.fails("cannot read .: Is a directory", "encode", ".", "out")
        self.fails("cannot create none/out: No such file", "encode", "in", "none/out")

    def test_a_signal_leaves_nothing(self) -> None:
        command = [str(PROGRAMS / self.name), "encode", "-", "out"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=self.folder) as waiting:
            while waiting.poll() is None and not list(self.folder.glob(".qic-*")):
                time.sleep(0.01)
            waiting.terminate()
            self.assertEqual(waiting.wait(), -signal.SIGTERM)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["in"])
