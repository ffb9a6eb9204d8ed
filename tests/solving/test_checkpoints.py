import json
import os
import random
import subprocess
import sys
from itertools import count
from zipfile import ZipFile

import pytest

import satcore as sc
from clause_samples import hard_clauses, satisfies, waerden
from processes import outcome, posix_only, python, running
from satcore._solving.cubes import driver
from satcore.cli import main

pytestmark = pytest.mark.usefixtures("small_budgets")


def rising_timeouts():
    """On a slow machine, the first ones are too short for any work."""
    return (0.05 * 1.1**call for call in count())


def refuted_share(path):
    with ZipFile(path) as archive:
        leaves = json.loads(archive.read("state.json"))["leaves"]
    return sum(0.5 ** len(cube) for cube, core in leaves if core is not None)


@pytest.mark.parametrize("method", ["auto", "dpll"])
@pytest.mark.parametrize(("size", "assumptions"), [(76, []), (77, []), (77, [-3, 90])])
def test_many_short_calls_finish_the_work(tmp_path, monkeypatch, method, size, assumptions):
    monkeypatch.setattr(driver, "LOCAL_TICKS", 50_000)
    clauses, shares, path = waerden(3, 9, size), [], tmp_path / "work"
    options = {"method": method, "assumptions": assumptions, "checkpoint": path}
    for timeout in rising_timeouts():
        result = sc.solve(clauses, timeout=timeout, **options)
        if result.status is not sc.Status.UNKNOWN:
            break
        shares += [refuted_share(path)] if path.exists() else []
    assert shares == sorted(shares) and os.listdir(tmp_path) in (["work"], [])
    if size == 76:
        assert satisfies(result.model.literals(), clauses)
    else:
        assert set(result.core) <= {-3} and refuted_share(path) == 1
    again = sc.solve(clauses, **options)
    assert again.status is result.status and again.stats["cubes"] == 0


def test_ctrl_c_keeps_the_work(tmp_path):
    def stop_later(report):
        if report["cubes"] > 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sc.solve(waerden(3, 12, 135), checkpoint=tmp_path / "work", threads=2, progress=stop_later)
    assert refuted_share(tmp_path / "work") > 0


@pytest.mark.workers
def test_a_killed_client_is_resumed(tmp_path, capfd):
    sc.CNF(waerden(3, 10, 97)).write(source := str(tmp_path / "in.cnf"))
    program = """if __name__ == "__main__":
        import sys, time, satcore as sc
        from concurrent.futures import ProcessPoolExecutor
        from satcore._solving.cubes import checkpoint, plan
        checkpoint.SAVE_SECONDS, checkpoint._THRIFT, plan.TASK_SECONDS = 0, 0, 0.01
        def linger(report):
            if report["cubes"]:
                print(*pool._processes, flush=True)
                time.sleep(60)
        with ProcessPoolExecutor(2) as pool:
            options = dict(executor=pool, checkpoint=sys.argv[2], progress=linger)
            sc.solve(sc.read(sys.argv[1]), method="dpll", **options)
    """
    command = [sys.executable, "-c", program, source, path := str(tmp_path / "work")]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as client:
        workers = client.stdout.readline().split()
        client.kill()
        for number in workers:
            os.kill(int(number), 9)
    assert 0 < refuted_share(path) < 1
    assert main(["solve", source, "-q", "--checkpoint", path]) == 20
    assert capfd.readouterr().out == "s UNSATISFIABLE\n" and refuted_share(path) == 1


def test_another_problem_or_a_damaged_file_is_refused_by_name(tmp_path):
    clauses, path = hard_clauses(), tmp_path / "work"
    timeouts = rising_timeouts()
    while not path.exists():
        sc.solve(clauses, checkpoint=path, timeout=next(timeouts))
    whole, rng = path.read_bytes(), random.Random(1)
    for other in {"problem": clauses[1:]}, {"problem": clauses, "assumptions": [1]}:
        with pytest.raises(sc.SatcoreError, match="work is the checkpoint of another problem"):
            sc.solve(**other, checkpoint=path)
    places = [rng.randrange(100, len(whole) - 500) for _ in range(20)]
    flipped = [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :] for at in places]
    for content in b"p cnf 1 0\n", b"my notes", whole[: len(whole) // 2], *flipped:
        path.write_bytes(content)
        with pytest.raises(sc.SatcoreError, match="work is damaged"):
            sc.solve(clauses, checkpoint=path, timeout=1)
        assert path.read_bytes() == content


def test_a_bad_path_or_pair_fails_before_any_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        sc.solve(hard_clauses(), checkpoint=tmp_path / "missing" / "work")
    with pytest.raises(sc.SatcoreError, match="not a file"):
        sc.solve(hard_clauses(), checkpoint=tmp_path)
    for other in {"proof": tmp_path / "p.drat"}, {"explain": True}, {"method": "horn"}:
        with pytest.raises(ValueError, match="checkpoint"):
            sc.solve([[1]], checkpoint=tmp_path / "work", **other)
    assert not os.listdir(tmp_path)


def save_some_work(path):
    timeouts = rising_timeouts()
    while not (path.exists() and path.stat().st_size):
        sc.solve(hard_clauses(), checkpoint=path, timeout=next(timeouts))


def test_a_second_run_is_refused(tmp_path):
    def start_another(_):
        with pytest.raises(sc.SatcoreError, match=r"another run is using .*work"):
            sc.solve(hard_clauses(), checkpoint=tmp_path / "work")
        status, _, err = outcome(python("-m", "satcore", "solve", "-e", "p", "--checkpoint", path))
        assert status == 1 and b"another run is using" in err
        raise KeyboardInterrupt

    path = str(tmp_path / "work")
    with pytest.raises(KeyboardInterrupt):
        sc.solve(hard_clauses(), checkpoint=path, progress=start_another)
    save_some_work(tmp_path / "work")
    assert os.listdir(tmp_path) == ["work"]


@posix_only
def test_a_child_of_a_killed_run_keeps_no_lock(tmp_path):
    program = """if True:
        import os, sys, time, satcore as sc
        def fork(_):
            if not os.fork():
                print(flush=True)
            time.sleep(60)
        sc.solve(sc.read(sys.argv[1]), checkpoint=sys.argv[2], progress=fork)
    """
    sc.CNF(hard_clauses()).write(source := tmp_path / "in.cnf")
    with running("-c", program, source, tmp_path / "work") as client:
        client.stdout.readline()
        client.kill()
        client.wait()
        save_some_work(tmp_path / "work")
    assert sorted(os.listdir(tmp_path)) == ["in.cnf", "work"]


@posix_only
def test_a_save_keeps_the_mode_and_the_neighbours(tmp_path):
    (path := tmp_path / "work.gz").touch(0o600)
    (neighbour := tmp_path / "work.gz.draft").write_text("mine")
    save_some_work(path)
    assert path.stat().st_mode & 0o777 == 0o600 and neighbour.read_text() == "mine"
    assert refuted_share(path) < 1


@posix_only
def test_the_search_outlives_a_full_disk(tmp_path, capfd):
    import resource

    sc.CNF(waerden(3, 9, 77)).write(source := str(tmp_path / "in.cnf"))
    path, limits = str(tmp_path / "work"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        status = main(["solve", source, "--json", "--checkpoint", path])
        with pytest.warns(match="work: the checkpoint"), pytest.raises(OSError, match="work"):
            sc.solve(hard_clauses(), checkpoint=path, timeout=1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    (warning,) = json.loads(capfd.readouterr().out)["warnings"]
    assert status == 20 and warning.startswith(f"{path}: the checkpoint was not saved")
    assert os.listdir(tmp_path) == ["in.cnf"]


def test_a_resumed_run_says_so(tmp_path, capfd):
    sc.CNF(waerden(3, 8, 58)).write(source := str(tmp_path / "in.cnf"))
    for is_resumed in False, True:
        assert main(["solve", source, "--checkpoint", f"{source}.work"]) == 20
        assert capfd.readouterr().out.startswith("c resumed from") == is_resumed
