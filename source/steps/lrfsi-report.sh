#!/usr/bin/env bash
# lrfsi-report DIR: write DIR/report.html from the results of a run.
set -euo pipefail
python_files=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../share/lrfsi/python

# The python3 on the PATH may not be the one that sees the system's packages.
for python in "${LRFSI_PYTHON:-/usr/bin/python3}" "${LRFSI_PYTHON:-python3}"; do
  if "$python" -c 'import importlib.util as u; exit(not all(map(u.find_spec, ["numpy", "h5py", "matplotlib"])))' 2>/dev/null; then
    PYTHONPATH=$python_files${PYTHONPATH:+:$PYTHONPATH} exec "$python" -B -m lrfsi.report "$@"
  fi
done
echo "error: no Python with numpy, h5py and matplotlib; install python3-h5py and python3-matplotlib, or set LRFSI_PYTHON" >&2
exit 1
