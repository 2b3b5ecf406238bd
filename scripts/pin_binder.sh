#!/bin/bash
# Rewrite binder/requirements.txt with today's versions. Run it with the Python of binder/runtime.txt.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

python3 -m venv "$scratch"
# Binder's base image has an older Notebook, which would not fit the pinned JupyterLab.
"$scratch/bin/python" -m pip install --quiet -e . notebook
{
  echo "# Written by scripts/pin_binder.sh."
  "$scratch/bin/python" -m pip list --format=freeze --exclude-editable --exclude pip --exclude setuptools
  echo "-e ."
} > binder/requirements.txt
