from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .errors import Fault, Question, Unsettled

NEW_PLACES = "new_places"


@dataclass(slots=True)
class Inquiry:
    """What the user has said about a file, and what has been asked, in one flat set of keys."""

    answers: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def require(self, question: Question) -> str:
        self.asked.setdefault(question.key, question)
        answer = self.answers.get(question.key, "")
        if not answer or (question.options and answer not in question.options):
            raise Unsettled(question)
        return answer

    def assume(self, question: Question) -> str:
        """For what has a safe answer, which the user sees and may change."""
        answer = self.answers.get(question.key, "")
        answer = answer if answer in question.options else question.assumed
        self.asked.setdefault(question.key, replace(question, assumed=answer))
        return answer

    def ask(self, question: Question, column: str | None = None) -> str:
        """With no answer the file fails, but reading goes on so as to find its other faults."""
        is_new = question.key not in self.asked
        try:
            return self.require(question)
        except Unsettled as error:
            if is_new:
                self.faults.append(Fault.of(error, column))
            return next(iter(question.options), "")
