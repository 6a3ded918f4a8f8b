"""The check on the pins. Renewing them tries every computer; here we try the hardest two."""

import os

import pins
import pytest


@pytest.mark.skipif(os.getenv("CI") != "true", reason="asks a package index, so only when CI=true")
def test_the_pins_have_wheels_on_an_intel_mac_and_on_binder():
    computers = [(pins.PYTHON, "x86_64-apple-darwin"), (pins.BINDERS_PYTHON, "linux")]
    assert pins.faults(pins.students_pins(), computers) == []
    assert "scipy" in pins.faults("scipy==1.17.1", computers)[0]
