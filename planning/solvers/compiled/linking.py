"""Calling a kernel by its address.

numba optimises a kernel anew inside each kernel that calls it, and inside each that calls those. A
large one that is called from deep down is compiled just once if only its address is known there.
"""

from collections.abc import Callable
from typing import Any

from numba import typeof, types
from numba.extending import intrinsic


def address_of(entry_point: Callable[..., float], *arguments: object) -> int:
    """Of the entry point as compiled for arguments like these. It holds in this process only."""
    dispatcher: Any = entry_point
    signature = tuple(map(typeof, arguments))
    if signature not in dispatcher.overloads:  # Even a known one waits for whatever is compiling.
        dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    if compiled.signature.return_type != types.float64:
        raise TypeError("only a kernel that returns a float can be called by its address")
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def call_at(typing_context: Any, address: Any, arguments: Any) -> Any:
    """For kernels. Nothing checks that `arguments` have the types that `address_of` was given."""
    kinds = [types.unliteral(kind) for kind in arguments]

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convention = context.call_conv
        shape = convention.get_function_type(types.float64, kinds)
        callee = builder.inttoptr(values[0], shape.as_pointer())
        unpacked = [builder.extract_value(values[1], at) for at in range(len(kinds))]
        return convention.call_function(builder, callee, types.float64, kinds, unpacked)[1]

    return types.float64(types.int64, types.Tuple(kinds)), generate
