"""Timing a Python call in a process of its own."""

import multiprocessing
import resource
import signal
from collections.abc import Callable
from typing import Any

Work = Callable[[], Any]


def cpu_seconds() -> float:
    # While a CPU timer is set, Linux advances `time.process_time` only every few milliseconds.
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def measure(work: Work, limit: float) -> tuple[float, Any]:
    """The CPU seconds and the answer; the limit and None if that came first."""

    def run() -> None:
        # The default action of the alarm ends the process, even inside native code.
        signal.setitimer(signal.ITIMER_PROF, limit)
        start = cpu_seconds()
        answer = work()
        seconds = cpu_seconds() - start
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send((seconds, answer))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=run)
    process.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        process.join()
        if process.exitcode != -signal.SIGPROF:
            print(f"  a run ended with exit code {process.exitcode}, and is charged the limit")
        return limit, None
    finally:
        process.kill()
        process.join()


def load_satcore() -> None:
    """Its names load on first use, which is not to be timed."""
    import satcore

    for name in satcore.__all__:
        getattr(satcore, name)


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise SystemExit(f"wrong answer: {fault}")
