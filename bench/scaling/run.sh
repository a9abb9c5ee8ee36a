#!/usr/bin/env bash
# Builds, and regenerates the tables and the plot of docs/scaling.md. Options go to evidence.py.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=jobs/setup.sh
source jobs/setup.sh

require_toolchain
install_packages libsimgrid-dev
install_packages python3-venv || true # a site's own Python may do
for target in schurly_command simulated_solve; do
    build_into build-bench "$target" -DSCHURLY_BENCH=ON -DSCHURLY_TESTS=OFF
done
python_environment build-bench/venv matplotlib
allow_root
exec build-bench/venv/bin/python bench/scaling/evidence.py --build build-bench "$@"
