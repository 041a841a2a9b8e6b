"""Cut lists and stock lists, as shops and their tools save them."""
