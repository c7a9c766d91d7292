# shellcheck shell=bash
# Home Assistant's environments, which need Python 3.14. Source lib.sh and debian-testing.sh first.

uv() {
  environment .venv-uv uv
  .venv-uv/bin/uv --quiet "$@"
}

# Print the path of a Python 3.14: one on PATH, or uv's download, or else Debian's.
python314() {
  local unpacked=${XDG_CACHE_HOME:-$HOME/.cache}/tapgate/python3.14 python
  for python in python3.14 "$unpacked/usr/bin/python3.14"; do
    "$python" -c 'import sqlite3, ssl, sys; print(sys.executable)' 2>/dev/null && return
  done
  if uv python install --no-bin 3.14 2>/dev/null; then
    uv python find --no-project 3.14
  else
    unpack_debian_python "$unpacked" >&2
    echo "$unpacked/usr/bin/python3.14"
  fi
}

# unpack_debian_python FOLDER
unpack_debian_python() {
  local folder=$1
  unpack_debian_testing "$folder" usr/bin/python3.14 python3.14 libpython3.14-dev libstdc++6
  # Packages that are compiled as they install look for this header beside the others.
  cp "$folder"/usr/include/*/python3.14/pyconfig.h "$folder/usr/include/python3.14"
}

# new_environment314 FOLDER PIP_ARGUMENT...
new_environment314() {
  local folder=$1 python
  shift
  python=$(python314)
  echo "Setting up $folder. This happens once." >&2
  uv venv --clear --no-project --python "$python" "$folder"
  uv pip install --python "$folder" "$@"
}

# For the integration's tests: the Home Assistant that their plugin pins, and the bridge.
plugin_environment() {
  local stamp
  stamp="$PWD $(cksum <pyproject.toml)"
  is_current .venv-hass-test "$stamp" && return
  new_environment314 .venv-hass-test --editable . --group home-assistant
  echo "$stamp" >.venv-hass-test/stamp
}

# The newest Home Assistant, able to start without a network. It is renewed every month.
hass_environment() {
  local stamp wanted=homeassistant version _attempt
  stamp="$PWD $(date +%Y-%m) $(cksum <scripts/hass_requirements.py)"
  is_current .venv-hass "$stamp" && return
  # A package mirror may have a new release before it has all that the release needs.
  for _attempt in 1 2 3 4; do
    new_environment314 .venv-hass --upgrade "$wanted"
    .venv-hass/bin/python scripts/hass_requirements.py >.venv-hass/requirements.txt
    if uv pip install --python .venv-hass --requirements .venv-hass/requirements.txt; then
      echo "$stamp" >.venv-hass/stamp
      return
    fi
    version=$(.venv-hass/bin/python -c 'from homeassistant import const; print(const.__version__)')
    echo "Cannot install what Home Assistant $version needs. Trying the release before it." >&2
    wanted="homeassistant<$version"
  done
  fail "Cannot install any recent Home Assistant."
}
