"""Offer the fields of a dataclass as flags of a command."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

Command = Callable[..., None]


def flag_group(
    receiver: str, flags: Mapping[str, inspect.Parameter], build: Callable[..., object]
) -> Callable[[Command], Command]:
    """Show typer `flags` in place of the parameter `receiver`, which gets `build(**flags)`."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command, eval_str=True).parameters
        parameters = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for parameter in (*own.values(), *flags.values())
            if parameter.name != receiver
        ]

        @functools.wraps(command)
        def with_flags(*args: Any, **values: Any) -> None:
            group = build(**{name: values.pop(name) for name in flags if name in values})
            command(*args, **values, **{receiver: group})

        vars(with_flags)["__signature__"] = inspect.Signature(parameters)
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorate
