#!/usr/bin/env bash
# Builds surgeline and runs it with the arguments given; with none, on the example rising main.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

need_packages "${build_packages[@]}"
[[ -f $build/build.ninja ]] || configure -DSURGELINE_TESTS=OFF
build_targets surgeline

(($#)) || set -- run "$root/cases/rising_main.toml"
exec "$build/surgeline" "$@"
