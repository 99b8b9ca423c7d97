#!/usr/bin/env bash
# Builds everything, then runs all tests and the validation suite. Arguments go to CMake.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

need_packages "${build_packages[@]}" "${test_packages[@]}"
need_python
configure -DSURGELINE_TESTS=ON -DPython_EXECUTABLE="$venv/bin/python" "$@"
build_targets all

ctest --test-dir "$build" --verbose --parallel "$(getconf _NPROCESSORS_ONLN)"
