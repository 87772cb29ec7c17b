#!/usr/bin/env bash
# Every link between the pages, and every page that the code names, exists. It needs only python3.
set -euo pipefail
python3 -B tests/programs/links/check.py .
