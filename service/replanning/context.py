"""What all partitions of a replica share."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from adapters.kafka.ports import Bus, Topics
from adapters.metrics import Metrics
from domain.plant import Plant
from domain.tables import Settings
from service.planning import options_for
from service.replanning.policy import Policy
from solvers.methods import validate
from solvers.options import Options


@dataclass(frozen=True)
class Context:
    bus: Bus
    topics: Topics
    metrics: Metrics
    defaults: Options
    policy: Policy = field(default_factory=Policy)
    clock: Callable[[], float] = time.time

    def vet(self, settings: Settings) -> None:
        validate(options_for(Plant("", settings), self.defaults))
