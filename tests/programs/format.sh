#!/usr/bin/env bash
# Reads the stored vectors with the decoder that follows docs/format.md. It needs only python3.
set -euo pipefail
# The codes of EP1 to EP4 have no specification.
find tests/vectors -name '*.txt' ! -name pumps.txt -exec python3 -B tests/format/play.py {} +
