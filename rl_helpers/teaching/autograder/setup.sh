#!/usr/bin/env bash
# Gradescope runs this once. Its own Python may be older than the 3.11 that the course needs.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")" && pwd)
environment=$source_dir/environment

from_the_system() {
    for python in python3.13 python3.12 python3.11 python3; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            "$python" -m venv --clear "$environment" && return
        fi
    done
    return 1
}

from_uv() {
    python3 -m pip install --quiet --target "$source_dir/uv" uv &&
        UV_PYTHON_INSTALL_DIR=$source_dir/python \
            "$source_dir/uv/bin/uv" venv --clear --seed --python 3.12 "$environment"
}

from_apt() {
    apt-get update &&
        DEBIAN_FRONTEND=noninteractive apt-get install --yes python3.11 python3.11-venv &&
        from_the_system
}

if ! { from_the_system || from_uv || from_apt; }; then
    echo "Python 3.11 or newer could not be installed. Choose a base image that has it." >&2
    exit 1
fi
"$environment/bin/python" -m pip install --quiet "$source_dir"/rl_helpers-*.whl
"$environment/bin/python" -c 'import rl_helpers.teaching.autograder.running'
