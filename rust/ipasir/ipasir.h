/* satcore's incremental solver, with the IPASIR interface.
 *
 * A literal is any int32_t but 0 and INT32_MIN, and variables need no declaration. Solvers are
 * independent, but one solver must not be used by two threads at once, or from its own callbacks.
 *
 * IPASIR has no way to report an error. After a bad literal or an internal fault, the solver writes
 * one message to standard error, and ipasir_solve returns 0 from then on. */
#ifndef SATCORE_IPASIR_H
#define SATCORE_IPASIR_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The name and the version. */
const char *ipasir_signature(void);

/* Makes a solver without clauses. */
void *ipasir_init(void);

/* Frees it. */
void ipasir_release(void *solver);

/* Appends a literal to the clause at hand; 0 ends the clause and adds it. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Assumes a literal for the next ipasir_solve alone, however that ends. */
void ipasir_assume(void *solver, int32_t lit);

/* Returns 10 if there is a model, 20 if there is none, and 0 if it was stopped. The answer lasts
 * until the next ipasir_add, ipasir_assume or ipasir_solve. */
int ipasir_solve(void *solver);

/* After 10: lit if it is true, and -lit if it is false. Otherwise 0. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After 20: 1 if the refutation rests on this assumption. Otherwise 0. */
int ipasir_failed(void *solver, int32_t lit);

/* terminate(data) is called when a search begins, and then about every 20 ms. Anything but 0 stops
 * the search. A null function ends that. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* learn(data, clause) gets each clause of at most max_length literals that is learned from a
 * conflict. The clause ends in 0, and lasts only for the call. A null function ends that. */
void ipasir_set_learn(void *solver, void *data, int max_length,
                      void (*learn)(void *data, int32_t *clause));

#ifdef __cplusplus
}
#endif

#endif
