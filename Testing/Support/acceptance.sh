#!/usr/bin/env bash
# Runs one group of the outside acceptance checks:   acceptance.sh FOLDER PLUGIN GROUP
set -euo pipefail
if [[ ! -f $1/run.py ]]; then
  echo "Skipped: there is no $1."
  exit 77
fi
PYTHONDONTWRITEBYTECODE=1 exec pvpython --no-mpi "$1/run.py" "${@:2}"
