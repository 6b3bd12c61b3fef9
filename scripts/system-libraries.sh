#!/bin/sh
# Install the system libraries that gmsh's wheel links to, or say how. Usage: system-libraries.sh PYTHON
set -eu
python=$1
"$python" -c "import gmsh" 2>/dev/null && exit 0

# OSMesa lets PyVista draw without a screen.
packages="$("$python" -c "from meshes.system_libraries import DEBIAN_PACKAGES as p; print(p)") libosmesa6"
[ "$(id -u)" = 0 ] && as_root="" || as_root="sudo -n"
if command -v apt-get >/dev/null && $as_root true 2>/dev/null; then
    $as_root apt-get update -qq || true
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages || true
    "$python" -c "import gmsh" 2>/dev/null && exit 0
fi
echo "gmsh needs system libraries that are missing. On Debian or Ubuntu run:" >&2
echo "    sudo apt-get update && sudo apt-get install $packages" >&2
exit 1
