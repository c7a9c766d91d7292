# shellcheck shell=bash
# Home Assistant's environments, which need Python 3.14. Source lib.sh first.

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

# unpack_debian_python FOLDER: Debian testing's Python, tied to its own C library in that folder.
# The system's packages and package lists stay as they are.
unpack_debian_python() {
  local folder=$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror package triplet
  [[ -f $keyring ]] || fail "Home Assistant needs Python 3.14. Put a python3.14 on your PATH."
  need patchelf=patchelf
  echo "Unpacking Python 3.14 from Debian testing into $folder."
  mkdir -p "$folder"/apt/{lists,archives}/partial
  # shellcheck disable=SC2016 # That is apt's placeholder.
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk '$1 ~ /debian\/$/ && $2 !~ /-/ && !seen++ { print $1 }')
  [[ $mirror ]] || fail "Found no Debian mirror in apt's sources. Put a python3.14 on your PATH."
  echo "deb [signed-by=$keyring] $mirror testing main" >"$folder/apt/sources.list"
  touch "$folder/apt/installed"
  cat >"$folder/apt/settings" <<END
Dir::Cache "$folder/apt";
Dir::State::Lists "$folder/apt/lists";
Dir::State::status "$folder/apt/installed";
Dir::Etc::SourceList "$folder/apt/sources.list";
Dir::Etc::SourceParts "/dev/null";
APT::Install-Recommends "false";
APT::Sandbox::User "$(id -un)";
END
  apt-get -qq -c "$folder/apt/settings" update
  apt-get -qq -c "$folder/apt/settings" --download-only install python3.14 libpython3.14-dev libstdc++6
  for package in "$folder"/apt/archives/*.deb; do
    dpkg-deb --extract "$package" "$folder"
  done
  rm -r "$folder/apt"
  triplet=$(basename "$(dirname "$folder"/usr/lib/*/libc.so.6)")
  patchelf --set-interpreter "$folder/usr/lib/$triplet"/ld-linux*.so.* "$folder/usr/bin/python3.14"
  patchelf --force-rpath --set-rpath "$folder/usr/lib/$triplet" "$folder/usr/bin/python3.14"
  # Packages that are compiled as they install look for this header beside the others.
  cp "$folder/usr/include/$triplet/python3.14/pyconfig.h" "$folder/usr/include/python3.14"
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
  local stamp
  stamp="$PWD $(date +%Y-%m) $(cksum <scripts/hass_requirements.py)"
  is_current .venv-hass "$stamp" && return
  new_environment314 .venv-hass --upgrade homeassistant
  .venv-hass/bin/python scripts/hass_requirements.py >.venv-hass/requirements.txt
  uv pip install --python .venv-hass --requirements .venv-hass/requirements.txt
  echo "$stamp" >.venv-hass/stamp
}
