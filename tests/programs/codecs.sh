#!/usr/bin/env bash
# The example codecs and their files, on inputs that the tests in codecs/ generate.
# It needs python3, cjpeg and jpegtran.
set -euo pipefail
export PROGRAMS=${PROGRAMS:-target/c}
exec python3 -B -m unittest discover --start-directory tests/programs/codecs "$@"
