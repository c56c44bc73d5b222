"""From characters to a table: the dialect, the layout, the cells and the columns."""
