predicate array_var_int_element2d_nonshifted(var int: i, var int: j,
                                             array[int, int] of var int: x, var int: c) =
  satcore_element2d(i, j, index_set_1of2(x), index_set_2of2(x), array1d(x), c);

predicate array_var_bool_element2d_nonshifted(var int: i, var int: j,
                                              array[int, int] of var bool: x, var bool: c) =
  array_var_bool_element(satcore_cell(i, j, index_set_1of2(x), index_set_2of2(x)), array1d(x), c);

predicate array_var_float_element2d_nonshifted(var int: i, var int: j,
                                               array[int, int] of var float: x, var float: c) =
  array_var_float_element(satcore_cell(i, j, index_set_1of2(x), index_set_2of2(x)), array1d(x), c);

predicate array_var_set_element2d_nonshifted(var int: i, var int: j,
                                             array[int, int] of var set of int: x,
                                             var set of int: c) =
  array_var_set_element(satcore_cell(i, j, index_set_1of2(x), index_set_2of2(x)), array1d(x), c);

% The place of [i, j] in the flat array.
function var int: satcore_cell(var int: i, var int: j, set of int: rows, set of int: columns) =
  let {
    int: size = card(rows) * card(columns);
    var 1..size: cell;
    constraint satcore_element2d(i, j, rows, columns, [k | k in 1..size], cell);
  } in cell;
