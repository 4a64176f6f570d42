"""Run `check` and `report` in this process."""

import json

import pytest

from sbrp.commands.running import run


def invoke(capsys, module, *args):
    """The exit code, standard output and standard error."""
    with pytest.raises(SystemExit) as ending:
        run(module.command, module.__name__.removeprefix("sbrp."), list(map(str, args)))
    return ending.value.code, *capsys.readouterr()


def verdict_of(capsys, *args):
    """What `check --json` prints."""
    from sbrp import check

    code, out, err = invoke(capsys, check, *args, "--json")
    assert code in (0, 1), err
    verdict = json.loads(out)
    assert verdict["valid"] == (code == 0)
    return verdict
