"""What has been proved so far: a count of facts for each obligation, and the evidence if a certificate is wanted."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from arena.claim import Claim
from arena.prepared import Prepared
from certify.core.prover import Proof


class Part(NamedTuple):
    """The evidence for one basic win or loss. `covering` puts a certificate together from such parts."""

    evidence: object
    claim: Claim
    dimensions: tuple[str, ...]  # the dimensions that the evidence is about, which may be fewer than the user's


@dataclass(frozen=True)
class Proved:
    """A summary of proofs. It is small enough to send to another process, unless it keeps their evidence."""

    facts: Mapping[str, int] = field(default_factory=dict)  # obligation's name -> number of distinct facts
    parts: tuple[Part, ...] = ()

    @staticmethod
    def by(proof: Proof, game: Prepared) -> "Proved":
        facts: Counter[str] = Counter()
        for obligation, count in proof.parts:
            facts[obligation.name] += count
        evidence = proof.evidence if game.keeps_evidence else ()
        return Proved(dict(+facts), tuple(Part(each, game.claim, game.dimensions) for each in evidence))

    def __add__(self, other: "Proved") -> "Proved":
        return Proved(dict(Counter(self.facts) + Counter(other.facts)), self.parts + other.parts)
