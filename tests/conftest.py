import os


def pytest_configure(config):
    # The tests compile thousands of small grammars, which would crowd the user's own cache.
    os.environ["ARCLOOM_CACHE"] = str(config.rootpath / ".pytest_cache" / "arcloom")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
