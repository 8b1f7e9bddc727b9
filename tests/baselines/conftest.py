import pytest

from tandem.baselines.lan import compiled


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    compiled.warm_up()
