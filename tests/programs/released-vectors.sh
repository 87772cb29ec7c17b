#!/usr/bin/env bash
# No vector of a published release has been changed or removed, nor one added to its folders.
set -euo pipefail
. scripts/setup.sh
cd tests/vectors
advice="released vectors never change: see tests/vectors/README.md"

sha256sum --check --strict --quiet released.sha256 || die "$advice"
listed=$(cut -d' ' -f3 released.sha256 | sort)
folders=$(dirname 1.0.0/. examples/1.0.0/. $listed | sort -u)
diff <(echo "$listed") <(find $folders -type f | sort) || die "the files (>) are not listed; $advice"
