"""Runs many tasks, on this machine or on Dask. When one task fails, the others go on."""

from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeVar

from arena.errors import Fault, InputError, LimitReached
from megcert.workers.supervision import Child, readable

Task = TypeVar("Task")
T = TypeVar("T")
_GRACE_SECONDS = 0.5  # for a task to stop a program that it has started


@dataclass(frozen=True)
class Pool(Generic[Task, T]):
    """Applies `work` to tasks.

    A task carries all that it needs, since a Dask worker may not see this machine's files.
    """

    work: Callable[[Task], T]
    jobs: int | None = None
    scheduler: str | None = None

    def results(self, tasks: Iterable[Task]) -> Generator[tuple[Task, T | Exception], None, None]:
        """Each task with its result or its error, in the order in which they finish.

        Tasks are drawn as workers come free, and closing the generator stops them all.
        """
        return self._on_dask(tasks) if self.scheduler else self._here(tasks)

    def _here(self, tasks: Iterable[Task]) -> Generator[tuple[Task, T | Exception], None, None]:
        waiting, running = iter(tasks), dict[int, tuple[Child, Task]]()
        try:
            while True:
                for task in islice(waiting, (self.jobs or 1) - len(running)):
                    child = Child.start(partial(self.work, task))
                    running[child.pipe] = child, task
                if not running:
                    return
                for child in readable([child for child, _ in running.values()]):
                    for kind, content in child.messages():
                        if kind not in ("doing", "partial"):
                            task = running.pop(child.pipe)[1]
                            child.stop()
                            yield task, LimitReached(content) if kind == "limit" else content
        finally:
            for child, _ in running.values():
                child.stop(_GRACE_SECONDS)

    def _on_dask(self, tasks: Iterable[Task]) -> Generator[tuple[Task, T | Exception], None, None]:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask, which is not installed", "run `pip install 'megcert[dask]'`"
            ) from None
        try:
            client = distributed.Client(self.scheduler, timeout=10)
        except (OSError, ValueError):
            raise InputError("no Dask scheduler answers", "check the address", file=str(self.scheduler)) from None
        waiting, running = iter(tasks), dict[Any, Task]()
        with client:
            while True:
                room = self.jobs or 2 * sum(client.nthreads().values()) + 1
                for task in islice(waiting, max(0, room - len(running))):
                    running[client.submit(_in_child, self.work, task, pure=False)] = task
                if not running:
                    return
                for future in distributed.wait(list(running), return_when="FIRST_COMPLETED").done:
                    try:
                        result = future.result()
                    except Exception as error:  # Dask has already tried it on other workers
                        result = Fault(f"the task failed on Dask: {error}")
                    yield running.pop(future), result


def _in_child(work: Callable[[Task], T], task: Task) -> T | Exception:
    """Runs a task in a process of its own, since the threads of a Dask worker would share one Z3 context."""
    ((_, result),) = Pool(work).results([task])
    return result
