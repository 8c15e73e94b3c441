"""What the user is told about a table: how it was read, and all that it leaves unsettled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from verified_jrp.model.errors import InputError, LimitError


class UnsettledError(InputError):
    """A refusal that lists every open question, so that one more try is enough."""

    def __init__(self, *questions: str) -> None:
        self.questions = questions
        listed = "".join(f"\n  {number}. {text}" for number, text in enumerate(questions, 1))
        many = f"{len(questions)} things are unsettled:{listed}"
        super().__init__(questions[0] if len(questions) == 1 else many)


class Remarks:
    """Reading goes on past an open question, on a trial answer, to find the other questions."""

    def __init__(self) -> None:
        self.notices: list[str] = []
        self.questions: list[str] = []

    def warn(self, doubt: str) -> None:
        """Note a doubt about a reading that goes ahead."""
        self.notices.append(f"warning: {doubt}")

    def ask(self, question: str) -> None:
        """Note something that the user must settle."""
        if question not in self.questions:
            self.questions.append(question)

    @contextmanager
    def asking(self) -> Iterator[None]:
        """An error inside becomes an open question. A limit ends all reading."""
        try:
            yield
        except LimitError:
            raise
        except InputError as error:
            for question in error.questions if isinstance(error, UnsettledError) else [str(error)]:
                self.ask(question)

    def require_settled(self) -> None:
        """Refuse with all the open questions, if there are any."""
        if self.questions:
            raise UnsettledError(*self.questions)


def plural(count: int, noun: str) -> str:
    """A count with its noun."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few of the names, and how many more there are."""
    return ", ".join(names[:most]) + f", and {len(names) - most:,} more" * (len(names) > most)
