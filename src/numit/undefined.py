"""Computing a batch in which a few members may have no value."""

from collections.abc import Callable

import numpy as np

from numit.errors import InputError


def fill_where_defined(fill: Callable[[slice], None], count: int) -> dict[int, str]:
    """Call `fill` on a batch of `count` members, and skip the members that it refuses.

    A part that is refused is halved until the members at fault stand alone. Returns the reason
    for each of them, by its position. Any other exception is a bug, and is raised.
    """
    reasons: dict[int, str] = {}
    pending = [slice(0, count)] if count else []
    while pending:
        part = pending.pop()
        try:
            fill(part)
        except (InputError, np.linalg.LinAlgError) as error:
            if part.stop - part.start == 1:
                reasons[part.start] = str(error)
            else:
                middle = (part.start + part.stop) // 2
                pending += [slice(middle, part.stop), slice(part.start, middle)]
    return reasons
