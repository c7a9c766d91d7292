# shellcheck shell=bash
# Programs that are newer than the system's, from Debian testing. Source lib.sh first.

# unpack_debian_testing FOLDER PROGRAM PACKAGE...: unpack the packages and their dependencies into
# FOLDER, and tie PROGRAM, a path inside it, to the libraries there. The system's packages and
# package lists stay as they are.
unpack_debian_testing() {
  local folder=$1 program=$1/$2 name=${2##*/} mirror package libraries
  local keyring=/usr/share/keyrings/debian-archive-keyring.gpg
  local advice="Put a current $name on your PATH."
  shift 2
  [[ -f $keyring ]] || fail "Cannot fetch $name without Debian's keyring. $advice"
  need patchelf=patchelf
  echo "Unpacking $name from Debian testing into $folder."
  mkdir -p "$folder"/apt/{lists,archives}/partial
  # shellcheck disable=SC2016 # That is apt's placeholder.
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk '$1 ~ /debian\/$/ && $2 !~ /-/ && !seen++ { print $1 }')
  [[ $mirror ]] || fail "Found no Debian mirror in apt's sources. $advice"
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
  apt-get -qq -c "$folder/apt/settings" --download-only install "$@"
  for package in "$folder"/apt/archives/*.deb; do
    dpkg-deb --extract "$package" "$folder"
  done
  rm -r "$folder/apt"
  libraries=$(dirname "$folder"/usr/lib/*/libc.so.6)
  # Some packages leave it to ldconfig to make the links that programs load a library by.
  PATH=$PATH:/usr/sbin:/sbin ldconfig -n "$libraries"
  patchelf --set-interpreter "$libraries"/ld-linux*.so.* "$program"
  patchelf --force-rpath --set-rpath "$libraries" "$program"
}

# Print the path of Mosquitto 2.1 or later: the one on PATH, or else Debian testing's.
find_new_mosquitto() {
  local unpacked=${XDG_CACHE_HOME:-$HOME/.cache}/tapgate/mosquitto program
  for program in mosquitto /usr/sbin/mosquitto "$unpacked/usr/sbin/mosquitto"; do
    if [[ $("$program" -h 2>/dev/null) =~ version\ (2\.[1-9]|[3-9]) ]]; then
      command -v "$program"
      return
    fi
  done
  # The second package keeps apt from fetching all of systemd.
  unpack_debian_testing "$unpacked" usr/sbin/mosquitto mosquitto systemd-standalone-sysusers >&2
  echo "$unpacked/usr/sbin/mosquitto"
}
