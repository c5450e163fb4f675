"""Asking the processor for memory before it is read."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_TO_READ, _TO_KEEP, _DATA = 0, 3, 1


@intrinsic
def prefetch(typing_context: Any, record: Any) -> Any:
    """For kernels. It starts loading an array's record into the cache, and does not wait for it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        address = builder.bitcast(values[0], cgutils.voidptr_t)
        builder.call(hint, [address, word(_TO_READ), word(_TO_KEEP), word(_DATA)])
        return context.get_dummy_value()

    return types.none(record), generate
