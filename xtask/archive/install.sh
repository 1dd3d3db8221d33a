#!/bin/sh
# Copies Aliquot into your own plugin folders, on Linux or macOS. With --remove, it takes it out again.
set -eu
cd "$(dirname "$0")"

if [ "$(uname)" = Darwin ]; then
  vst3="$HOME/Library/Audio/Plug-Ins/VST3" clap="$HOME/Library/Audio/Plug-Ins/CLAP"
else
  vst3="$HOME/.vst3" clap="$HOME/.clap"
fi

# The copy is made beside the old bundle first. If it fails, the old one still works.
put() {
  mkdir -p "$2"
  rm -rf "${2:?}/$1.new"
  cp -R "$1" "$2/$1.new"
  # macOS marks what was downloaded, and then lets no DAW load it.
  if [ "$(uname)" = Darwin ]; then /usr/bin/xattr -cr "$2/$1.new"; fi
  rm -rf "${2:?}/$1"
  mv "$2/$1.new" "$2/$1"
  echo "Installed $2/$1"
}

remove() {
  if [ -e "$2/$1" ] || [ -L "$2/$1" ]; then
    rm -rf "${2:?}/$1"
    echo "Removed $2/$1"
  else
    echo "Nothing at $2/$1"
  fi
}

if [ "$*" = --remove ]; then
  remove Aliquot.vst3 "$vst3"
  remove Aliquot.clap "$clap"
elif [ $# -gt 0 ]; then
  echo "This script installs Aliquot, and takes no options. uninstall.sh removes it." >&2
  exit 2
elif [ -e Aliquot.vst3 ] && [ -e Aliquot.clap ]; then
  put Aliquot.vst3 "$vst3"
  put Aliquot.clap "$clap"
  echo "Now open your DAW, and have it scan for plugins."
else
  echo "The plugins are not beside this script. Unpack the whole archive, and run it from there." >&2
  exit 1
fi
