/* Engines, terms, queries, errors and limits, through the headers of two libraries. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <pthread.h>
#include <sched.h>

#include "check.h"

static void test_queries(plc_engine engine) {
    plc_query query, second;
    plc_term answer, earlier;
    OK(plc_assert(engine, "parent", VALUES(plc_atom("ann"), plc_atom("bob). :- halt"))));
    OK(plc_consult(engine, ":- assertz(parent('bob). :- halt', cy))."));
    OK(plc_query_open(engine, "ancestor", VALUES(plc_atom("ann"), plc_out()), &query));
    OK(plc_next(query, &earlier));
    CHECK(is_text(earlier, PLC_ATOM, "bob). :- halt"));
    CHECK(plc_query_open(engine, "true", 0, NULL, &second) == PLC_ERROR_BUSY && says(engine, "query is open"));
    CHECK(plc_next(second, NULL) == PLC_ERROR_STALE);
    OK(plc_next(query, &answer));
    CHECK(is_text(answer, PLC_ATOM, "cy") && plc_get_kind(earlier, NULL) == PLC_ERROR_STALE);
    CHECK(plc_next(query, NULL) == PLC_NO && plc_next(query, NULL) == PLC_NO);
    OK(plc_query_close(query));
    OK(plc_query_open(engine, "true", 0, NULL, &second));
    CHECK(plc_next(query, NULL) == PLC_ERROR_STALE && plc_query_close(query) == PLC_ERROR_STALE);
    OK(plc_query_close(second));
    OK(plc_once(engine, "path", VALUES(plc_atom("a"), plc_atom("a")), NULL));
}

static void test_terms(plc_engine engine) {
    plc_term answer;
    plc_value all = plc_list(VALUES(
        plc_integer(INT64_MIN), plc_text(PLC_BIG_INTEGER, "18446744073709551616", 20), plc_text(PLC_RATIONAL, "2/6", 3),
        plc_float(0.5), plc_atom("h\xc3\xa9"), plc_text(PLC_STRING, "a\0b", 3), plc_list(0, NULL),
        plc_compound("f", VALUES(plc_variable(7), plc_variable(8), plc_variable(7)))));
    OK(plc_once(engine, "=", VALUES(all, plc_out()), &answer));
    OK(plc_once(engine, "=", VALUES(plc_copy(answer), plc_out()), &answer));
    double real;
    const char *text;
    size_t length;
    uint32_t variables[3];
    CHECK(is_integer(part(answer, 0), INT64_MIN));
    CHECK(is_text(part(answer, 1), PLC_BIG_INTEGER, "18446744073709551616"));
    CHECK(is_text(part(answer, 2), PLC_RATIONAL, "1/3"));
    CHECK(plc_get_float(part(answer, 3), &real) == PLC_OK && real == 0.5);
    CHECK(is_text(part(answer, 4), PLC_ATOM, "h\xc3\xa9") && is_text(part(answer, 5), PLC_STRING, "a"));
    CHECK(plc_get_text(part(answer, 5), &text, &length) == PLC_OK && length == 3 && memcmp(text, "a\0b", 4) == 0);
    CHECK(plc_get_count(part(answer, 6), &length) == PLC_OK && length == 0);
    for (size_t index = 0; index < 3; index++) OK(plc_get_variable(part(part(answer, 7), index), &variables[index]));
    CHECK(variables[0] == variables[2] && variables[0] != variables[1]);
    CHECK(plc_get_integer(part(answer, 1), NULL) == PLC_ERROR_CONVERSION && says(engine, "64 bits"));
    CHECK(plc_get_part(answer, 8, NULL) == PLC_ERROR_MISUSE && plc_get_part(answer, SIZE_MAX, NULL) == PLC_ERROR_MISUSE);

    plc_value pair = plc_compound("-", VALUES(plc_integer(1), plc_integer(2)));
    OK(plc_once(engine, "=", VALUES(plc_compound("-", VALUES(plc_out(), plc_out())), pair), &answer));
    CHECK(is_integer(part(answer, 0), 1) && is_integer(part(answer, 1), 2));
}

static void test_errors(plc_engine engine) {
    plc_term ball;
    CHECK(plc_once(engine, "add", VALUES(plc_atom("x"), plc_integer(1), plc_out()), NULL) == PLC_ERROR_THROWN);
    OK(plc_error_term(engine, &ball));
    CHECK(is_text(part(ball, 0), PLC_COMPOUND, "type_error") && says(engine, "x/0"));
    CHECK(plc_once(engine, "halt", VALUES(plc_integer(3)), NULL) == PLC_ERROR_HALTED);
    CHECK(plc_get_kind(ball, NULL) == PLC_ERROR_STALE);
    CHECK(plc_once(engine, "halt", VALUES(plc_integer(3)), NULL) == PLC_ERROR_HALTED);
    CHECK(plc_error_term(engine, &ball) == PLC_OK && is_integer(ball, 3));
    CHECK(plc_consult(engine, "broken(.") == PLC_ERROR_LOAD && plc_error_term(engine, NULL) == PLC_NO);
    CHECK(plc_once(engine, "nested", VALUES(plc_integer(300), plc_out()), &ball) == PLC_ERROR_CONVERSION);
    CHECK(plc_once(engine, "cyclic", VALUES(plc_out()), &ball) == PLC_ERROR_CONVERSION);

    plc_value cycle = plc_list(1, &cycle);
    const struct { plc_value value; plc_status status; } bad[] = {
        {cycle, PLC_ERROR_CONVERSION},
        {plc_atom("\xff"), PLC_ERROR_CONVERSION},
        {plc_text(PLC_BIG_INTEGER, "ten", 3), PLC_ERROR_CONVERSION},
        {plc_text(PLC_RATIONAL, "1/0", 3), PLC_ERROR_CONVERSION},
        {plc_compound("f", SIZE_MAX, &cycle), PLC_ERROR_CONVERSION},
        {plc_atom(NULL), PLC_ERROR_MISUSE},
        {plc_list(2, NULL), PLC_ERROR_MISUSE},
        {plc_list(SIZE_MAX, &cycle), PLC_ERROR_MISUSE},
        {plc_text((plc_kind)0, NULL, 0), PLC_ERROR_MISUSE},
        {plc_copy(ball), PLC_ERROR_STALE},
    };
    for (size_t index = 0; index < sizeof bad / sizeof *bad; index++) {
        CHECK(plc_once(engine, "nonvar", 1, &bad[index].value, NULL) == bad[index].status);
    }
    CHECK(plc_once(engine, NULL, 0, NULL, NULL) == PLC_ERROR_MISUSE);
    CHECK(plc_set_time_limit(engine, NAN) == PLC_ERROR_MISUSE);
    CHECK(plc_unify(engine, 0, plc_out()) == PLC_ERROR_MISUSE);

    /* Its directive fails without the callback. */
    plc_engine unstarted;
    CHECK(plc_engine_new(&plc_program_rules, NULL, &unstarted) == PLC_ERROR_START && says(unstarted, "greeting"));
    CHECK(plc_once(unstarted, "true", 0, NULL, NULL) == PLC_ERROR_MISUSE);
    OK(plc_engine_free(unstarted));
}

static void *spin(void *engine) {
    plc_status status;
    do status = plc_once(*(plc_engine *)engine, "spin", 0, NULL, NULL);
    while (status == PLC_ERROR_BUSY);
    CHECK(status == PLC_ERROR_CANCELLED);
    return NULL;
}

static void test_limits(void) {
    plc_engine engine = start((plc_options){.memory_limit = 256 << 10, .sandboxed = true, .capture_output = true});
    plc_term term;
    const char *output;
    CHECK(plc_once(engine, "grow", VALUES(plc_list(0, NULL)), NULL) == PLC_ERROR_THROWN);
    CHECK(plc_error_term(engine, &term) == PLC_OK && is_text(part(term, 0), PLC_COMPOUND, "resource_error"));
    OK(plc_once(engine, "caught", VALUES(plc_compound("exists_file", VALUES(plc_atom("rules.h"))), plc_out()), &term));
    CHECK(is_text(term, PLC_COMPOUND, "permission_error"));
    OK(plc_once(engine, "writeq", VALUES(plc_atom("a b")), NULL));
    CHECK(plc_take_output(engine, &output, NULL) == PLC_OK && strcmp(output, "'a b'") == 0);

    OK(plc_set_time_limit(engine, 0.01));
    CHECK(plc_once(engine, "spin", 0, NULL, NULL) == PLC_ERROR_OUT_OF_TIME);
    OK(plc_set_time_limit(engine, 0));

    plc_query query;
    plc_status status;
    OK(plc_query_open(engine, "spin", 0, NULL, &query));
    CHECK(plc_next_within(query, 0.001, NULL) == PLC_PAUSED);
    OK(plc_query_close(query));
    OK(plc_query_open(engine, "count", VALUES(plc_integer(1000), plc_out()), &query));
    while ((status = plc_next_within(query, 0.001, &term)) == PLC_PAUSED) {}
    CHECK(status == PLC_OK && is_integer(term, 1000));
    OK(plc_query_close(query));

    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, spin, &engine) == 0);
    while (plc_get_kind(term, NULL) == PLC_OK) sched_yield();
    CHECK(plc_engine_free(engine) == PLC_ERROR_BUSY && says(engine, "another thread"));
    /* The query may not have begun yet. */
    while (plc_get_kind(term, NULL) == PLC_ERROR_BUSY) {
        OK(plc_cancel(engine));
        sched_yield();
    }
    CHECK(pthread_join(thread, NULL) == 0);
    OK(plc_engine_free(engine));
}

static void test_two_libraries(plc_engine engine) {
    plc_engine other, successor;
    plc_term sum, joined;
    OK(plc_engine_new(&plc_program_other, NULL, &other));
    OK(plc_once(engine, "add", VALUES(plc_integer(1), plc_integer(2), plc_out()), &sum));
    OK(plc_once(other, "add", VALUES(plc_copy(sum), plc_integer(4), plc_out()), &joined));
    CHECK(is_integer(sum, 3) && is_text(joined, PLC_ATOM, "34"));

    /* The next engine takes its place, but not its handles. */
    OK(plc_engine_free(other));
    OK(plc_engine_new(&plc_program_other, NULL, &successor));
    OK(plc_once(successor, "add", VALUES(plc_integer(1), plc_integer(2), plc_out()), NULL));
    CHECK(plc_get_kind(joined, NULL) == PLC_ERROR_STALE && plc_cancel(other) == PLC_ERROR_STALE);
    CHECK(plc_engine_free(other) == PLC_ERROR_STALE && says(other, "freed"));
    CHECK(plc_engine_free((plc_engine){0}) == PLC_ERROR_STALE && plc_consult((plc_engine){42}, "") == PLC_ERROR_STALE);
    OK(plc_engine_free(successor));
}

int main(void) {
    plc_engine engine = start((plc_options){0});
    test_queries(engine);
    test_terms(engine);
    test_errors(engine);
    test_limits();
    test_two_libraries(engine);
    test_callbacks(engine);
    puts("passed");
    return 0;
}
