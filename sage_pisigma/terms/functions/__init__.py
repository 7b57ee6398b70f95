"""One file for each function. A new file here is all that a new function needs."""

import importlib
import pkgutil

from ..calls import Call

#: The functions by their names in Sage.
FUNCTIONS: dict[str, type[Call]] = {
    member.names.name: member
    for found in pkgutil.iter_modules(__path__)
    for member in vars(importlib.import_module(f"{__name__}.{found.name}")).values()
    if isinstance(member, type)
    and issubclass(member, Call)
    and member.__module__.startswith(__name__)
}
