#!/usr/bin/env bash
# lrfsi-paraview DIR/solution.h5: open a result in ParaView, with a slider for each parameter.
set -euo pipefail
python_files=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../share/lrfsi/python

if (($# != 1)) || [[ ! -e $1 ]]; then
  echo "error: give the solution.h5 of a run: lrfsi-paraview output/CASE/solution.h5" >&2
  exit 2
fi
export PYTHONPATH=$python_files${PYTHONPATH:+:$PYTHONPATH} PYTHONDONTWRITEBYTECODE=1

# Within ParaView the reason would be hard to find. Without this Python, ParaView has the last word.
reason=$("${LRFSI_PYTHON:-/usr/bin/python3}" - "$1" 2>/dev/null <<END || true
import sys, lrfsi
try:
    lrfsi.Result(sys.argv[1])
except lrfsi.ResultError as error:
    print(error)
END
)
if [[ -n $reason ]]; then
  echo "error: $reason" >&2
  exit 2
fi
if ! command -v paraview >/dev/null; then
  echo "error: ParaView is missing; install paraview, python3-paraview and python3-h5py" >&2
  exit 1
fi
LRFSI_SOLUTION=$(readlink -f "$1") exec paraview --script="$python_files/paraview_start.py"
