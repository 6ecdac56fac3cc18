#!/usr/bin/env bash
# Runs a command in a network namespace that has only loopback: MPI and pvserver listen on every
# interface. Exits with CTest's skip status where no such namespace can be made.
set -euo pipefail
as_root=()
((EUID == 0)) || as_root=(--map-root-user)
if ! unshare --net "${as_root[@]}" true 2>/dev/null; then
  echo "Skipped: this machine allows no network namespace."
  exit 77
fi
# shellcheck disable=SC2016 # the inner shell expands it
exec unshare --net "${as_root[@]}" sh -c 'PATH=$PATH:/usr/sbin; ip link set lo up && exec "$@"' - "$@"
