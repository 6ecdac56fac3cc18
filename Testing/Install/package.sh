#!/usr/bin/env bash
# Installs the Python package in each way that users do, and tests it outside the checkout.
#   package.sh FOLDER     The folder is emptied first. A wheel for glibc 2.28 is left in FOLDER/wheel.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
shared=${MFA_SHARED:-$root/../shared}
if ! command -v micromamba >/dev/null; then
  "$root/Testing/Install/environment.sh" notebook >/dev/null || exit 77
fi
PATH=$("$root/Testing/Install/environment.sh" notebook)/bin:$PATH
unset PYTHONPATH
rm -rf "$1" && mkdir -p "$1/repository" && cd "$1"

# A repository of its own, so that what is not yet committed is tested too.
(cd "$root" && tar -c --exclude=__pycache__ --exclude=build .gitignore Core Filters Plugin Python \
  README.md pyproject.toml) | tar -x -C repository
git -C repository init --quiet
git -C repository add .
git -C repository -c user.name=test -c user.email=test@invalid commit --quiet -m "The sources"

install() {
  python -m pip install --quiet --no-index --no-deps --no-build-isolation --target "$@"
}

# The wheel is built from the source distribution, so it shows that this is complete.
python -m build --no-isolation --outdir dist repository >build.log
auditwheel repair --plat "manylinux_2_28_$(uname -m)" --only-plat --wheel-dir wheel dist/*.whl
install "from wheel" wheel/*.whl
# Without optimisation and the vector kernels, these two take a tenth of the time.
quick=(-C cmake.build-type=None -C cmake.define.MFA_PORTABLE_ONLY=ON)
install "from source" "${quick[@]}" dist/*.tar.gz
install "from git" "${quick[@]}" "git+file://$PWD/repository"
rm -rf repository

for way in source git; do
  PYTHONPATH="from $way" python -c \
    "import mfatopology as m; assert len(m.contour(m.synthetic_model('sinc'), 0.33).lines) == 60"
done
export PYTHONPATH="$PWD/from wheel"
MFA_ALL_LIBRARIES=1 python -m unittest discover -s "$root/Testing/Python"
MFA_ALL_LIBRARIES=1 python -B "$root/Testing/Manual/test_examples.py" py
if [[ -f $shared/acceptance/arrays.py ]]; then
  python "$shared/acceptance/arrays.py"
else
  echo "Skipped the acceptance checks: there is no $shared."
fi
