#!/bin/sh
# Runs $CHROMIUM without the address bar's pop-ups, which cost each new window most of a second.
# Only the last --disable-features counts, so they are added to Playwright's.
for argument; do
  shift
  case $argument in --disable-features=*) argument=$argument,WebUIOmniboxPopup,WebUIOmniboxAimPopup ;; esac
  set -- "$@" "$argument"
done
exec "$CHROMIUM" "$@"
