#!/bin/sh
# Removes Aliquot from your plugin folders. Your presets stay.
exec sh "$(dirname "$0")/install.sh" --remove
