/* Plays a trace on the C library, for ipasir.py. */
#include "ipasir.h"

/* Adds the zero-terminated clauses, and solves under the assumptions. */
int ask(void *solver, const int32_t *clauses, long length, const int32_t *assumed, long count) {
    for (long i = 0; i < length; i++) ipasir_add(solver, clauses[i]);
    for (long i = 0; i < count; i++) ipasir_assume(solver, assumed[i]);
    return ipasir_solve(solver);
}
