/* Prints the microseconds of processor time that one call of add/3 takes, with the reading of its answer. */
#include <stdio.h>
#include <time.h>

#include "embedded.h"

enum { CALLS = 1000000 };

int main(void) {
    plc_engine engine;
    if (plc_engine_new(&plc_program_embedded, NULL, &engine) != PLC_OK) return 1;
    clock_t start = clock();
    for (int64_t number = 0; number < CALLS; number++) {
        plc_value arguments[] = {plc_integer(number), plc_integer(1), plc_out()};
        plc_term answer;
        int64_t sum;
        if (plc_once(engine, "add", 3, arguments, &answer) != PLC_OK) return 1;
        if (plc_get_integer(answer, &sum) != PLC_OK || sum != number + 1) return 1;
    }
    printf("%f\n", 1e6 * (double)(clock() - start) / CLOCKS_PER_SEC / CALLS);
    return plc_engine_free(engine);
}
