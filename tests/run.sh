#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Options go to ctest: -R schur runs a few.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=jobs/setup.sh
source jobs/setup.sh

require_toolchain
build_into build all -DSCHURLY_TESTS=ON
ctest --test-dir build --output-on-failure --no-tests=error --parallel 2 -LE thorough "$@"
