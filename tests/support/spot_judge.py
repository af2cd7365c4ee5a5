"""Spot's opinion of a controller."""


def spot_confirms(game_path, controller_path):
    """Whether Spot finds the controller's words all in the game's language, and an answer to every input."""
    import spot
    from spot import buddy

    game, circuit = spot.automaton(str(game_path)), controller_path.suffix == ".aag"
    machine = (
        spot.aiger_circuit(str(controller_path), bdd_dict=game.get_dict()).as_automaton()
        if circuit
        else spot.automaton(str(controller_path))
    )
    outputs = spot.get_synthesis_outputs(machine)
    for state in range(machine.num_states()):
        allowed = buddy.bddfalse
        for edge in machine.out(state):
            allowed |= edge.cond
        if buddy.bdd_exist(allowed, outputs) != buddy.bddtrue:
            return False
    return not machine.intersects(spot.complement(game))
