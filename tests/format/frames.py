"""Frames: docs/format/frames.md."""

import zlib

from bits import array
from section import LaterFormat, require, sections, to_bytes
from symbols import markov8, symbols8

HEADER_SIZE = 24


def number(field: bytes) -> int:
    return int.from_bytes(field, "little")


def content_of(method: int, payload: bytes, n: int) -> bytes:
    if method == 0:
        require(len(payload) == n, "stored content has another size")
        return payload
    require(len(payload) < n, "a payload is no shorter than its content")
    items, *others = sections(payload)
    if method == 1:
        content = to_bytes(array(items, 8 * n))
    elif method == 2:
        content = bytes(symbols8(items, n))
    elif method == 3:
        content = bytes(markov8(items, n, 1))
    else:
        content = bytes(markov8(items, n, 2))
    for section in items, *others:
        section.end()
    return content


def decompress(frame: bytes) -> bytes:
    content = b""
    link = last = 0
    while not last:
        header, frame = frame[:HEADER_SIZE], frame[HEADER_SIZE:]
        require(len(header) > 4 and header[:4] == b"\x89QIC" and header[4] > 0, "not a frame")
        if header[4] > 1:
            raise LaterFormat("frame")
        link = zlib.crc32(header[:20], link)
        require(len(header) == HEADER_SIZE and number(header[20:]) == link, "a wrong link")
        last, method = divmod(header[5], 128)
        if method > 4:
            raise LaterFormat("method")
        n, size = number(header[6:9]), number(header[9:12])
        require(n <= 1 << 20, "a chunk holds too much")
        payload, frame = frame[:size], frame[size:]
        require(len(payload) == size, "a payload is cut")
        require(zlib.crc32(payload) == number(header[16:20]), "a wrong CRC of a payload")
        piece = content_of(method, payload, n)
        require(zlib.crc32(piece) == number(header[12:16]), "a wrong CRC of the content")
        content += piece
    require(not frame, "bytes follow the last chunk")
    return content
