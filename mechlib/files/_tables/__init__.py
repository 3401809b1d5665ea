"""Tables, from a file's bytes to columns of numbers in SI.

`_draft` and `_points` are the two readers. Both take these steps, on the types in `_table`:

1. `_open` tells the format, and picks the sheet.
2. `_split_text` or `_split_workbook` makes rows of cells. `_plain_workbook` copies a workbook
   that does not open whole as it is.
3. `_find_block` finds the data and `_find_layout` the names, and `_describe_columns` reads the
   headings. `_labview`, `_campbell` and `_tdms` replace this search by their format's own rules.
4. `_choose_columns` picks columns by what they mean; `_choose_draft` holds a record's rules,
   and `_named_draft` those that tell its draft by the headings.
5. `_read_values` reads them, with `_clock` for dates and times of day.
6. `_find_units` settles each unit, and `_report` says what was read.

`_check_samples` looks over a record for gaps, repeats and codes, and `_check_columns` over the
columns that are left out, for signs and days.
"""
