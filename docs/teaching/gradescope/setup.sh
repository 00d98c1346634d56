#!/usr/bin/env bash
# Gradescope runs this once, to build its image.
# The upload holds hoarex's wheel for Linux, which has Z3 inside.
set -euo pipefail
cd "${AUTOGRADER:-/autograder}/source"

python3 -m pip --version || { apt-get update && apt-get install -y python3-pip; }
# The image serves nothing else, and the wheel depends on no other package.
PIP_BREAK_SYSTEM_PACKAGES=1 python3 -m pip install --no-index hoarex-*.whl
hoarex --version
