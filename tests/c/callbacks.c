/* C functions as predicates. */
#include "check.h"

static plc_status greeting(plc_call *call) { return plc_unify(call->engine, 0, plc_atom(call->data)); }

/* An engine whose directive calls back. */
plc_engine start(plc_options options) {
    plc_engine engine;
    options.predicates = &(plc_predicate){.name = "greeting", .arity = 1, .function = greeting, .data = "hello"};
    options.predicate_count = 1;
    OK(plc_engine_new(&plc_program_rules, &options, &engine));
    return engine;
}

static plc_term kept;

static plc_status twice(plc_call *call) {
    int64_t number;
    kept = call->arguments[0];
    plc_status status = plc_get_integer(call->arguments[0], &number);
    return status == PLC_OK ? plc_unify(call->engine, 1, plc_integer(2 * number)) : status;
}

static int live_states;

static plc_status digits(plc_call *call) {
    if (call->turn == 0) {
        call->state = malloc(sizeof(int64_t));
        live_states++;
        OK(plc_get_integer(call->arguments[0], call->state));
    }
    CHECK(is_integer(call->arguments[0], *(int64_t *)call->state));
    CHECK(plc_once(call->engine, "true", 0, NULL, NULL) == PLC_ERROR_BUSY);
    if ((int64_t)call->turn == *(int64_t *)call->state) return PLC_NO;
    return plc_unify(call->engine, 1, plc_integer((int64_t)call->turn));
}

static void release(void *state) {
    free(state);
    live_states--;
}

/* Calls its first argument with one more, and leaves the query open. */
static plc_status ask(plc_call *call) {
    plc_query query;
    plc_term answer;
    OK(plc_query_open(call->engine, "call", VALUES(plc_copy(call->arguments[0]), plc_out()), &query));
    plc_status status = plc_next(query, &answer);
    if (status != PLC_OK) return status;
    CHECK(plc_unify(call->engine, 1, plc_copy(answer)) == PLC_ERROR_BUSY);
    OK(plc_query_close(query));
    status = plc_unify(call->engine, 1, plc_copy(answer));
    OK(plc_query_open(call->engine, "repeat", 0, NULL, &query));
    OK(plc_next(query, NULL));
    return status;
}

static plc_status meddle(plc_call *call) {
    plc_query *outer = call->data;
    CHECK(plc_engine_free(call->engine) == PLC_ERROR_BUSY);
    CHECK(plc_consult(call->engine, "a.") == PLC_ERROR_BUSY);
    CHECK(plc_next(*outer, NULL) == PLC_ERROR_STALE && plc_query_close(*outer) == PLC_ERROR_STALE);
    CHECK(plc_unify(call->engine, 0, plc_integer(1)) == PLC_ERROR_CONVERSION);
    return (plc_status)3;
}

static plc_status refuse(plc_call *call) {
    return plc_throw(call->engine, plc_compound("refused", VALUES(plc_copy(call->arguments[0]))));
}

void test_callbacks(plc_engine engine) {
    plc_query query;
    plc_term answer;
    const plc_predicate predicates[] = {
        {.name = "twice", .arity = 2, .function = twice},
        {.name = "digits", .arity = 2, .function = digits, .many = true, .release = release},
        {.name = "ask", .arity = 2, .function = ask},
        {.name = "meddle", .function = meddle, .data = &query},
        {.name = "refuse", .arity = 1, .function = refuse},
    };
    for (size_t index = 0; index < sizeof predicates / sizeof *predicates; index++) {
        OK(plc_define(engine, &predicates[index]));
    }
    CHECK(plc_define(engine, &(plc_predicate){.name = "no_function"}) == PLC_ERROR_MISUSE);
    OK(plc_once(engine, "started", VALUES(plc_atom("hello")), NULL));

    OK(plc_once(engine, "twice", VALUES(plc_integer(21), plc_out()), &answer));
    CHECK(is_integer(answer, 42) && plc_get_integer(kept, NULL) == PLC_ERROR_STALE);
    CHECK(plc_once(engine, "twice", VALUES(plc_integer(1), plc_integer(3)), NULL) == PLC_NO);
    OK(plc_once(engine, "caught", VALUES(plc_compound("twice", VALUES(plc_atom("a"), plc_variable(0))), plc_out()), &answer));
    CHECK(is_text(answer, PLC_COMPOUND, "type_error") && is_text(part(answer, 1), PLC_ATOM, "a"));

    OK(plc_once(engine, "first_digit_above", VALUES(plc_integer(6), plc_out()), &answer));
    CHECK(is_integer(answer, 7) && live_states == 0);
    size_t count;
    OK(plc_once(engine, "all_digits", VALUES(plc_integer(3), plc_out()), &answer));
    CHECK(plc_get_count(answer, &count) == PLC_OK && count == 3 && live_states == 0);

    /* C, Prolog, C, Prolog, C, Prolog, C. */
    plc_value inner = plc_compound("ask", VALUES(plc_compound("twice", VALUES(plc_integer(4)))));
    OK(plc_once(engine, "ask", VALUES(inner, plc_out()), &answer));
    CHECK(is_integer(answer, 8));
    CHECK(plc_once(engine, "ask", VALUES(plc_atom("refuse"), plc_out()), NULL) == PLC_ERROR_THROWN);
    OK(plc_error_term(engine, &answer));
    CHECK(is_text(answer, PLC_COMPOUND, "refused"));

    OK(plc_query_open(engine, "meddle", 0, NULL, &query));
    CHECK(plc_next(query, NULL) == PLC_ERROR_THROWN && says(engine, "returned 3"));
    OK(plc_query_close(query));

    /* A call in one of Prolog's engines outlasts the query. */
    OK(plc_once(engine, "digits_in_turn", VALUES(plc_out()), &answer));
    CHECK(is_integer(part(answer, 2), 1) && live_states == 1);
    OK(plc_once(engine, "garbage_collect_atoms", 0, NULL, NULL));
    OK(plc_once(engine, "engine_next", VALUES(plc_atom("long"), plc_integer(2)), NULL));

    /* Freeing the engine ends the calls that are under way. */
    OK(plc_query_open(engine, "digits", VALUES(plc_integer(5), plc_out()), &query));
    OK(plc_next(query, NULL));
    CHECK(live_states == 2);
    OK(plc_engine_free(engine));
    CHECK(live_states == 0 && plc_next(query, NULL) == PLC_ERROR_STALE);
}
