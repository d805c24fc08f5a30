#!/bin/sh
# Rebuilds the example firmware, beside its sources or in the folder given. Needs gcc-avr, avr-libc and sdcc.
set -eu
out=$(cd "${1:-$(dirname "$0")}" && pwd)
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for driver in sound hasty; do
  avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -Os -Wall -Werror \
    greeting.c "strobe-$driver.c" -o "$work/$driver.elf"
  # The symbols stay, so that a finding can name its function.
  avr-objcopy --strip-debug "$work/$driver.elf" "$out/$driver.elf"
  chmod -x "$out/$driver.elf"
  avr-objcopy -O ihex "$work/$driver.elf" "$out/$driver.hex"
done

sdcc -mmcs51 --Werror movx.c -o "$work/"
cp "$work/movx.ihx" "$out/movx.hex"
