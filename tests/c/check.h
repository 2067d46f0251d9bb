/* What the tests of the C interface share. */
#include <stdio.h>
#include <stdlib.h>

#include "other.h"
#include "rules.h"

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == PLC_OK)

/* A count and an array, as two arguments. */
#define VALUES(...) sizeof((plc_value[]){__VA_ARGS__}) / sizeof(plc_value), (plc_value[]){__VA_ARGS__}

static inline bool is_integer(plc_term term, int64_t expected) {
    int64_t integer;
    return plc_get_integer(term, &integer) == PLC_OK && integer == expected;
}

static inline bool is_text(plc_term term, plc_kind expected_kind, const char *expected) {
    plc_kind kind;
    const char *text;
    return plc_get_kind(term, &kind) == PLC_OK && kind == expected_kind &&
           plc_get_text(term, &text, NULL) == PLC_OK && strcmp(text, expected) == 0;
}

static inline plc_term part(plc_term term, size_t index) {
    plc_term found;
    OK(plc_get_part(term, index, &found));
    return found;
}

static inline bool says(plc_engine engine, const char *phrase) {
    return strstr(plc_error_message(engine), phrase) != NULL;
}

plc_engine start(plc_options options);
void test_callbacks(plc_engine engine);
