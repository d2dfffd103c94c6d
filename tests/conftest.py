import os

import pytest
from hypothesis import settings

from cwilf.cli.main import run

os.environ["COLUMNS"] = "80"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def command(capsys):
    """Run the command in this process: its exit code, output and messages."""

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call
