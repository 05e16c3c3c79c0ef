"""--help fits a screen, --help-all leaves nothing out, and the examples run."""

import re
import subprocess
import sys
from dataclasses import fields

import pytest

from melsy.cli import app
from melsy.cli.flags import COMMANDS
from melsy.options import flag
from melsy.sources.job import Job

each_command = pytest.mark.parametrize("command", COMMANDS)
MOST_LINES = 35


def examples_in(text):
    return re.findall(r"^  melsy (.*)", text, re.MULTILINE)


def flags_in(text):
    return set(re.findall(r"--[a-z][\w-]*", text))


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_a_screen_and_points_to_the_rest(cli, command):
    run = cli(command, "--help")
    lines = run.out.splitlines()
    assert (run.status, run.err) == (0, "")
    assert len(lines) <= MOST_LINES
    assert max(map(len, lines)) < 80
    assert lines[-1].endswith(" ".join(["melsy", *command.split(), "--help-all"]))


@each_command
def test_help_names_the_command_s_own_options(cli, command):
    own = {flag(one.name) for one in fields(COMMANDS[command])}
    assert own <= flags_in(cli(command, "-h").out)


@each_command
def test_help_all_explains_each_flag_once(cli, command):
    arguments = app[command].assemble_argument_collection()
    parsed = [x.names[0] for x in arguments if x.names[0].startswith("--")]
    text = cli(command, "--help-all").out
    assert sorted(re.findall(r"^  (--[\w-]+)", text, re.MULTILINE)) == sorted(parsed)
    explained = re.findall(r"^  (--[\w-]+)(?:,? \S+)*\s{2,}[^\s-]", text, re.MULTILINE)
    assert sorted(explained) == sorted(parsed)
    assert max(map(len, text.splitlines())) < 80


def test_shared_options_are_grouped_by_the_sources_that_use_them(cli):
    groups = {x.partition(":")[0]: x for x in cli("advise --help-all").out.split("\n\n")}
    assert {"--model", "--use"} <= flags_in(groups["For a table of catch and index"])
    assert {"--column", "--burn-in"} <= flags_in(groups["For another program's output"])


def test_melsy_leads_with_the_three_uses_and_names_every_command(cli):
    text = cli("--help").out
    assert [line.split()[0] for line in examples_in(text)] == ["advise", "tradeoff", "implied"]
    assert set(COMMANDS) <= set(re.findall(r"\w+", text))
    assert cli().out == text
    assert re.findall(r"^  (\w+)  ", cli("--help-all").out, re.MULTILINE) == list(COMMANDS)


def test_help_comes_before_all_else_but_a_file_s_name(cli):
    assert cli("advise missing.csv --wrong --help").out == cli("--help advise").out
    assert cli("advise -- --help").refused("--help")


def test_help_imports_nothing_numerical():
    code = (
        "import sys; from melsy.cli import main; main(['--help']); main(['tier', '--help-all']); "
        "sys.exit(bool({'numpy', 'scipy', 'pandas', 'xarray', 'pydantic'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


class Begun(BaseException):
    """The flags were taken and the inputs read. The rest is slow, and has its own tests."""


SLOW = {
    "check": "melsy.commands.check._checked",
    "history": "melsy.sources.history.fit_errors",
    "batch": "melsy.commands.batch.command._rows",
}


@each_command
def test_the_examples_run(cli, command, simulated, monkeypatch):
    def begin(*_, **__):
        raise Begun

    monkeypatch.setattr(Job, "run", lambda *_: simulated)  # one fit stands in for each
    lines = examples_in(cli(command, "--help").out)
    assert lines
    for line in lines:
        assert line.split()[0] == command
        if command in SLOW:
            monkeypatch.setattr(SLOW[command], begin)
            with pytest.raises(Begun):
                cli(line)
        else:
            run = cli(line)
            assert (run.status, "was not used" in run.err) == (0, False), run.err
