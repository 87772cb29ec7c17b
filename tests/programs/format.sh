#!/usr/bin/env bash
# Reads the stored vectors with the decoder that follows docs/format.md. It needs only python3.
set -euo pipefail
if python3 -m mypy --version >/dev/null 2>&1; then
    python3 -m mypy --strict --cache-dir=/dev/null tests/format
else
    echo "note: python3 has no mypy, so types are not checked"
fi
# The codes of EP1 to EP4 have no specification.
find tests/vectors -name '*.txt' ! -name pumps.txt -exec python3 -B tests/format/play.py {} +
