#!/usr/bin/env bash
# Installs the Debian packages that are missing, builds, and then does what it is asked.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
  cat <<'TEXT'
Usage: ./setup.sh [COMMAND [ARGUMENT...]]
  build          build the plugin (the default)
  example        run the main job on the sample terrain; results go to build/terrain
  test           run all tests; arguments go to ctest
  long           run the property tests under the sanitizers with all their seeds
  paper          reproduce the paper's synthetic results; they go to build/paper
  benchmark      print the benchmark's tables; arguments choose among them, or `arrays` for Python
  beside         time this tree beside the commit that is given; more arguments choose the cases
  pictures       draw the pictures of the manual again; arguments choose among them
  package        make a .deb in build/
  wheel          make and test the Python package for glibc 2.28, in build/package/wheel
  python-plugin  run the acceptance checks through the plugin in Python, in ParaView 5 and 6
  paraview6      compile the plugin for ParaView 6, and run the acceptance checks there
  cross          link the Python package's library for Windows and macOS
  arm64          run the core's tests for ARM64 under qemu; arguments go to ctest
  linters        install what .ci/lint needs
The commands from wheel to cross need micromamba.
TEXT
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

install_missing() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  as_root apt-get update
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "${missing[@]}"
}

# Never python3-vtk9: apt would remove python3-paraview to make room for it.
build() {
  # The Qt that this release's ParaView uses.
  local qt=(qt6-base-dev qt6-svg-plugins)
  if [[ $(</etc/debian_version) == 12* ]]; then
    qt=(qtbase5-dev qttools5-dev qtxmlpatterns5-dev-tools libqt5sql5-sqlite libqt5svg5)
  fi
  install_missing build-essential cmake ninja-build libcmocka-dev libtbb-dev libopenmpi-dev \
    paraview paraview-dev python3-paraview python3-dev python3-scipy \
    libdouble-conversion-dev libutfcpp-dev libglew-dev libfreetype-dev "${qt[@]}" \
    xvfb xauth libgl1-mesa-dri python-matplotlib-data "$@"
  cmake --preset default
  cmake --build --preset default --target "${target:-all}"
}

# Without -noreset, Xvfb restarts when ParaView closes its first window, and may refuse the next.
run_python() {
  PV_PLUGIN_PATH=$PWD/build/lib/paraview/plugins \
    xvfb-run -a -s '-screen 0 1600x1200x24 -noreset' pvpython --no-mpi "$@"
}

# Debian's ParaView is not optimised, so the benchmark's baseline is its VTK,
# unpacked but not installed.
unpack_baseline() {
  [[ -d build/baseline/usr ]] && return
  mkdir -p build/baseline
  as_root apt-get update
  (cd build/baseline && apt-get download libvtk9.1 python3-vtk9 && for deb in ./*.deb; do
    dpkg -x "$deb" .
  done)
}

# With package lists of its own, so that the system gains no second architecture.
unpack_for_arm64() {
  local root=$PWD/build/arm64/root
  [[ -d $root/usr ]] && return
  mkdir -p "$root/lists/partial"
  local apt=(apt-get -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "Dir::State::Lists=$root/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$root/lists")
  "${apt[@]}" update
  (cd "$root" && "${apt[@]}" download libcmocka0 libcmocka-dev && for deb in ./*.deb; do
    dpkg -x "$deb" .
  done)
}

command=${1:-build}
shift || true
case $command in
build) build ;;
example)
  target=MFATopology build
  run_python Examples/terrain.py "${1:-build/terrain}"
  ;;
test)
  build python3-matplotlib python3-contourpy python3-gudhi openmpi-bin iproute2 xdotool \
    pkg-config file git gdal-bin
  cmake --preset sanitize
  cmake --build --preset sanitize
  ctest --preset sanitize "$@"
  ctest --preset default "$@"
  ;;
long)
  install_missing build-essential cmake ninja-build libcmocka-dev python3
  cmake --preset sanitize
  cmake --build --preset sanitize
  ctest --preset sanitize -C Long -R '^long' --timeout 7200 "$@"
  ;;
paper)
  build python3-matplotlib
  run_python Examples/reproduce_paper.py "${@:-build/paper}"
  ;;
benchmark)
  build python3-gudhi
  if [[ ${1:-} == arrays ]]; then # the peers of the Python package come from conda-forge
    PYTHONPATH=build/Python exec "$(Testing/Install/environment.sh notebook)/bin/python" \
      Testing/Benchmark/arrays.py
  fi
  if [[ ${1:-} == tracks ]]; then
    PYTHONPATH=build/Python exec /usr/bin/python3 Testing/Benchmark/tracks.py
  fi
  unpack_baseline
  pvpython --no-mpi Testing/Benchmark/run.py "$@"
  ;;
beside)
  build git
  other=build/beside/$(git rev-parse --short "${1:?a commit is needed}^{commit}")
  [[ -d $other ]] || { mkdir -p "$other" && git archive "$1" | tar -x -C "$other"; }
  (cd "$other" && cmake --preset default && cmake --build --preset default --target MFATopology)
  pvpython --no-mpi Testing/Benchmark/beside.py \
    "$PWD/$other/build/lib/paraview/plugins/MFATopology/MFATopology.so" "${@:2}"
  ;;
pictures)
  target=MFATopology build python3-matplotlib python3-pil
  run_python Testing/Manual/pictures.py "$@"
  ;;
package)
  build file
  cpack --config build/CPackConfig.cmake -B build
  ;;
wheel)
  install_missing build-essential git
  Testing/Install/package.sh "$PWD/build/package"
  ;;
python-plugin | paraview6)
  build python3-matplotlib python3-contourpy python3-gudhi
  Testing/Install/elsewhere.sh "$command"
  ;;
cross)
  install_missing cmake ninja-build python3 file
  Testing/Install/elsewhere.sh cross
  ;;
arm64)
  install_missing cmake ninja-build python3 gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
  unpack_for_arm64
  cmake --preset arm64
  cmake --build --preset arm64
  ctest --preset arm64 "$@"
  ;;
linters) install_missing clang-format clang-tidy flake8 mypy shellcheck git ;;
-h | --help) usage ;;
*)
  usage >&2
  exit 2
  ;;
esac
