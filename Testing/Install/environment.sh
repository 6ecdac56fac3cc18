#!/usr/bin/env bash
# Makes an environment from conda-forge unless it is there, and prints its folder.
#   environment.sh notebook|paraview6|zig
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=${MFA_ENVIRONMENTS:-$root/build/env}/$1

case $1 in
notebook)
  packages=(python=3.13 numpy scikit-build-core cmake ninja pip python-build auditwheel patchelf
    matplotlib-base pandas xarray netcdf4 pyvista geopandas scikit-image contourpy)
  ;;
paraview6)
  packages=(python=3.13 libprotobuf=6.31.1 libzip matplotlib-base numpy vtk-base=9.5.2 tbb-devel
    scipy contourpy cxx-compiler c-compiler cmake ninja zlib expat liblzma-devel libboost-headers
    libgl-devel libopengl-devel)
  ;;
zig) packages=(zig=0.15.2) ;;
*)
  echo "There is no environment '$1'." >&2
  exit 2
  ;;
esac

if [[ $(cat "$folder/.packages" 2>/dev/null) != "${packages[*]}" ]]; then
  if ! command -v micromamba >/dev/null; then
    echo "This needs micromamba on the PATH. It is a single program, which installs packages from" \
      "conda-forge; see 'Micromamba Installation' in the manual of Mamba." >&2
    exit 1
  fi
  channel=(--override-channels --channel conda-forge)
  rm -rf "$folder"
  micromamba create --yes --prefix "$folder" "${channel[@]}" "${packages[@]}" >&2
  # ParaView names a version of CGNS that does not solve. Only one writer needs that, so the package
  # is installed by its address, without its dependencies.
  if [[ $1 == paraview6 ]]; then
    address=$(micromamba search --json "${channel[@]}" paraview=6.0.1 | grep -o '"url": "[^"]*py313[^"]*')
    micromamba install --yes --quiet --prefix "$folder" "$(head -n 1 <<<"${address//\"url\": \"/}")" >&2
  fi
  echo "${packages[*]}" >"$folder/.packages"
fi
echo "$folder"
