"""Writes proved obligations as one standard SMT-LIB script, for another solver to recheck."""

from certify.core.prover import PREAMBLE, Proof, conjunction


def script(proof: Proof) -> str:
    """The script holds numbers only, so no name of the user's can disturb it."""
    parts = {f"{obligation.name}_{n}": obligation.facts() for n, (obligation, count) in enumerate(proof.parts) if count}
    definitions = "".join(f"(define-fun {name} () Bool {conjunction(facts)})\n" for name, facts in parts.items())
    header = "; The obligations of a megcert proof. They all hold if and only if the answer is unsat.\n"
    return f"{header}{PREAMBLE}{definitions}(assert (not (and true {' '.join(parts)})))\n(check-sat)\n"
