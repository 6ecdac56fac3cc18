#!/usr/bin/env bash
# Runs the README's two commands on the tracked files, in a new minimal Debian. It needs root,
# debootstrap, 5 GB and about half an hour.
# Usage: debian.sh RELEASE FOLDER [ARGUMENT FOR CTEST...]    A folder from an earlier run is reused.
set -euo pipefail
release=${1:?a release, such as bookworm or trixie}
root=$(realpath -m "${2:?a folder for the new system}")
shift 2
cd "$(dirname "$0")/../.."

if [[ ! -e $root/etc/debian_version ]]; then
  # shellcheck disable=SC2016  # apt expands the format
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  debootstrap --variant=minbase "$release" "$root" "$mirror"
  cp -r /etc/apt/apt.conf.d/. "$root/etc/apt/apt.conf.d/"
fi
mkdir -p "$root/project"
find "$root/project" -mindepth 1 -maxdepth 1 ! -name build -exec rm -r {} +
git ls-files -z | tar -c --null -T - | tar -x -C "$root/project"

# The mounts are private, and go away with the command.
# shellcheck disable=SC2016  # the inner shells expand these
unshare --mount --fork bash -ec '
  root=$1 && shift
  mount --bind "$root" "$root"
  mount -t proc proc "$root/proc"
  mount --rbind /dev "$root/dev"
  mount --rbind /sys "$root/sys"
  exec chroot "$root" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 MFA_WERROR=ON \
    bash -ec "cd /project && ./setup.sh example && ./setup.sh test \"\$@\"" - "$@"
' - "$root" "$@"
