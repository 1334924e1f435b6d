# Sourced by the other scripts: finds what the system lacks, and installs it on Debian and Ubuntu.

missing_packages=()

need_command() { # COMMAND PACKAGE
  command -v "$1" >/dev/null || missing_packages+=("$2")
}

need_library() { # FILE PACKAGE
  local known
  known=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null) || return 0
  [[ $known == *"$1 "* ]] || missing_packages+=("$2")
}

need_compiler() {
  if ! command -v cargo >/dev/null; then
    echo "arcrail needs Rust 1.95 or later; install it with rustup and run this again." >&2
    exit 1
  fi
  need_command cc build-essential
}

need_graphics_driver() {
  [[ $(uname) == Linux ]] || return 0
  need_library libvulkan.so.1 libvulkan1
  compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null ||
    compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null ||
    missing_packages+=(mesa-vulkan-drivers)
}

need_window_libraries() {
  [[ $(uname) == Linux ]] || return 0
  need_library libxkbcommon-x11.so.0 libxkbcommon-x11-0
  need_library libX11-xcb.so.1 libx11-xcb1
  need_library libXcursor.so.1 libxcursor1
  need_library libXi.so.6 libxi6
  need_library libXrandr.so.2 libxrandr2
}

install_missing() {
  ((${#missing_packages[@]})) || return 0
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  if ! command -v apt-get >/dev/null || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
    echo "Install these, or your system's equivalents, and run this again: ${missing_packages[*]}" >&2
    exit 1
  fi
  echo "Installing with apt-get: ${missing_packages[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "The package lists could not be refreshed; trying the old ones." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing_packages[@]}" >&2
}
