"""The two evaluators of a transfer system: plain and exact, and tuned and modular."""
