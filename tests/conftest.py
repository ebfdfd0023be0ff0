"""Settings for all tests: property tests are seeded, quick and free of timings."""

from hypothesis import settings

settings.register_profile("mpegdc", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("mpegdc")
