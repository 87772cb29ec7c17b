#!/usr/bin/env bash
# ruff and mypy on every Python file.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/setup.sh
need_python_checkers

mapfile -t files < <(find . -name target -prune -o -name '*.py' -print)
status=0
ruff check --no-cache "${files[@]}" || status=1
# A folder at a time, since each is a program with module names of its own.
for folder in $(dirname "${files[@]}" | sort -u); do
    MYPYPATH=tests/programs/codecs mypy --strict --cache-dir=target/mypy "$folder"/*.py || status=1
done
exit $status
