#!/usr/bin/env bash
# hello-values round-trips its signal, in less than half a byte for each value.
set -euo pipefail
target/c/hello-values | grep -E '^1000 values in a packet of [1-4]?[0-9]{2} bytes; 0 came back wrong$'
