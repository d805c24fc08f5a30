/* An 8051 with a T6963C in its external data space: DB on P0, /CE on A15, C/D on A8, and /WR and /RD on their own pins. */
#include <8051.h>
#include <stdint.h>

static volatile __xdata __at(0x0000) uint8_t lcd_data;
static volatile __xdata __at(0x0100) uint8_t lcd_control;
#define RST P1_0

#define COLUMNS 30
#define ROWS 16

static void wait_until_ready(void)
{
    while ((lcd_control & 0x03) != 0x03) {
    }
}

static void put(uint8_t byte)
{
    wait_until_ready();
    lcd_data = byte;
}

static void command(uint8_t code)
{
    wait_until_ready();
    lcd_control = code;
}

static void set(uint8_t code, uint16_t value)
{
    put(value);
    put(value >> 8);
    command(code);
}

/* The chip's font is ASCII less 0x20. */
static void show(char character)
{
    put(character - ' ');
    command(0xc0);
}

void main(void)
{
    const char *text = "Hello, 8051";
    RST = 0;
    for (volatile uint16_t count = 0; count < 200; count++) {
    }
    RST = 1;
    set(0x40, 0);       /* text home */
    set(0x41, COLUMNS); /* text area */
    command(0x80);      /* OR mode */
    set(0x24, 0);       /* address pointer */
    for (uint16_t cell = 0; cell < COLUMNS * ROWS; cell++)
        show(*text ? *text++ : ' ');
    command(0x94); /* text on */
    for (;;) {
    }
}
