"""A shield around a Gymnasium environment. It needs the extra `gym`."""

from collections.abc import Callable, Sequence
from typing import Any, SupportsFloat

import numpy as np

from arena.errors import InputError, shown
from arena.integers import Array, rational, whole_if_possible
from megcert.models.variables import text_of
from megcert.questions.files import as_strategy
from megcert.strategies.shields.kind import ShieldKind
from megcert.strategies.strategy import kind_of

try:
    import gymnasium
except ImportError as error:
    raise ImportError("megcert.gym needs Gymnasium; install it with: pip install 'megcert[gym]'") from error

__all__ = ["Shielded"]


class Shielded(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """An environment that says which actions keep the game won, as `action_masks()` and `info["action_mask"]`.

    The promise holds for as long as the environment keeps to the model. An observation that the model lacks, or from
    which the game is lost, raises `InputError`, unless it ends the episode.

    Parameters:
        env: an environment with a `Discrete` action space
        shield: the result of `megcert.shield`, or the path of a saved shield
        observe: maps an observation to the model's state and the levels, as `Shield.allowed` takes them
        replace: take an allowed action in place of a blocked one, and set `info["replaced"]`. With True that is the
            first allowed one; a function gets the blocked action and the mask, and picks. By default a blocked
            action is taken as it is, and `info["blocked"]` says so.
        actions: the model's action for each of the environment's, unless they are the same numbers
    """

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        shield: Any,
        observe: Callable[[Any], tuple[Any, Any]],
        replace: bool | Callable[[int, Array], int] = False,
        actions: Sequence[Any] | None = None,
    ) -> None:
        arguments = {"shield": shield, "observe": observe, "replace": replace, "actions": actions}
        gymnasium.utils.RecordConstructorArgs.__init__(self, _disable_deepcopy=True, **arguments)
        gymnasium.Wrapper.__init__(self, env)
        if not isinstance(kind := kind_of(as_strategy(shield)), ShieldKind):
            raise InputError("this is a controller, and not a shield", "pass the result of megcert.shield()")
        if not isinstance(space := env.action_space, gymnasium.spaces.Discrete):
            raise InputError(f"the action space is {shown(space)}", "wrap the environment so that it is Discrete")
        self._shield, self._observe, self._replace = kind.permissions, observe, replace
        self._refuse_unseen_goals()
        self._first = int(space.start)
        self._names = self._names_of(range(self._first, self._first + int(space.n)) if actions is None else actions)
        if len(self._names) != space.n:
            raise InputError(f"`actions` has {len(self._names)} entries", f"give one for each of the {space.n} actions")
        caps = (kind.made_for or {}).get("cap") or ["any"] * len(self._shield.dimensions)
        if len(caps) != len(self._shield.dimensions):
            raise InputError("the claim does not give one cap for each dimension", "mend that", file=kind.file)
        self._caps = [None if cap == "any" else whole_if_possible(rational(cap)) for cap in caps]
        self._mask: Array | None = None
        self._goal: int | None = None
        self._is_kept = True  # whether every action of this episode was allowed

    def _refuse_unseen_goals(self) -> None:
        """A step of the environment passes over the opponent's turns, so the goal's memory must not change at those."""
        for name, by_goal in self._shield.states.items() if self._shield.needs_goal else ():
            if any(each.is_opponents and each.next_goal != goal for goal, each in by_goal.items()):
                cause = f"the goals must remember {shown(name)}, where the opponent moves and no observation is made"
                raise InputError(cause, "in the model, make the opponent's moves the outcomes of an action")

    def _names_of(self, actions: Sequence[Any]) -> list[str]:
        """An action that the model does not have is never allowed. All that it allows must be the environment's."""
        by_value = {action: name for name, action in self._shield.own_actions.items()}
        names = [by_value.get(action) or text_of(action, whole=True) for action in actions]
        used = {name for own in self._shield.states.values() for each in own.values() for name in each.actions}
        if missing := sorted(used - set(names)):
            fix = "pass `actions`, with the model's action for each of the environment's"
            raise InputError(f"the model's action {shown(missing[0])} is none of the environment's", fix)
        return names

    def action_masks(self) -> Array:
        """For each action, whether it is allowed now."""
        if self._mask is None:
            raise gymnasium.error.ResetNeeded("call reset() before asking which actions are allowed")
        return self._mask.copy()

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(seed=seed, options=options)
        self._mask, self._goal, self._is_kept = None, 1 if self._shield.needs_goal else None, True
        return observation, info | {"action_mask": self._seen(observation, False)}

    def step(self, action: Any) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        mask = self.action_masks()
        if not self.action_space.contains(action):
            raise InputError(f"{shown(action)} is not in the action space", f"choose from {self.action_space}")
        is_blocked = not mask[action - self._first]
        is_replaced = bool(is_blocked and self._replace and mask.any())
        if is_replaced:
            action = self._replace(action, mask.copy()) if callable(self._replace) else self._first + int(mask.argmax())
            if not self.action_space.contains(action) or not mask[action - self._first]:
                raise InputError(f"`replace` picked {shown(action)}, which is not allowed", "pick one from the mask")
        self._is_kept &= is_replaced or not is_blocked
        observation, reward, terminated, truncated, info = self.env.step(action)
        own = {"action_mask": self._seen(observation, terminated), "blocked": is_blocked, "replaced": is_replaced}
        return observation, reward, terminated, truncated, info | own

    def _seen(self, observation: Any, has_ended: bool) -> Array:
        """Notes the mask after this observation, and returns it as `Discrete.sample` takes it."""
        self._mask = np.zeros(len(self._names), dtype=bool)
        if not has_ended:
            try:
                allowed = self._allowed(observation)
            except InputError as error:
                cause = f"the observation {shown(observation)} is outside the model: {error.cause}"
                raise InputError(cause, error.fix) from None
            self._mask[:] = [name in allowed for name in self._names]
        return self._mask.astype(np.int8)

    def _allowed(self, observation: Any) -> list[str]:
        shield, seen = self._shield, self._observe(observation)
        if not isinstance(seen, tuple | list) or len(seen) != 2:
            raise InputError(f"`observe` gives {shown(seen)}", "return the state and the levels, which may be ()")
        permitted, units = shield.at(seen[0], self._goal), shield.units(seen[1])
        if permitted.is_opponents:
            raise InputError("the opponent moves there", "observe the states at which the agent picks an action")
        for name, amount, cap in zip(shield.dimensions, shield.amounts(seen[1]), self._caps, strict=True):
            if cap is not None and amount > cap and rational(amount) > cap and self._is_kept:
                raise InputError(f"{shown(name)} is {amount}, above its cap", "make the shield for the real cap")
        self._goal = None if self._goal is None else permitted.next_goal
        if not (allowed := shield.names_allowed(permitted, units)) and self._is_kept:
            cause = "no action keeps the game won there, although no blocked one was taken"
            raise InputError(
                cause, "the environment starts or moves as the model does not; mend the model or `observe`"
            )
        return allowed
