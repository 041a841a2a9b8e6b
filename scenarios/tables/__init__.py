"""From bytes to cells: text, workbooks and bar schedules, however they were saved."""
