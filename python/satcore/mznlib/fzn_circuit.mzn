predicate fzn_circuit(array[int] of var int: x) = satcore_circuit(x, satcore_first(x));
