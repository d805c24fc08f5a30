/* Strobes with a fixed number of NOPs. They are sound at 8 MHz; at 16 MHz a write's is one cycle too short. */
#include "strobe.h"

#define NOP() __asm__ volatile("nop")

void write_nibble(uint8_t bits)
{
    PORTD = (PORTD & ~DATA) | (bits & DATA);
    PORTB |= E;
    NOP();
    PORTB &= ~E;
}

uint8_t read_nibble(void)
{
    PORTB |= E;
    NOP();
    NOP();
    NOP();
    uint8_t bits = PIND & DATA;
    PORTB &= ~E;
    return bits;
}
