"""Books: the ranking and all theorems for one length."""
