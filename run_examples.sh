#!/usr/bin/env bash
# Installs what is missing, builds, and runs examples, tests or benchmarks. See --help.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=${LRFSI_BUILD_DIR:-$root/build}
main_example=wall-3d

build_packages=(g++ cmake ninja-build lld ccache libdeal.ii-dev libopenblas-openmp-dev libmumps-dev
  liblapacke-dev libeigen3-dev libfmt-dev nlohmann-json3-dev libboost-program-options-dev
  libmetis-dev zlib1g-dev python3-h5py python3-matplotlib)
test_packages=(libgtest-dev libgmock-dev openmpi-bin python3-pytest gmsh paraview python3-paraview
  python3-meshio python3-netcdf4 make dpkg-dev file)
lint_packages=(git clang-format clang-tidy libomp-dev shellcheck flake8 mypy)

usage() {
  cat <<END
Usage: ./run_examples.sh [NAME... | OPTION]

  (nothing)            run the main example, $main_example
  NAME...              run prm/NAME.prm; results go to output/NAME
  --list               list the examples
  --all                run every example that is not marked as long
  --build              build all programs; an example builds only what it needs
  --tests              run the tests
  --lint               run the linters
  --benchmark [NAME]   measure speed and memory; all benchmarks, or the one named

Missing Debian packages are installed first, and the programs are built in ${build#"$root"/}/.
END
}

refuse() {
  echo "error: $1" >&2
  exit 2
}

is_debian_12() {
  grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release && command -v apt-get >/dev/null
}

install_packages() {
  if ! is_debian_12; then
    echo "This is not Debian 12, so nothing is installed. You need what these packages provide:"
    echo "  $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing: ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || refuse "there is no sudo; as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

configure() {
  mkdir -p "$build"
  if ! cmake -S "$root" -B "$build" -G Ninja "$@" >"$build/configure.log" 2>&1; then
    cat "$build/configure.log" >&2
    exit 1
  fi
}

build_targets() {
  [[ -f $build/build.ninja ]] || configure
  # A compiler takes up to 2 GB on a deal.II unit.
  local jobs
  jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { fit = int($2 / 2e6); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo)
  cmake --build "$build" --parallel "$jobs" --target "$@"
}

# The first line of an example reads "# EXECUTABLE: what it shows", and may end in "(long)".
first_line() {
  sed -n '1s/^# //p' "$root/prm/$1.prm"
}

all_examples() {
  local file
  for file in "$root"/prm/*.prm; do
    basename "$file" .prm
  done
}

run_examples() {
  local name status=0
  for name in "$@"; do
    [[ -f $root/prm/$name.prm ]] || refuse "there is no example \"$name\"; see ./run_examples.sh --list"
  done
  install_packages "${build_packages[@]}"
  for name in "$@"; do
    local line
    line=$(first_line "$name")
    [[ $line == step-*:* ]] || line="step-fsi: $line"
    # step-query takes seconds more, and is the next thing that a sweep's user needs.
    local targets=("${line%%:*}")
    [[ ${targets[0]} != step-fsi ]] || targets+=(step-query)
    build_targets "${targets[@]}"
    printf '\n%s:%s\n\n' "$name" "${line#*:}"
    "$build/bin/${line%%:*}" "$root/prm/$name.prm" --resume || status=$?
  done
  return "$status"
}

case ${1:-} in
  "") run_examples "$main_example" ;;
  -h | --help) usage ;;
  --list)
    for name in $(all_examples); do
      printf '%-22s %s\n' "$name" "$(first_line "$name")"
    done
    ;;
  --all)
    names=()
    for name in $(all_examples); do
      [[ $(first_line "$name") == *"(long)" ]] || names+=("$name")
    done
    run_examples "${names[@]}"
    ;;
  --build)
    install_packages "${build_packages[@]}"
    build_targets all
    ;;
  --tests)
    install_packages "${build_packages[@]}" "${test_packages[@]}"
    configure -DBUILD_TESTING=ON -DLRFSI_WARNINGS_AS_ERRORS="${CI:-OFF}"
    build_targets all unit-tests benchmarks
    ctest --test-dir "$build" --output-on-failure
    ;;
  --lint)
    install_packages "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
    "$root/.ci/lint" "$build/lint"
    ;;
  --benchmark)
    install_packages "${build_packages[@]}" "${test_packages[@]}"
    configure -DBUILD_TESTING=ON
    build_targets all benchmarks
    LRFSI_BIN=$build/bin PYTHONPATH=$root/tests python3 -B -m benchmarks "${@:2}"
    ;;
  -*) refuse "there is no option $1; see ./run_examples.sh --help" ;;
  *) run_examples "$@" ;;
esac
