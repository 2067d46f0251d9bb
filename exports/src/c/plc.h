#ifndef PLC_INTERFACE
#define PLC_INTERFACE 1

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
#define PLC_API extern "C"
#else
#define PLC_API extern
#endif

/* All text is UTF-8. A pointer to a result may be NULL if the result is not wanted. */

/* What a function returns. Errors are negative, and the engine stays usable after all but the last. */
typedef enum plc_status {
    PLC_OK = 0,
    PLC_NO = 1,     /* There is no solution, or no more. */
    PLC_PAUSED = 2, /* The slice is over, and the next one goes on from there. */
    PLC_ERROR_THROWN = -1,     /* Nothing caught an exception. Running out of memory is one. */
    PLC_ERROR_CONVERSION = -2, /* A value or a term is not of the kind needed, or too deep. */
    PLC_ERROR_LOAD = -3,       /* Consulted text has errors. */
    PLC_ERROR_START = -4,      /* The engine could not be made, or a directive went wrong. */
    PLC_ERROR_HALTED = -5,     /* The query called halt/1. */
    PLC_ERROR_CANCELLED = -6,
    PLC_ERROR_OUT_OF_TIME = -7,
    PLC_ERROR_STALE = -8,    /* The engine, query or term is gone, or never was. */
    PLC_ERROR_BUSY = -9,     /* The engine is in a query, or another thread is using it. */
    PLC_ERROR_MISUSE = -10,  /* A null pointer, a number out of range, or a call that is out of place. */
    PLC_ERROR_INTERNAL = -11 /* A fault in plc. The engine can only be freed. */
} plc_status;

/* Compiled Prolog. It never changes, and any number of engines on any threads share it. */
typedef struct plc_program plc_program;

/* Handles. They are checked at each use, and one that is all zeros is stale. */
typedef struct plc_engine { uint64_t id; } plc_engine;
typedef struct plc_query { plc_engine engine; uint64_t id; } plc_query;
typedef struct plc_term { plc_engine engine; uint64_t id; } plc_term;

typedef enum plc_kind {
    PLC_VARIABLE = 1, /* Within one call or one answer, equal numbers are the same variable. */
    PLC_INTEGER,      /* One that fits 64 bits. */
    PLC_BIG_INTEGER,  /* Any other, as decimal text. */
    PLC_RATIONAL,     /* As text, such as "1/3". */
    PLC_FLOAT,
    PLC_ATOM,
    PLC_STRING,
    PLC_LIST,     /* One that ends in []. */
    PLC_COMPOUND, /* Its text is its name. */
    PLC_OUT,      /* Only in a value: what a query is to find. */
    PLC_COPY      /* Only in a value: a copy of a term. */
} plc_kind;

/* ---- Values go in. They are plain data, read during the call that is given them, and never parsed. ---- */

typedef struct plc_value {
    plc_kind kind;
    int64_t integer;
    double real;
    const char *text;
    size_t length;
    const struct plc_value *parts;
    size_t count;
    plc_term term;
} plc_value;

/* A value of any kind that has text, which may hold NUL. */
static inline plc_value plc_text(plc_kind kind, const char *text, size_t length) {
    plc_value value = {kind, 0, 0.0, text, length, NULL, 0, {{0}, 0}};
    return value;
}

static inline plc_value plc_out(void) { return plc_text(PLC_OUT, NULL, 0); }
static inline plc_value plc_atom(const char *text) { return plc_text(PLC_ATOM, text, text ? strlen(text) : 0); }
static inline plc_value plc_string(const char *text) { return plc_text(PLC_STRING, text, text ? strlen(text) : 0); }

static inline plc_value plc_integer(int64_t integer) {
    plc_value value = plc_text(PLC_INTEGER, NULL, 0);
    value.integer = integer;
    return value;
}

static inline plc_value plc_variable(uint32_t number) {
    plc_value value = plc_integer(number);
    value.kind = PLC_VARIABLE;
    return value;
}

static inline plc_value plc_float(double real) {
    plc_value value = plc_text(PLC_FLOAT, NULL, 0);
    value.real = real;
    return value;
}

static inline plc_value plc_compound(const char *name, size_t count, const plc_value *arguments) {
    plc_value value = plc_atom(name);
    value.kind = PLC_COMPOUND;
    value.parts = arguments;
    value.count = count;
    return value;
}

static inline plc_value plc_list(size_t count, const plc_value *items) {
    plc_value value = plc_compound(NULL, count, items);
    value.kind = PLC_LIST;
    return value;
}

static inline plc_value plc_copy(plc_term term) {
    plc_value value = plc_text(PLC_COPY, NULL, 0);
    value.term = term;
    return value;
}

/* ---- Terms come out. The engine owns them and their text, and each function that gives one says how
 * long it lasts. A part lasts as long as the whole. ---- */

PLC_API plc_status plc_get_kind(plc_term term, plc_kind *kind);
PLC_API plc_status plc_get_integer(plc_term term, int64_t *integer);
/* Of a float, or of an integer that fits 64 bits. */
PLC_API plc_status plc_get_float(plc_term term, double *real);
PLC_API plc_status plc_get_variable(plc_term term, uint32_t *number);
/* The text is followed by a NUL. */
PLC_API plc_status plc_get_text(plc_term term, const char **text, size_t *length);
/* The items of a list, or the arguments of a compound term, counted from zero. */
PLC_API plc_status plc_get_count(plc_term term, size_t *count);
PLC_API plc_status plc_get_part(plc_term term, size_t index, plc_term *part);

/* ---- Callbacks: C functions as predicates. ---- */

typedef struct plc_call {
    plc_engine engine;
    const plc_term *arguments; /* They last until the function returns. */
    void *data;                /* The predicate's. */
    uint64_t turn;             /* With `many`: how many solutions this call has given. */
    void *state;               /* With `many`: NULL at first, and kept from turn to turn. */
} plc_call;

/* The function returns PLC_OK to succeed and PLC_NO to fail. If it returns the error that it has just been
 * given, Prolog gets that error. PLC_ERROR_CANCELLED ends the query, whatever it catches. The function
 * must return: neither longjmp nor a C++ exception may leave it. */
typedef struct plc_predicate {
    const char *name;
    size_t arity;
    plc_status (*function)(plc_call *call);
    void *data;
    bool many;                    /* Call it again on backtracking, until it fails. It cannot run queries. */
    void (*release)(void *state); /* With `many`: gets a state that is not NULL, however the call ends. */
} plc_predicate;

/* Within a callback. If plc_unify gives PLC_NO, so must the callback. */
PLC_API plc_status plc_unify(plc_engine engine, size_t argument, plc_value value);
/* Gives PLC_ERROR_THROWN, for the callback to return. */
PLC_API plc_status plc_throw(plc_engine engine, plc_value ball);

/* ---- Engines. Each has its own facts, flags and memory, and serves one thread at a time. ---- */

/* Zero means the default. */
typedef struct plc_options {
    size_t memory_limit;             /* In bytes. The default is 1 GiB. */
    double time_limit;               /* In seconds, for each query. */
    bool sandboxed;                  /* Denies files, the shell, the environment and standard input. */
    bool capture_output;             /* Keeps the output for plc_take_output. */
    const plc_predicate *predicates; /* Defined before the directives run. */
    size_t predicate_count;
} plc_options;

/* Runs the program's directives, but not its main goal. `options` may be NULL. After an error the engine
 * only tells what went wrong, and must be freed all the same. */
PLC_API plc_status plc_engine_new(const plc_program *program, const plc_options *options, plc_engine *engine);
/* Closes an open query first. */
PLC_API plc_status plc_engine_free(plc_engine engine);

/* These four need an engine with no open query. */
PLC_API plc_status plc_assert(plc_engine engine, const char *name, size_t count, const plc_value *arguments);
PLC_API plc_status plc_consult(plc_engine engine, const char *text);
PLC_API plc_status plc_define(plc_engine engine, const plc_predicate *predicate);
PLC_API plc_status plc_set_time_limit(plc_engine engine, double seconds);

/* What has been written since the last call, which lasts until the next. No query may be open. */
PLC_API plc_status plc_take_output(plc_engine engine, const char **text, size_t *length);
/* Ends the open query with PLC_ERROR_CANCELLED. Any thread may call it at any time, but no signal handler. */
PLC_API plc_status plc_cancel(plc_engine engine);

/* The latest error in words, never NULL. It lasts until the engine runs Prolog or has another error. */
PLC_API const char *plc_error_message(plc_engine engine);
/* The ball of that error, or the status of a halt, for as long. PLC_NO if it has neither. */
PLC_API plc_status plc_error_term(plc_engine engine, plc_term *term);

/* ---- Queries of the goal name(arguments...). With one plc_out() the answer is what that stands for, and
 * otherwise a list of them. It lasts until the engine is next asked for a solution; one that a callback got
 * lasts no longer than the callback. ---- */

/* The first solution. */
PLC_API plc_status plc_once(plc_engine engine, const char *name, size_t count, const plc_value *arguments,
                            plc_term *answer);
/* An engine has one open query at a time, and so has each callback under way. */
PLC_API plc_status plc_query_open(plc_engine engine, const char *name, size_t count, const plc_value *arguments,
                                  plc_query *query);
/* After an error there are no more solutions. */
PLC_API plc_status plc_next(plc_query query, plc_term *answer);
/* Works for about `seconds`, and gives PLC_PAUSED if that is not enough. */
PLC_API plc_status plc_next_within(plc_query query, double seconds, plc_term *answer);
/* Cuts the remaining solutions. Every query that was opened needs it. */
PLC_API plc_status plc_query_close(plc_query query);

#endif
