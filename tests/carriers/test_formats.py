import pytest

from planning.formats import gain


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0.0%"), (0.0002, "less than 0.1%"), (0.0005, "0.1%"), (0.056, "5.6%")]
)
def test_a_gain_is_never_rounded_down_to_nothing(share, text):
    assert gain(share) == text
