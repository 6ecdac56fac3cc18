#!/usr/bin/env bash
# Tries the product where CI does not.   elsewhere.sh python-plugin|paraview6|cross
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
shared=${MFA_SHARED:-$root/../shared}
export PYTHONDONTWRITEBYTECODE=1

on_screen() { xvfb-run -a -s '-screen 0 1600x1200x24 -noreset' "$@"; }

# The arguments are a pvpython and a plugin.
accept() {
  local groups
  mapfile -t groups <Testing/acceptance-groups.txt
  if [[ -f $shared/acceptance/run.py ]]; then
    on_screen "$1" --no-mpi "$shared/acceptance/run.py" "$2" "${groups[@]}"
  else
    echo "Skipped the acceptance checks: there is no $shared."
  fi
}

case $1 in
python-plugin)
  six=$(Testing/Install/environment.sh paraview6)
  plugin=$root/build/Python/mfatopology/plugin/MFATopology
  export PYTHONPATH=$root/build/Python
  on_screen /usr/bin/pvpython --no-mpi --dr Testing/Plugin/test_in_python.py
  on_screen "$six/bin/pvpython" --no-mpi --dr Testing/Plugin/test_in_python.py
  said=$(Testing/Support/loopback.sh mpirun --allow-run-as-root --oversubscribe -np 2 pvbatch \
    Testing/Install/on_ranks.py "$plugin.xml" 2>&1)
  grep -q "in one process only" <<<"$said" || { echo "$said" && exit 1; }
  accept /usr/bin/pvpython "$plugin.xml"
  PYTHONPATH=$root/Testing/Install/Bridge accept "$six/bin/pvpython" "$plugin.py"
  ;;
paraview6)
  six=$(Testing/Install/environment.sh paraview6)
  micromamba run -p "$six" cmake -S . -B build/paraview6 -G Ninja -Wno-dev -DBUILD_TESTING=OFF \
    "-DCMAKE_PREFIX_PATH=$six" "-DPython3_EXECUTABLE=$six/bin/python"
  micromamba run -p "$six" cmake --build build/paraview6 --target MFATopology
  plugin=lib/paraview/plugins/MFATopology/MFATopology.so
  PYTHONPATH=$root/Testing/Install/Bridge accept "$six/bin/pvpython" "$root/build/paraview6/$plugin"
  # Each ParaView must refuse the other's plugin, and say why.
  for pair in "$six/bin/pvpython build" "/usr/bin/pvpython build/paraview6"; do
    said=$("${pair% *}" --no-mpi -c \
      "from paraview import simple; simple.LoadPlugin('$root/${pair##* }/$plugin')" 2>&1) || true
    grep -q "built_for_another_version\|GLIBCXX.* not found" <<<"$said" || { echo "$said" && exit 1; }
  done
  ;;
cross)
  zig=$(Testing/Install/environment.sh zig)/bin/zig
  for system in Windows:AMD64:x86_64-windows-gnu Darwin:arm64:aarch64-macos Darwin:x86_64:x86_64-macos; do
    IFS=: read -r name processor target <<<"$system"
    cmake -S Python -B "build/cross/$target" -G Ninja "-DCMAKE_SYSTEM_NAME=$name" \
      "-DCMAKE_SYSTEM_PROCESSOR=$processor" "-DCMAKE_C_COMPILER=$zig;cc;-target;$target" \
      -DCMAKE_OSX_SYSROOT=/ -DCMAKE_INSTALL_NAME_TOOL=true
    cmake --build "build/cross/$target" --target mfatopology_python
    file "build/cross/$target"/mfatopology/_library.*
  done
  ;;
*) exit 2 ;;
esac
