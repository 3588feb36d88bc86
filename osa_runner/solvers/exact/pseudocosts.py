"""How much each question has raised the bound so far (pseudo-costs)."""

from __future__ import annotations

import numpy as np

from osa_runner.problem.instance import Ints
from osa_runner.solvers.exact.branching import Candidates, Topic
from osa_runner.solvers.exact.simplex import Floats


class Gains:
    """Gains for a unit of change. A question that is untried is judged by others on its topic."""

    def __init__(self, topic: Ints) -> None:
        self._topic = topic
        self._sum, self._topic_sum = np.zeros((2, len(topic))), np.zeros((2, len(Topic)))
        self._tries, self._topic_tries = np.zeros(len(topic)), np.zeros(len(Topic))

    def estimate(self, candidates: Candidates) -> Floats:
        """Shape (2, candidates): the likely gains of no and of yes; infinite on a new topic."""
        question, topic = candidates.question, self._topic[candidates.question]
        usual = self._topic_sum[:, topic] / np.maximum(self._topic_tries[topic], 1)
        rate = (self._sum[:, question] + usual / 4) / (self._tries[question] + 1 / 4)
        gains = rate * np.stack([candidates.yes, 1 - candidates.yes])
        return np.where(self._topic_tries[topic] < 2, np.inf, gains)

    def learn(self, question: int, yes: float, gains: Floats) -> None:
        """Record what the two answers gained."""
        rates = gains / np.maximum([yes, 1 - yes], 0.1)
        if not self._tries[question]:
            self._topic_sum[:, self._topic[question]] += rates
            self._topic_tries[self._topic[question]] += 1
        self._sum[:, question] += rates
        self._tries[question] += 1
