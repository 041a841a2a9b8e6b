"""Options that several commands share are declared once, as the fields of a dataclass."""

from collections.abc import Callable
from functools import wraps
from inspect import Signature, signature
from typing import Any

Command = Callable[..., None]


def takes(group: type) -> Callable[[Command], Command]:
    """Shows the command line the group's fields, in place of the command's parameter of that type.

    Its arguments come before the command's own, and its options after them.
    """
    fields = signature(group).parameters
    required = [field for field in fields.values() if field.default is field.empty]
    optional = [field for field in fields.values() if field.default is not field.empty]

    def decorate(command: Command) -> Command:
        own = dict(signature(command).parameters)
        (name,) = (parameter.name for parameter in own.values() if parameter.annotation is group)
        del own[name]

        @wraps(command)
        def with_group(**arguments: Any) -> None:
            given = {key: arguments.pop(key) for key in fields if key in arguments}
            command(**{name: group(**given)}, **arguments)

        parameters = [*required, *own.values(), *optional]
        vars(with_group)["__signature__"] = Signature(parameters)
        with_group.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_group

    return decorate
