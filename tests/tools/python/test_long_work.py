"""Progress, and Ctrl-C at any point of long work."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import powereq


def test_progress_counts_up_to_the_total_on_the_calling_thread(history):
    calls = []
    powereq.backtest(
        history, progress=lambda *counts: calls.append((*counts, threading.get_ident()))
    )
    assert calls == sorted(set(calls)) and calls[-1] == (6, 6, threading.get_ident())
    with pytest.raises(ZeroDivisionError):
        powereq.backtest(history, progress=lambda *_: 1 / 0)


@pytest.mark.parametrize(("progress", "shown"), [(True, True), (None, False), (False, False)])
def test_a_bar_is_shown_if_asked_for_or_seen(market, progress, shown, capsys, monkeypatch):
    monkeypatch.setattr("powereq._progress._DELAY", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    powereq.sweep(market, {"carbon.price": [1, 2]}, progress=progress)
    assert ("sweep" in capsys.readouterr().err) == shown


def interrupt_when_opened(pipe, released):
    """Whoever reads the pipe is then in a call that polls nothing, until `released` is set."""
    with pipe.open("w"):
        os.kill(os.getpid(), signal.SIGINT)
        released.wait(60)
    released.set()


def test_ctrl_c_does_not_wait_for_set_up(market, tmp_path, ctrl_c):
    pipe, released = tmp_path / "history.csv", threading.Event()
    os.mkfifo(pipe)
    sender = threading.Thread(target=interrupt_when_opened, args=(pipe, released), daemon=True)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        powereq.qp.read(pipe)
    assert not released.is_set()
    released.set()
    sender.join()
    assert powereq.solve(market).status == "optimal"


def count_threads():
    return len(list(Path("/proc/self/task").iterdir()))


def test_ctrl_c_stops_the_work_too(ctrl_c):
    market = powereq.generate()
    threads = count_threads()

    def press(done, _total):
        if done > 0:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        powereq.sweep(market, {"carbon.price": "1:90000:1"}, progress=press)
    for _ in range(600):  # The whole sweep would take an hour.
        if count_threads() <= threads:
            return
        time.sleep(0.1)
    pytest.fail("the sweep's threads are still running")


SCRIPT = """
import signal
import powereq

market = powereq.generate(periods=4000, blocks="month")
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.02)
try:
    powereq.solve(market)
except KeyboardInterrupt:
    print("stopped")
"""


def test_python_exits_cleanly_while_stopped_work_is_ending():
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=300
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, "stopped\n", "")
