#!/usr/bin/env bash
# sanitize.sh FOLDER: build there against deal.II's debug library, with assertions and the address
# and undefined-behaviour sanitizers, and run the unit tests.
# `./run_examples.sh --tests` installs what it needs.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# With the sanitizers, GCC warns falsely in std::regex.
cmake -S "$root" -B "$1" -G Ninja -DBUILD_TESTING=ON -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_CXX_FLAGS_DEBUG="-O1 -g1" \
  -DCMAKE_CXX_FLAGS="-fsanitize=address,undefined -fno-sanitize-recover=undefined -Wno-maybe-uninitialized"
cmake --build "$1" --parallel "$(nproc)" --target all unit-tests

export ASAN_OPTIONS=detect_leaks=0 # Open MPI leaks
ctest --test-dir "$1" --output-on-failure -R '^unit'
