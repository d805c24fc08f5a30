/* Greets, then counts ten times a second, on a character module whose busy flag it polls. Link one strobe-*.c with it. */
#include <stdlib.h>
#include <util/delay.h>

#include "strobe.h"

static void wait_until_ready(void)
{
    uint8_t status;
    DDRD &= ~DATA;
    PORTB &= ~RS;
    PORTB |= RW;
    do {
        status = read_nibble();
        read_nibble();
    } while (status & 0x80);
    PORTB &= ~RW;
    DDRD |= DATA;
    /* The address counter moves a little after the flag falls. */
    _delay_us(4);
}

static void send(uint8_t rs, uint8_t byte)
{
    wait_until_ready();
    PORTB |= rs;
    write_nibble(byte);
    write_nibble(byte << 4);
}

static void print(const char *text)
{
    while (*text)
        send(RS, *text++);
}

static void start(void)
{
    DDRB |= RS | RW | E;
    DDRD |= DATA;
    _delay_ms(50);
    /* Three times to 8-bit mode, whatever mode the chip is in, then to 4-bit mode. The flag cannot be read until then. */
    for (uint8_t step = 0; step < 4; step++) {
        write_nibble(step < 3 ? 0x30 : 0x20);
        _delay_ms(5);
    }
    send(0, 0x28); /* two lines */
    send(0, 0x0c); /* display on */
    send(0, 0x01); /* clear */
    send(0, 0x06); /* move to the right */
}

int main(void)
{
    char digits[6];
    start();
    print("Hello, AVR");
    for (uint16_t count = 0;; count++) {
        send(0, 0xc0); /* the second line */
        print(utoa(count, digits, 10));
        _delay_ms(100);
    }
}
