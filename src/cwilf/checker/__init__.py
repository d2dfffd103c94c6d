"""Check certificates. Nothing here imports the code that derives them."""
