"""The papers' figures, the peers, and how cost grows. `python -m benchmarks --help` says how to run them."""
