/* The library as a C program sees it. Random sessions are compared with brute force. */
#undef NDEBUG
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "ipasir.h"

enum { VARS = 10, ROWS = 1 << VARS };

/* The assignments that satisfy the clauses so far. */
static char allowed[ROWS];
static int lemmas;

static int holds(int row, int lit) { return (row >> (abs(lit) - 1) & 1) == (lit > 0); }

static int random_literal(void) { return (1 + rand() % VARS) * (rand() % 2 ? 1 : -1); }

static int has_model(const int *assumed, int count) {
    for (int row = 0; row < ROWS; row++) {
        int is_model = allowed[row];
        for (int i = 0; i < count; i++) is_model &= holds(row, assumed[i]);
        if (is_model) return 1;
    }
    return 0;
}

static void check_lemma(void *data, int32_t *clause) {
    int negated[VARS], count = 0;
    for (; clause[count]; count++) negated[count] = -clause[count];
    assert(data == allowed && count <= 3 && !has_model(negated, count));
    lemmas++;
}

static void random_session(void) {
    void *solver = ipasir_init();
    memset(allowed, 1, ROWS);
    ipasir_set_learn(solver, allowed, 3, check_lemma);
    for (int round = 0; round < 50; round++) {
        int clause[3], assumed[3], core[3], count = rand() % 4, failed = 0, row = 0;
        for (int i = 0; i < 3; i++) ipasir_add(solver, clause[i] = random_literal());
        ipasir_add(solver, 0);
        for (int r = 0; r < ROWS; r++)
            allowed[r] &= holds(r, clause[0]) | holds(r, clause[1]) | holds(r, clause[2]);
        for (int i = 0; i < count; i++) ipasir_assume(solver, assumed[i] = random_literal());
        if (ipasir_solve(solver) == 10) {
            for (int var = 1; var <= VARS; var++) {
                assert(abs(ipasir_val(solver, var)) == var);
                assert(ipasir_val(solver, -var) == ipasir_val(solver, var));
                row |= (ipasir_val(solver, var) > 0) << (var - 1);
            }
            assert(allowed[row]);
            for (int i = 0; i < count; i++) assert(holds(row, assumed[i]));
        } else {
            for (int i = 0; i < count; i++)
                if (ipasir_failed(solver, assumed[i])) core[failed++] = assumed[i];
            assert(!has_model(core, failed));
        }
    }
    ipasir_release(solver);
}

static void add_pair(void *solver, int32_t first, int32_t second) {
    ipasir_add(solver, first);
    ipasir_add(solver, second);
    ipasir_add(solver, 0);
}

static int count_down(void *left) { return --*(int *)left <= 0; }

static void stops_and_goes_on(void) {
    enum { HOLES = 20, ON = 1000 };
    void *solver = ipasir_init();
    for (int pigeon = 0; pigeon <= HOLES; pigeon++) {
        for (int hole = 1; hole <= HOLES; hole++) ipasir_add(solver, pigeon * HOLES + hole);
        add_pair(solver, -ON, -ON);
        for (int other = 0; other < pigeon; other++)
            for (int hole = 1; hole <= HOLES; hole++)
                add_pair(solver, -(pigeon * HOLES + hole), -(other * HOLES + hole));
    }
    int left = 3;
    ipasir_set_terminate(solver, &left, count_down);
    ipasir_assume(solver, ON);
    assert(ipasir_solve(solver) == 0 && left == 0 && ipasir_val(solver, 1) == 0);
    ipasir_set_terminate(solver, NULL, NULL);
    assert(ipasir_solve(solver) == 10 && ipasir_val(solver, ON) == -ON);
    ipasir_release(solver);
}

static void takes_the_largest_variables(void) {
    void *solver = ipasir_init();
    add_pair(solver, -INT32_MAX, INT32_MAX - 1);
    ipasir_assume(solver, INT32_MAX);
    assert(ipasir_solve(solver) == 10 && ipasir_val(solver, INT32_MAX - 1) == INT32_MAX - 1);
    ipasir_assume(solver, INT32_MAX);
    ipasir_assume(solver, 1 - INT32_MAX);
    assert(ipasir_solve(solver) == 20 && ipasir_failed(solver, 1 - INT32_MAX));
    ipasir_release(solver);
}

static void survives_a_bad_literal(void) {
    void *solver = ipasir_init();
    add_pair(solver, INT32_MIN, 1);
    assert(ipasir_solve(solver) == 0 && ipasir_solve(NULL) == 0);
    ipasir_release(solver);
    ipasir_release(NULL);
}

int main(void) {
    assert(strncmp(ipasir_signature(), "satcore-", 8) == 0);
    for (int seed = 0; seed < 100; seed++) {
        srand(seed);
        random_session();
    }
    assert(lemmas > 100);
    stops_and_goes_on();
    takes_the_largest_variables();
    survives_a_bad_literal();
    return 0;
}
