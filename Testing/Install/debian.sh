#!/usr/bin/env bash
# Runs the README's example and then .ci/run, which includes the README's test command, on the
# tracked files in a new minimal Debian. It needs root, debootstrap, 6 GB and about half an hour.
# Usage: debian.sh RELEASE FOLDER [COMMAND]
# A folder from an earlier run is reused. The shell command, if given, runs there in their place.
set -euo pipefail
release=${1:?a release, such as bookworm or trixie}
root=$(realpath -m "${2:?a folder for the new system}")
command=${3:-./setup.sh example && time .ci/run}
cd "$(dirname "$0")/../.."

mirror_of() {
  # shellcheck disable=SC2016  # apt expands the format
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Label: $1" | sed -n 1p
}

if [[ ! -e $root/etc/debian_version ]]; then
  debootstrap --variant=minbase "$release" "$root" "$(mirror_of Debian)"
  cp -r /etc/apt/apt.conf.d/. "$root/etc/apt/apt.conf.d/"
  # A real installation has the security updates, and those of Expat change what ParaView can read.
  echo "deb $(mirror_of Debian-Security) $release-security main" >>"$root/etc/apt/sources.list"
fi
mkdir -p "$root/project"
find "$root/project" -mindepth 1 -maxdepth 1 ! -name build -exec rm -r {} +
git ls-files -z | tar -c --null -T - | tar -x -C "$root/project"
git init --quiet "$root/project" # .ci/lint asks git for the files

# The mounts are private, and go away with the command.
# shellcheck disable=SC2016  # the inner shells expand these
unshare --mount --fork bash -ec '
  root=$1
  mount --bind "$root" "$root"
  mount -t proc proc "$root/proc"
  mount --rbind /dev "$root/dev"
  mount --rbind /sys "$root/sys"
  if [[ -d ../shared ]]; then
    mkdir -p "$root/shared"
    mount --bind -o ro ../shared "$root/shared"
  fi
  exec chroot "$root" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
    bash -ec "cd /project && $2"
' - "$root" "$command"
