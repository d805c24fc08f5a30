/* Two more loads on the example's driver. Neither spends its time in delay loops, which the simulator skips. */
#define main greet
#include "../benches/firmware/greeting.c"
#undef main

int main(void)
{
    start();
    for (volatile uint32_t state = 1;;) {
        print("Hello, AVR");
        for (uint16_t round = 0; round < ROUNDS_BETWEEN; round++)
            state = state * 1103515245 + 12345;
    }
}
