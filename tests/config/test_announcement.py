from unittest import mock

from config.server import serving


def test_a_start_says_when_pango_is_missing(db, capsys):
    with serving.listen("127.0.0.1", 0) as listener:
        serving.announce(listener)
        assert "Pango" not in capsys.readouterr().out
        with mock.patch("ctypes.CDLL", side_effect=OSError):
            serving.announce(listener)
    assert "apt-get install libpango" in capsys.readouterr().out
