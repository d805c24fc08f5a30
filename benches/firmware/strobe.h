/* The wiring of an ATmega328P to a character module on four data lines, and one strobe of that bus. */
#ifndef STROBE_H
#define STROBE_H

#include <avr/io.h>
#include <stdint.h>

#define RS _BV(PB0)
#define RW _BV(PB1)
#define E _BV(PB2)
/* DB4-DB7 are PD4-PD7. */
#define DATA 0xf0

/* Both carry their nibble in the upper four bits. */
void write_nibble(uint8_t bits);
uint8_t read_nibble(void);

#endif
