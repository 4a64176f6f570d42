"""The orders in which the operators take turns: VND (section 3.4), and FLS, RLS and RVND (section 4.3).

`improve` runs one operator over every stop, and says whether that beat the record.
"""

from collections.abc import Callable, Sequence

from numpy.random import Generator

Improve = Callable[[str], bool]


def vnd(improve: Improve, operators: Sequence[str], random: Generator) -> None:
    """In sequence, going back to the first after each success, until all have failed in a row."""
    index = 0
    while index < len(operators):
        index = 0 if improve(operators[index]) else index + 1


def rvnd(improve: Improve, operators: Sequence[str], random: Generator) -> None:
    """As `vnd`, but each is drawn at random from those that have not failed since the last success."""
    untried = list(operators)
    while untried:
        if improve(untried.pop(random.integers(len(untried)))):
            untried = list(operators)


def fls(improve: Improve, operators: Sequence[str], random: Generator) -> None:
    """Each once, in sequence."""
    for operator in operators:
        improve(operator)


def rls(improve: Improve, operators: Sequence[str], random: Generator) -> None:
    """Each once, in a random sequence."""
    for index in random.permutation(len(operators)):
        improve(operators[index])


ORDERS = {"vnd": vnd, "fls": fls, "rls": rls, "rvnd": rvnd}
