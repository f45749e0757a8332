"""Generates logs like those of Jepsen's tests of a register, and times their import and their check."""

import random
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from measure import LOCKSTEP, WORK, Measure, lockstep, measure

LOGS = 102
OPERATIONS = 90
CLIENTS = 5
VALUES = 5
# The chance of timing out at each turn of an update. It gives a log about 12 calls that never return, as real ones have.
TIMEOUTS = 0.11


@dataclass
class Call:
    function: str
    value: str
    # The type and the value of its completion, once it has taken effect.
    end: Optional[tuple[str, str]] = None


class Register:
    def __init__(self) -> None:
        self.value = "nil"

    def apply(self, call: Call) -> tuple[str, str]:
        if call.function == "read":
            return "ok", self.value
        *expected, new = call.value.strip("[]").split()
        if expected not in ([], [self.value]):
            return "fail", call.value
        self.value = new
        return "ok", call.value


def events(dice: random.Random) -> list[tuple[int, str, str, str]]:
    """A run of a real register, so it is linearizable."""
    register, processes, log = Register(), list(range(CLIENTS)), []
    pending: dict[int, Call] = {}
    calls = 0
    while calls < OPERATIONS or pending:
        client = dice.randrange(CLIENTS)
        process, call = processes[client], pending.get(client)
        if call is None and calls < OPERATIONS:
            old, new = dice.randrange(VALUES), dice.randrange(VALUES)
            call = dice.choice([Call("read", "nil"), Call("write", str(new)), Call("cas", f"[{old} {new}]")])
            pending[client] = call
            calls += 1
            log.append((process, "invoke", call.function, call.value))
        elif call and call.function != "read" and dice.random() < TIMEOUTS:
            log.append((process, "info", pending.pop(client).function, ":timed-out"))
            processes[client] += CLIENTS
        elif call and call.end:
            log.append((process, call.end[0], pending.pop(client).function, call.end[1]))
        elif call:
            call.end = register.apply(call)
    return log


def write_log(seed: int) -> tuple[Path, str]:
    """Three logs in four end with a read that no order explains, so that their whole search must fail."""
    log, verdict = events(random.Random(seed)), "holds" if seed % 4 == 0 else "fails"
    if verdict == "fails":
        reader = max(process for process, *_ in log) + 1
        log += [(reader, "invoke", "write", "0"), (reader, "ok", "write", "0")]
        log += [(reader, "invoke", "read", "nil"), (reader, "ok", "read", "nil")]
    path = WORK / f"register-{seed}.log"
    path.write_text("".join(f"INFO  jepsen.util - {who}\t:{kind}\t:{f}\t{value}\n" for who, kind, f, value in log))
    return path, verdict


def all_logs(repeats: int) -> Measure:
    """The sum of the times, and the greatest memory and number of states."""
    model, runs = WORK / "register.lks", []

    def keep(text: str) -> int:
        model.write_text(text)
        return 0

    for seed in range(LOGS):
        path, verdict = write_log(seed)
        runs.append(measure([LOCKSTEP, "import", path, "--register"], repeats, keep))
        runs.append(lockstep(["check", model], repeats, verdict))
    seconds = sum(run.seconds for run in runs)
    return Measure(seconds, max(run.peak_bytes for run in runs), max(run.states for run in runs))
