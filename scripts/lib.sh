# shellcheck shell=bash
# Shared by the scripts beside it, which run from the repository's root.
shopt -s inherit_errexit

fail() {
  echo "$*" >&2
  exit 1
}

# apt_install PACKAGE...: as root, install them; otherwise say how.
apt_install() {
  if [[ $(id -u) != 0 ]] || ! command -v apt-get >/dev/null; then
    fail "Missing: $*. Install with 'sudo apt install $*', or your system's equivalent, and run this again."
  fi
  # apt fails while another apt runs, so jobs that install side by side take turns here.
  {
    flock 9
    apt-get update -q
    DEBIAN_FRONTEND=noninteractive apt-get install -y -q "$@"
  } 9</var/lib/apt >&2
}

# side_by_side FUNCTION...: run them all at once, wait for all, and fail if any has failed.
side_by_side() {
  local job process processes=() status=0
  for job in "$@"; do
    # A job in the background ignores Ctrl-C unless it resets the signal.
    (trap - INT; "$job") &
    processes+=($!)
  done
  for process in "${processes[@]}"; do
    wait "$process" || status=$?
  done
  return "$status"
}

# need COMMAND=PACKAGE...: install the packages whose commands are missing.
need() {
  local pair missing=()
  for pair in "$@"; do
    PATH=$PATH:/usr/sbin command -v "${pair%%=*}" >/dev/null || missing+=("${pair#*=}")
  done
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# Print the name of a Python that the bridge runs on.
bridge_python() {
  local python
  for python in python3 python3.14 python3.13 python3.12 python3.11; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      "$python" -c 'import ensurepip' 2>/dev/null || apt_install "$python-venv"
      echo "$python"
      return
    fi
  done
  fail "Tapgate needs Python 3.11 or later."
}

# is_current FOLDER STAMP: whether that environment works and was made under this stamp.
is_current() {
  [[ $(cat "$1/stamp" 2>/dev/null) == "$2" ]] && "$1/bin/python" -c '' 2>/dev/null
}

# environment FOLDER PIP_ARGUMENT...: make a virtual environment, unless it is up to date.
environment() {
  local folder=$1 python stamp
  shift
  stamp="$PWD $* $(cksum <pyproject.toml)"
  is_current "$folder" "$stamp" && return
  python=$(bridge_python)
  echo "Setting up $folder. This happens once." >&2
  "$python" -m venv --clear "$folder"
  "$folder/bin/python" -m pip install --quiet --disable-pip-version-check 'pip>=25.1'
  "$folder/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
  echo "$stamp" >"$folder/stamp"
}

# Install Node-RED and the rest of scripts/node, unless they are up to date.
node_tools() {
  local folder=scripts/node stamp
  need node=nodejs npm=npm
  stamp="$(node --version) $(cksum <$folder/package.json)"
  [[ $(cat $folder/node_modules/stamp 2>/dev/null) != "$stamp" ]] || return 0
  echo "Setting up Node-RED. This happens once." >&2
  npm install --prefix $folder --silent --no-audit --no-fund --no-package-lock
  echo "$stamp" >$folder/node_modules/stamp
}

# on_loopback_only COMMAND...: run it in a network namespace of its own. Home Assistant and Chromium
# would call out to the internet.
on_loopback_only() {
  local as_user=()
  [[ $(id -u) == 0 ]] || as_user=(--map-current-user --keep-caps)
  need ip=iproute2
  unshare --net "${as_user[@]}" true ||
    fail "This system lets only root make a network namespace. Run this with sudo."
  unshare --net "${as_user[@]}" sh -c 'ip link set lo up && exec "$@"' sh "$@"
}
