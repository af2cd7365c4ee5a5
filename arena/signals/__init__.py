"""Games over Boolean signals: labels as decision diagrams, automata, rounds, and the machines that play them."""
