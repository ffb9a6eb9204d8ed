% satcore's solver library. MiniZinc includes this file in every model, and each of the others in
% place of the standard file of its name. A predicate without a body goes to the solver whole.

% Set variables become arrays of Booleans.
include "nosets.mzn";

% Half reification: the constraint holds if b is true. Comparisons with a constant have none, since
% the solver has one literal for both directions.
predicate int_lin_eq_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: b);
predicate int_lin_le_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: b);
predicate int_lin_ne_imp(array[int] of int: a, array[int] of var int: x, int: c, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: x, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: x, var bool: b);
predicate bool_clause_imp(array[int] of var bool: x, array[int] of var bool: y, var bool: b);

% FlatZinc's arrays are flat and start at 1. So the rows of a table follow each other, and where
% values are indices, the array's first index is an argument.
function int: satcore_first(array[int] of var int: x) =
  if length(x) = 0 then 1 else min(index_set(x)) endif;

predicate satcore_all_different(array[int] of var int: x);
predicate satcore_all_different_reif(array[int] of var int: x, var bool: b);
predicate satcore_all_different_imp(array[int] of var int: x, var bool: b);

% x, which is not empty, is one of the rows.
predicate satcore_table(array[int] of var int: x, array[int] of int: rows);
predicate satcore_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: b);
predicate satcore_table_imp(array[int] of var int: x, array[int] of int: rows, var bool: b);

% No duration or demand is negative, nor is the capacity. A task without duration takes no room.
predicate satcore_cumulative(array[int] of var int: starts, array[int] of var int: durations,
                             array[int] of var int: demands, var int: capacity);
predicate satcore_cumulative_reif(array[int] of var int: starts, array[int] of var int: durations,
                                  array[int] of var int: demands, var int: capacity, var bool: b);
predicate satcore_cumulative_opt(array[int] of var int: starts, array[int] of var int: durations,
                                 array[int] of var int: demands, var int: capacity,
                                 array[int] of var bool: present);

predicate satcore_circuit(array[int] of var int: next, int: first);
predicate satcore_circuit_reif(array[int] of var int: next, int: first, var bool: b);
predicate satcore_subcircuit(array[int] of var int: next, int: first);
predicate satcore_subcircuit_reif(array[int] of var int: next, int: first, var bool: b);

% Some path through the transitions, which are rows of a state, a symbol and the next state, reads x.
predicate satcore_regular(array[int] of var int: x, array[int] of int: transitions, int: start,
                          set of int: accepting);

predicate satcore_inverse(array[int] of var int: f, int: f_first,
                          array[int] of var int: g, int: g_first);

predicate satcore_diffn(array[int] of var int: x, array[int] of var int: y,
                        array[int] of var int: widths, array[int] of var int: heights);
predicate satcore_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
                                  array[int] of var int: widths, array[int] of var int: heights);

% result = cells[row, column].
predicate satcore_element2d(var int: row, var int: column, set of int: rows, set of int: columns,
                            array[int] of var int: cells, var int: result);
