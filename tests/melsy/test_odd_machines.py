"""Full disks, closed pipes, Ctrl-C and killed runs."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

import melsy
from melsy.commands.batch.workers import Local
from melsy.disk import files, folders

posix = pytest.mark.skipif(os.name != "posix", reason="needs limits or signals")
STOCK = "flathead-sole --engine exact"
TYPED = "--fmsy 0.2 --fmsy-cv 0.3"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(melsy.__file__).parents[1]))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def run(words, first="", **settings):
    """The command, as its installed script runs it, after the code `first`."""
    script = Path.cwd().parent / f"{Path.cwd().name}-bin" / "melsy"
    script.parent.mkdir(exist_ok=True)
    start = f"import os, sys\n{first}\nfrom melsy.cli import main\nsys.exit(main())"
    script.write_text(start, "utf-8")
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings
    return subprocess.run([sys.executable, script, *words.split()], text=True, **settings)


def limited(size):
    return (
        "import resource; sys.dont_write_bytecode = True\n"
        "os.environ['PYTHONDONTWRITEBYTECODE'] = '1'\n"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"
    )


def contents():
    return {path.as_posix(): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def write(folder, text):
    with folders.whole_folder(Path(folder), "advice") as scratch:
        for name in "ab":
            (scratch / name).write_text(text, "utf-8")


@posix
@pytest.mark.stack
@pytest.mark.parametrize(
    ("words", "name", "size"),
    [
        (f"fit {STOCK} -o old.nc", "old.nc", 20_000),
        (f"advise {STOCK} --out out", "out", 20_000),
    ],
)
def test_a_write_that_fails_is_one_message_and_changes_nothing(words, name, size):
    Path("old.nc").write_bytes(b"older")
    write("out", "older")
    before, done = contents(), run(words, limited(size))
    assert (done.returncode, done.stdout, contents()) == (2, "", before)
    (message,) = done.stderr.splitlines()
    assert message.startswith(f"Error: {name}: could not be written (File too large). Raise")


def test_an_example_is_copied_whole_or_not_at_all(cli, monkeypatch):
    write_bytes, calls = Path.write_bytes, count()

    def filling(path, content):
        if next(calls):
            raise OSError(28, "No space left on device")
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", filling)
    assert cli("example flathead-sole").refused("flathead_sole", "Free some room")
    assert not contents()


@posix
def test_a_batch_that_cannot_write_keeps_a_stock_s_older_files():
    melsy.example("flathead-sole", "in")
    (row,) = melsy.batch("in", out="out", engine="exact", workers=1).rows
    page = (report := Path("out", row.folder, "report.html")).read_bytes()
    done = run("batch in --engine exact --seed 7 --workers 1 --out out", limited(20_000))
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    assert "could not be written (File too large)" in done.stderr
    assert report.read_bytes() == page
    assert not list(Path().rglob("*.partial"))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("words", ["--help", "example --json"])
def test_standard_output_on_a_full_disk(words):
    with Path("/dev/full").open("w") as full:
        done = run(words, stdout=full)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert message.startswith("Error: standard output: could not be written (No space")


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("words", ["--help", "example", "example --json"])
def test_a_closed_pipe_ends_the_run_quietly(words, closed_pipe):
    done = run(words, stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(("words", "status"), [("--wrong", 2), (f"advise {TYPED}", 0)])
def test_a_closed_standard_error_changes_no_status(words, status, closed_pipe):
    assert run(words, stderr=closed_pipe).returncode == status


@posix
def test_streams_that_were_never_open():
    assert run("example --json", preexec_fn=lambda: os.closerange(1, 3)).returncode == 0


CTRL_C = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
def extension():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        sys.excepthook(*sys.exc_info())
        raise ImportError("failed to import") from None
class Finder:
    def find_spec(name, *_):
        if name == {!r}:
            sys.meta_path.remove(Finder)
            extension()
sys.meta_path.insert(0, Finder)
"""


@pytest.mark.parametrize("module", ["melsy.cli", "cyclopts", "numpy", "h5py"])
def test_ctrl_c_during_an_import(module):
    done = run(f"fit {TYPED} -o new.nc", CTRL_C.format(module))
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "Interrupted.\n")
    assert not contents()


def test_ctrl_c_in_a_finaliser_is_not_lost(cli, monkeypatch):
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def fit(*_, **__):
        Doomed()
        Path("went_on").touch()

    monkeypatch.setattr(melsy, "fit", fit, raising=False)
    done = cli("fit", TYPED, "-o new.nc")
    assert (done.status, done.err, contents()) == (130, "Interrupted.\n", {})


@posix
def test_a_worker_leaves_ctrl_c_to_its_run_from_the_start():
    with closing(Local(1)) as workers:
        blocked = workers.run(lambda *_: signal.pthread_sigmask(signal.SIG_BLOCK, []), 0, Path("x"))
    assert signal.SIGINT in blocked


def test_importing_melsy_leaves_ctrl_c_alone():
    code = "import signal as s; h = s.getsignal(2); import melsy.cli; assert s.getsignal(2) == h"
    subprocess.run([sys.executable, "-c", code, "melsy"], check=True)


KILLED = """
import itertools, os, sys
from pathlib import Path
from melsy.disk import files, folders
steps = itertools.count()
def die(event, _):
    if event in ("open", "os.rename", "os.remove", "os.rmdir") and next(steps) == {}:
        os._exit(9)
sys.addaudithook(die)
with folders.whole_folder(Path("out"), "advice") as scratch:
    for name in "ab":
        (scratch / name).write_text("killed")
with files.whole_file(Path("file")) as scratch:
    scratch.write_text("killed")
"""


@pytest.mark.parametrize("is_first", [True, False])
def test_a_rerun_mends_what_a_run_killed_at_any_step_left(is_first, monkeypatch, tmp_path):
    for step in count():
        (here := tmp_path / str(step)).mkdir()
        monkeypatch.chdir(here)
        if not is_first:
            write("out", "older")
        status = subprocess.run([sys.executable, "-S", "-c", KILLED.format(step)]).returncode
        write("out", "newer")
        assert set(contents()) - {"file"} == {"out", "out/a", "out/b", "out/.melsy.json"}
        assert Path("out/a").read_text("utf-8") == "newer"
        if status != 9:
            break
    assert (status, step > 10) == (0, True)


def test_a_rerun_completes_an_example(cli):
    first, _ = melsy.example("flathead-sole").files
    before = contents()
    first.unlink()
    assert (cli("example flathead-sole").status, contents()) == (0, before)


def test_a_living_run_s_scratch_and_the_user_s_files_stay():
    for name in (".melsy-notes.partial", ".melsy-0123456789ab.partial"):
        Path(name, "work").mkdir(parents=True)
    Path(".melsy-ba9876543210.partial").touch()
    with files.whole_file(Path("slow")) as scratch:
        scratch.write_bytes(b"half")
        before = set(Path().rglob("*"))
        subprocess.run([sys.executable, "-c", KILLED.format(-1)], check=True)
        assert before < set(Path().rglob("*"))
    assert Path("slow").read_bytes() == b"half"


def test_many_writers_share_a_folder():
    def save(number):
        with files.whole_file(Path(str(number))) as scratch:
            scratch.touch()

    with ThreadPoolExecutor(8) as threads:
        list(threads.map(save, range(200)))
    assert set(contents()) == set(map(str, range(200)))
