"""Settings for every test: the order of the tests, and repeatable property tests."""

from hypothesis import HealthCheck, settings

# These take seconds each. They start first, so that the quick tests even out the two workers.
SLOW = ("tests/browser/", "tests/site/", "tests/release/")

# Property tests draw the same examples on every run, and a busy machine cannot fail them.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(folder) for folder in SLOW])
