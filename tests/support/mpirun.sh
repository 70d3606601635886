#!/usr/bin/env bash
# mpirun.sh RANKS PROGRAM [ARGUMENT]...
# Open MPI does not start as root. Root therefore runs a copy of the program as the user nobody.
set -euo pipefail
ranks=$1
program=$2
shift 2
launch=(mpirun --oversubscribe --quiet -n "$ranks")
if ((EUID != 0)); then
  exec "${launch[@]}" "$program" "$@"
fi
home=$(mktemp -d /tmp/lrfsi-mpi.XXXXXX)
trap 'rm -rf "$home"' EXIT
cp "$program" "$home/"
chown -R nobody "$home"
cd "$home"
HOME=$home TMPDIR=$home setpriv --reuid=nobody --regid=nogroup --clear-groups \
  "${launch[@]}" "$home/$(basename "$program")" "$@"
