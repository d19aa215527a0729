import inspect
import json
import math
import multiprocessing
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from panelbench import InputError, Jig, JigError, JigMethods, PanelError
from panelbench.command import find_command
from panelbench.methods import camel_case

PANEL = "B101EW05-V3"
CHECKOUT = Path(__file__).parents[2]
METHODS = [name for name in vars(JigMethods) if not name.startswith("_")]


def test_it_has_each_of_the_servers_methods_and_no_other(jig):
    assert {camel_case(name) for name in METHODS} == {*jig.hello()["methods"], "call"}


def test_it_has_the_npm_packages_version(jig):
    version = jig.hello()["panelbenchVersion"]
    assert f'version = "{version}"' in (CHECKOUT / "python/pyproject.toml").read_text()


def test_the_reference_names_every_method_and_option():
    reference = (CHECKOUT / "docs/reference.md").read_text()
    names = [*METHODS, "close", "cycle", "get", *inspect.signature(Jig).parameters]
    assert [name for name in names if not re.search(rf"`[^`]*\b{name}\b", reference)] == []


def test_the_backlight_follows_dim(jig):
    jig.select(CHECKOUT / "panels" / f"{PANEL}.json")
    full = jig.on(frequency_hz=500)["pwm"]
    watts = jig.measure()["VLED"]["watts"]
    before = jig.status()["uptimeMs"]
    status = jig.dim(25, scale="duty", fade_ms=2000)
    assert status["uptimeMs"] - before >= 2000
    assert (full["frequencyHz"], status["pwm"]["dutyPercent"]) == pytest.approx((500, 25), abs=0.1)
    assert jig.measure()["VLED"]["watts"] == pytest.approx(watts / 4, rel=0.05)
    assert jig.dim(0)["state"] == "dark"


def test_edids_go_both_ways_as_bytes(jig):
    jig.select(PANEL)
    own = bytes.fromhex(jig.read_panel_edid()["edidHex"])
    spoilt = own[:-1] + bytes([own[-1] ^ 1])
    with pytest.raises(InputError, match="checksum"):
        jig.serve_edid(spoilt)
    jig.serve_edid(spoilt, allow_bad_edid=True)
    assert bytes.fromhex(jig.fetch_edid(400)["edidHex"]) == spoilt
    assert len(jig.read_ddc_log()["reads"]) == 5
    jig.serve_edid(bad_checksum=0)
    assert bytes.fromhex(jig.fetch_edid()["edidHex"])[-1] == own[-1] ^ 0xFF
    assert jig.set_ddc(False)["ddcOn"] is False


def test_the_source_reads_again_after_a_hot_plug_pulse(jig):
    jig.select(PANEL)
    jig.hot_plug("pulse")
    jig.wait(400)
    assert [read["count"] for read in jig.read_ddc_log()["reads"]] == [1, 128]


def test_a_fault_is_raised_with_its_figures_and_can_be_removed(jig):
    jig.select(PANEL)
    jig.inject_fault("vdd-overvolt")
    with pytest.raises(PanelError) as raised:
        jig.on()
    assert raised.value.fault["figures"]["measured"] == pytest.approx(5, abs=0.1)
    assert jig.faults() == [raised.value.fault]
    jig.remove_fault()
    assert jig.clear_fault()["fault"] == "None"
    assert jig.on()["state"] == "lit"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda jig: jig.dim(101), "outside the range"),
        (lambda jig: jig.dim(math.nan), "not JSON"),
        (lambda jig: jig.dim(object()), "not JSON"),
        (lambda jig: jig.run(cycels=2), "cycels"),
        (lambda jig: jig.run("x" * 2_000_000), "larger than 1024 KB"),
    ],
)
def test_bad_input_harms_nothing(jig, call, cause):
    jig.select(PANEL)
    jig.on()
    with pytest.raises(InputError, match=cause):
        call(jig)
    assert jig.status()["state"] == "lit"


def test_threads_each_get_their_own_answer(jig):
    jig.select(PANEL)
    jig.on()
    with ThreadPoolExecutor(40) as pool:
        answers = list(pool.map(lambda duty: jig.dim(duty, scale="duty"), range(10, 50)))
    assert [round(answer["pwm"]["dutyPercent"]) for answer in answers] == list(range(10, 50))


def test_off_from_another_thread_ends_a_run():
    started = threading.Event()
    with (
        Jig(panel=PANEL, on_notification=lambda *_: started.set()) as jig,
        ThreadPoolExecutor() as pool,
    ):
        run = pool.submit(jig.run, {"steps": [{"power": "on"}, {"waitMs": 86_400_000}]})
        started.wait()
        assert jig.off()["state"] == "off"
        assert run.result()["outcome"] == "aborted"


def test_a_handler_that_raises_does_not_stop_the_answers(monkeypatch):
    raised = []
    monkeypatch.setattr(threading, "excepthook", raised.append)
    with Jig(panel=PANEL, on_notification=lambda *_: 1 / 0) as jig:
        assert jig.run()["outcome"] == "pass"
    assert raised[0].exc_type is ZeroDivisionError


def test_a_handler_may_call_the_jig():
    states = []
    with Jig(panel=PANEL, on_notification=lambda *_: states or states.append(jig.off())) as jig:
        record = jig.run({"steps": [{"power": "on"}, {"waitMs": 86_400_000}]})
        assert jig.status()["state"] == "off"
    assert (record["outcome"], states[0]["state"]) == ("aborted", "off")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_does_not_keep_the_server_running():
    context = multiprocessing.get_context("fork")
    may_end = context.Event()
    with Jig(panel=PANEL) as jig:
        jig.on()
        child = context.Process(target=may_end.wait)
        child.start()
    assert child.is_alive()
    may_end.set()
    child.join()


def test_closing_writes_the_traces_and_ends_the_calls(tmp_path):
    jig = Jig(panel=PANEL, out=tmp_path / "a b", args=["--no-companion"])
    assert jig.on()["hasCompanion"] is False
    jig.close()
    jig.close()
    assert (tmp_path / "a b" / "wires.vcd").stat().st_size > 0
    with pytest.raises(JigError, match="closed"):
        jig.status()


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ({"panel": "--nonesuch"}, InputError, "nor a known panel"),
        ({"port": "./nonesuch"}, JigError, "no such device"),
        ({"args": ["--nonesuch"]}, InputError, "unknown option"),
        ({"command": "./nonesuch"}, InputError, "cannot be started"),
        # Neither ssh's failure nor Node's own says anything about the panel.
        ({"command": [sys.executable, "-c", "exit(255)"]}, JigError, "exit code 255"),
        ({"command": [sys.executable, "-c", "exit('crashed')"]}, JigError, "crashed"),
    ],
)
def test_a_server_that_does_not_start_says_why(options, kind, cause):
    with pytest.raises(kind, match=cause):
        Jig(**options)


def test_a_greeting_before_the_server_is_skipped():
    words = json.dumps(find_command())
    script = f"import os, sys; print('Welcome', flush=True); w = {words}; "
    with Jig(command=[sys.executable, "-c", script + "os.execvp(w[0], w + sys.argv[1:])"]) as jig:
        assert jig.status()["state"] == "off"
