/* The worst case for the simulator: the example's driver, writing and polling with no pause at all. */
#define main greet
#include "../benches/firmware/greeting.c"
#undef main

int main(void)
{
    start();
    for (;;)
        print("Hello, AVR");
}
