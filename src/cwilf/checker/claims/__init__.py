"""The check of each kind of claim. `cwilf.checker.kinds` lists them, and says what a file holds."""
