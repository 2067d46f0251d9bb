/* Asks routes.pl for every route between two towns.
 *
 *     plc routes.pl --emit shared
 *     cc routes.c -L. -lroutes -Wl,-rpath,'$ORIGIN' -o routes
 */
#include <stdio.h>
#include <stdlib.h>

#include "routes.h"

static plc_engine engine;

/* Whether there is a solution. An error ends the program. */
static bool check(plc_status status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", plc_error_message(engine));
        exit(1);
    }
    return status == PLC_OK;
}

static void add_road(const char *from, const char *to, int length) {
    plc_value road[] = {plc_atom(from), plc_atom(to), plc_integer(length)};
    check(plc_assert(engine, "road", 3, road));
}

static void print_route(plc_term answer) {
    plc_term towns, length, town;
    size_t count;
    const char *name;
    int64_t kilometres;
    check(plc_get_part(answer, 0, &towns));
    check(plc_get_count(towns, &count));
    for (size_t index = 0; index < count; index++) {
        check(plc_get_part(towns, index, &town));
        check(plc_get_text(town, &name, NULL));
        printf("%s ", name);
    }
    check(plc_get_part(answer, 1, &length));
    check(plc_get_integer(length, &kilometres));
    printf("%lld\n", (long long)kilometres);
}

int main(void) {
    check(plc_engine_new(&plc_program_routes, NULL, &engine));
    add_road("ayr", "bath", 5);
    add_road("bath", "cork", 4);
    add_road("ayr", "cork", 12);

    plc_value arguments[] = {plc_atom("ayr"), plc_atom("cork"), plc_out(), plc_out()};
    plc_query query;
    plc_term answer;
    check(plc_query_open(engine, "route", 4, arguments, &query));
    while (check(plc_next(query, &answer))) print_route(answer);
    check(plc_query_close(query));
    check(plc_engine_free(engine));
    return 0;
}
