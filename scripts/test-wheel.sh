#!/bin/sh
# Build the wheel, install it in an environment of its own, and use it from another folder.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Built from a copy, so that nothing left over in build/ gets in.
mkdir "$scratch/source"
cp -R pyproject.toml README.md LICENSE dedendum meshes fem multibody studies "$scratch/source"
"$1" -m pip wheel --quiet --no-deps --wheel-dir "$scratch" "$scratch/source"
"$1" -m venv "$scratch/venv"
cd "$scratch"
rm -rf source
venv/bin/pip install --quiet --no-compile dedendum-*.whl

for package in dedendum meshes fem multibody studies; do
    test -f venv/lib/python*/site-packages/$package/py.typed
done
venv/bin/dedendum run test-rig
test -s results/test-rig/report.html
venv/bin/python -c "import dedendum; dedendum.load('results/test-rig').tables['sweep']"
venv/bin/dedendum run wire-bender --no-report
