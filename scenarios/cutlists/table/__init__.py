"""The shape of a list: where its header is, what each column is for, and which rows are parts."""
