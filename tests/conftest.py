"""Settings for all tests: property tests are seeded, quick and free of timings."""

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support.reading")

settings.register_profile("mpegdc", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("mpegdc")
