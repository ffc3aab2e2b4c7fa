"""The command as a real process: its start, its environment, terminals, pipes and signals."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys

import pytest

from tests.cli.samples import CITIES, GALILEO, SIX_HOURS, STATIONS

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals")


def command(line):
    return [sys.executable, "-m", "geocov", *shlex.split(line)]


def on_terminal(line, columns=120, signal_at=None):
    """The exit status and all that reaches the screen. `signal_at` is some text, and a signal to send once it shows."""
    screen, device = os.openpty()
    env = {**os.environ, "COLUMNS": str(columns), "TERM": "xterm", "PYTHONUTF8": "1"}

    def heed_interrupts():  # a background job inherits SIGINT ignored
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(command(line), stdout=device, stderr=device, env=env, preexec_fn=heed_interrupts) as process:
        os.close(device)
        shown = b""
        with contextlib.suppress(OSError):  # Linux ends a terminal's output with an error
            while data := os.read(screen, 65536):
                shown += data
                if signal_at and signal_at[0] in shown:
                    process.send_signal(signal_at[1])
                    signal_at = None
        os.close(screen)
    return process.returncode, shown.decode()


def plain(shown):
    return re.sub(r"\x1b\[[\d;?]*[A-Za-z]", "", shown).replace("\r\n", "\n")


@pytest.mark.parametrize("line", ["--help", "classify --help", "--version"])
def test_help_loads_nothing_heavy(line):
    done = subprocess.run([sys.executable, "-X", "importtime", *command(line)[1:]], capture_output=True, check=True)
    loaded = set(re.findall(r"\| +(\w+)", done.stderr.decode()))
    assert b"geocov" in done.stdout
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "rich", "matplotlib", "fastapi", "pyproj"}


def test_a_file_of_points_is_classified_without_the_slow_imports(folder):
    (folder / "in.csv").write_text("id,name,lon,lat\n" + '1,"a, b",2.5,3\n2,,,\n' * 1000)
    for source, target in (("in.csv", "a.csv"), ("in.csv", "a.parquet"), ("a.parquet", "b.parquet")):
        line = f"classify {source} --geostationary 9 -o {target}"
        done = subprocess.run([sys.executable, "-X", "importtime", *command(line)[1:]], capture_output=True, check=True)
        assert b"1,000 of 1,000 points covered" in done.stderr
        assert not set(re.findall(r"\| +(\w+)", done.stderr.decode())) & {"pandas", "pyproj", "rtree", "pyogrio"}


def test_the_same_output_in_any_time_zone_and_locale(folder):
    (folder / "sites.csv").write_text("name,lon,lat\n東京,139.7,35.7\n", encoding="utf-8")
    line = f"passes sites.csv {GALILEO} --start 2026-04-27T12:00 --duration 6h -o - -o out.png --overwrite"
    outputs = []
    for setting in ({"TZ": "UTC"}, {"TZ": "NPT-5:45", "PYTHONIOENCODING": "cp1252"}):
        done = subprocess.run(command(line), capture_output=True, check=True, env={**os.environ, **setting})
        outputs.append((done.stdout, (folder / "out.png").read_bytes()))
    assert outputs[0] == outputs[1]
    assert re.search(r"東京.*2026-04-27T12:00:00", outputs[0][0].decode())


@posix_only
def test_a_closed_pipe_is_quiet(folder):
    line = f"classify {CITIES} --geostationary 0 -o - -o out.gpkg"
    with subprocess.Popen(command(line), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"name,")
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
    assert list(folder.iterdir()) == []


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_long_run_shows_progress_and_stops_cleanly(folder, number):
    line = f"passes {CITIES} {GALILEO} --duration 3d -o out.gpkg -o out.csv"
    status, shown = on_terminal(line, signal_at=(b" 6%", number))
    assert status == 128 + number
    assert "Traceback" not in shown
    assert shown.rindex("\x1b[?25h") > shown.rindex("\x1b[?25l")  # the cursor is back
    assert list(folder.iterdir()) == []


@posix_only
@pytest.mark.parametrize("name", ["passes", "classify"])
def test_the_users_text_stays_text_on_a_terminal(folder, name):
    (folder / "sites.csv").write_text("name,lon,lat\n[red]A[/x] :smile:,0,0\nB\x1b]0;title\x07,1,1\n")
    status, shown = on_terminal(f"{name} sites.csv --geostationary 0 {SIX_HOURS}", columns=160)
    assert status == 0
    assert "[red]A[/x] :smile:" in shown
    assert r"B\x1b]0;title\x07" in shown
    assert "\x07" not in shown


@posix_only
def test_tables_fit_a_narrow_terminal_with_their_figures_whole():
    _, shown = on_terminal(f"passes {STATIONS} {GALILEO} --satellite 99001 {SIX_HOURS}", columns=80)
    (row,) = [line for line in plain(shown).splitlines() if line.startswith("Maspalomas")]
    assert len(row) <= 80
    assert re.search(r"NOMINAL A1 +<2026-04-27 12:00:00 +>?\d\d:\d\d:\d\d +\d:\d\d:\d\d +\d+\.\d°", row)
    _, shown = on_terminal("compare --position 0,60,700 --half-angle 45", columns=80)
    assert re.search(r"N-S +59\.8° +-\d+\.\d{3} +\+\d\.\d{4}° +-\d\.\d{3}%", plain(shown))
