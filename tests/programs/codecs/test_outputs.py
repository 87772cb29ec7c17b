"""Whose the outputs are, who may read them, and what they replace: qic-pack and the codecs."""

import os
import resource
import shutil
import signal
import socket
import subprocess
import unittest
from pathlib import Path

from program import LEAKS_ALLOWED, PROGRAMS, CodecTest
from samples import noise, page, pbm

IS_ROOT = os.geteuid() == 0
USER, GROUP, OTHER_GROUP = 61001, 61002, 61003
needs_root = unittest.skipUnless(IS_ROOT, "only root can give a file away")


def permissions(path: Path) -> tuple[int, int, int]:
    status = path.lstat()
    return status.st_uid, status.st_gid, status.st_mode & 0o777


class OutputTest(CodecTest):
    """Each test starts with a file `in`."""

    def setUp(self) -> None:
        super().setUp()
        self.addCleanup(os.umask, os.umask(0o022))
        self.input = self.create("in", pbm(page(50, 40)))

    def create(self, name: str, data: bytes = b"precious") -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
        return path

    def succeeds(self, *words: str) -> None:
        result = self.call(*words, leaks=False)
        self.assertEqual((result.returncode, result.stderr), (0, b""))

    def call_unprivileged(self, *words: str) -> subprocess.CompletedProcess[bytes]:
        if not IS_ROOT:
            return self.call(*words)
        # The checkout may be closed to that user.
        command = [shutil.copy(str(PROGRAMS / self.name), self.folder), *words]
        os.chown(self.folder, USER, GROUP)
        return subprocess.run(
            command,
            capture_output=True,
            cwd=self.folder,
            env=LEAKS_ALLOWED,
            user=USER,
            group=GROUP,
            extra_groups=[],
            check=False,
        )

    def replaces_a_link(self, name: str, *words: str) -> None:
        other, link = self.create("other"), self.folder / name
        for target in ("other", "missing", name):
            link.symlink_to(target)
            self.succeeds(*words)
            self.assertFalse(link.is_symlink())
            self.assertEqual(other.read_bytes(), b"precious")
            self.assertFalse((self.folder / "missing").exists())
            link.unlink()


class Codec(OutputTest):
    name = "qic-bilevel"

    def test_a_new_file_is_as_private_as_its_input(self) -> None:
        for given, expected in ((0o600, 0o600), (0o640, 0o640), (0o444, 0o644), (0o777, 0o644)):
            self.input.chmod(given)
            self.succeeds("encode", "in", f"out{given}")
            self.assertEqual(permissions(self.folder / f"out{given}")[2], expected)

    @needs_root
    def test_owner_and_group(self) -> None:
        os.chown(self.input, USER, GROUP)
        self.succeeds("encode", "in", "new")
        self.assertEqual(permissions(self.folder / "new"), (USER, GROUP, 0o644))
        old = self.create("old")
        os.chown(old, USER + 1, OTHER_GROUP)
        self.succeeds("encode", "in", "old")
        self.assertEqual(permissions(old), (USER + 1, OTHER_GROUP, 0o644))

    def test_an_unfinished_file_is_private(self) -> None:
        command = [str(PROGRAMS / self.name), "encode", "-", "out"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=self.folder) as running:
            assert running.stdin
            # More than a pipe holds, so the program is reading by now.
            running.stdin.write(b"P4 8000 1000 " + bytes(1_000_000))
            self.assertEqual([permissions(path)[2] for path in self.folder.glob(".qic-*")], [0o600])
        self.assertEqual(permissions(self.folder / "out")[2], 0o644)

    def test_replaces_a_link(self) -> None:
        self.replaces_a_link("out", "encode", "in", "out")

    def test_appends_to_an_open_descriptor(self) -> None:
        log = self.create("log")
        with log.open("ab") as stream:
            for name in (f"/dev/fd/{stream.fileno()}", f"/proc/self/fd/{stream.fileno()}"):
                command = [str(PROGRAMS / self.name), "encode", str(self.input), name]
                subprocess.run(command, pass_fds=[stream.fileno()], check=True)
        self.assertEqual(
            log.read_bytes(), b"precious" + 2 * self.pipe("encode", self.input.read_bytes())
        )

    def test_keeps_a_read_only_file(self) -> None:
        self.create("old").chmod(0o444)
        self.assertIn(b"Permission denied", self.call_unprivileged("encode", "in", "old").stderr)
        self.assertEqual((self.folder / "old").read_bytes(), b"precious")


class Pack(OutputTest):
    name = "qic-pack"

    def went_on(self, result: subprocess.CompletedProcess[bytes], cause: str) -> None:
        """The file before `in` failed, alone."""
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr.decode(), rf"\Aqic-pack: .*{cause}.*\n\Z")
        self.assertEqual(self.call("-dc", "in.qic").stdout, self.input.read_bytes())
        self.assertEqual(list(self.folder.rglob(".qic-*")), [])
        self.assertEqual(
            [path.name for path in self.folder.rglob("*.qic") if path.is_file()], ["in.qic"]
        )

    @needs_root
    def test_owner_and_group_go_there_and_back(self) -> None:
        os.chown(self.input, USER, GROUP)
        self.input.chmod(0o640)
        self.create("in.qic")
        self.succeeds("-f", "in")
        self.succeeds("-d", "in.qic", "-o", "back")
        for name in ("in.qic", "back"):
            self.assertEqual(permissions(self.folder / name), (USER, GROUP, 0o640))

    @needs_root
    def test_another_group_gains_nothing(self) -> None:
        os.chown(self.input, USER, OTHER_GROUP)
        self.input.chmod(0o640)
        self.assertEqual(self.call_unprivileged("in").returncode, 0)
        self.assertEqual(permissions(self.folder / "in.qic"), (USER, GROUP, 0o600))

    def test_force_replaces_a_link(self) -> None:
        self.replaces_a_link("in.qic", "-f", "in")
        self.replaces_a_link("out", "-f", "in", "-o", "out")

    def test_only_a_named_link_leads_to_a_pipe(self) -> None:
        link = self.folder / "in.qic"
        os.mkfifo(self.folder / "pipe")
        link.symlink_to("pipe")
        reader = os.open(link, os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.assertIn(b"already exists", self.call("in").stderr)
        self.succeeds("in", "-o", "in.qic")
        self.succeeds("-f", "in")
        self.assertFalse(link.is_symlink())
        self.assertEqual(os.read(reader, 9999), link.read_bytes())

    def test_force_replaces_a_read_only_file(self) -> None:
        self.create("in.qic").chmod(0o444)
        self.assertEqual(self.call_unprivileged("-f", "in").returncode, 0)
        self.succeeds("-t", "in.qic")

    def test_goes_on_after_an_unwritable_folder(self) -> None:
        self.create("closed/file").parent.chmod(0o555)
        self.went_on(self.call_unprivileged("closed/file", "in"), "closed/file.qic: Permission denied")

    def test_goes_on_after_a_long_name(self) -> None:
        name = self.create("n" * os.pathconf(self.folder, "PC_NAME_MAX")).name
        self.went_on(self.call(name, "in", leaks=False), "name too long")

    def test_goes_on_after_a_folder_in_the_way(self) -> None:
        self.create("file")
        (self.folder / "file.qic").mkdir()
        self.went_on(self.call("-f", "file", "in", leaks=False), "Is a directory")

    def test_goes_on_after_a_link_to_the_input(self) -> None:
        self.create("file")
        (self.folder / "file.qic").symlink_to("file")
        result = self.call("-f", "file", "in", leaks=False)
        (self.folder / "file.qic").unlink()
        self.went_on(result, "is the input file")

    def test_goes_on_after_a_file_that_does_not_open(self) -> None:
        with socket.socket(socket.AF_UNIX) as unopenable:
            unopenable.bind(str(self.folder / "socket"))
        self.went_on(self.call("socket", "in", leaks=False), "cannot open socket")

    def test_goes_on_after_a_failed_write(self) -> None:
        def limit_file_size() -> None:
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        # The smaller one fails only when the stream is flushed.
        for size in (2000, 3_000_000):
            self.create("large", noise(size))
            command = [str(PROGRAMS / self.name), "-f", "large", "in"]
            result = subprocess.run(
                command, capture_output=True, cwd=self.folder, preexec_fn=limit_file_size, check=False
            )
            self.went_on(result, "too large")

    def test_goes_on_after_a_failed_read(self) -> None:
        with self.create("write-only").open("ab") as unreadable:
            command = [str(PROGRAMS / self.name), "-", "in"]
            result = subprocess.run(
                command, stdin=unreadable, capture_output=True, cwd=self.folder, check=False
            )
        self.went_on(result, "cannot read standard input")
        self.assertEqual(result.stdout, b"")
