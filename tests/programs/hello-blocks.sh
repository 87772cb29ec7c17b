#!/usr/bin/env bash
# hello-blocks round-trips its blocks, in less than 10 bytes for each.
set -euo pipefail
target/c/hello-blocks | grep -E '^1000 blocks in a packet of [0-9]{4} bytes; 0 came back wrong$'
