/* Strobes that keep the RW1063's times at 5 V, at whatever clock F_CPU names. */
#include "strobe.h"

#define WAIT_NS(ns) __builtin_avr_delay_cycles(((ns) * (F_CPU / 1000) + 999999) / 1000000)

void write_nibble(uint8_t bits)
{
    PORTD = (PORTD & ~DATA) | (bits & DATA);
    PORTB |= E;
    WAIT_NS(230); /* tPW */
    PORTB &= ~E;
}

uint8_t read_nibble(void)
{
    PORTB |= E;
    WAIT_NS(230); /* tDDR, and the half cycle by which PIND lags the pins */
    uint8_t bits = PIND & DATA;
    PORTB &= ~E;
    return bits;
}
