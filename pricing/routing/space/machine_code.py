"""A small layer's forward step as straight machine code, written from its arcs when first needed.

Reading an arc from the tables takes several times as long as trying it. The code gives the very
numbers that the tables give.
"""

import ctypes
from collections import defaultdict
from functools import cache, reduce
from typing import Any

from llvmlite import binding, ir

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.instructions import INT, INTS, NOTHING, address, compiled_as
from pricing.routing.space.layers import Layer

NO_CODE = 0
_MOST_ARCS = 1000  # more take too long to compile, and outgrow the processor's cache for code
_WORD = ir.IntType(64)
_STEP = ir.FunctionType(ir.VoidType(), [_WORD.as_pointer()] * 4)
_engines: list[Any] = []  # they own the code


def run_step(code: int, before: Ints, actions: Ints, tolls: Ints, after: Ints) -> None:
    """`after` gets the shortest way to each state, given the lengths of actions and crossings."""
    step = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 4)(int(code))
    step(*(row.ctypes.data for row in (before, actions, tolls, after)))


@compiled_as(run_step, NOTHING, INT, INTS, INTS, INTS, INTS)
def _run_step(context: Any, builder: Any, code: Any, *rows: Any) -> Any:
    starts = [address(context, builder, INTS, row, _WORD(0)) for row in rows]
    builder.call(builder.inttoptr(code, _STEP.as_pointer()), starts)
    return context.get_dummy_value()


@cache
def code_of(layer: Layer) -> int:
    """The address for `run_step`."""
    if len(layer.arcs) > _MOST_ARCS:
        return NO_CODE
    target = binding.Target.from_triple(binding.get_process_triple())
    machine = target.create_target_machine(opt=1, jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(_module(layer))), machine)
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address("step"))


def _module(layer: Layer) -> ir.Module:
    module = ir.Module()
    function = ir.Function(module, _STEP, "step")
    builder = ir.IRBuilder(function.append_basic_block())
    before, actions, tolls, after = function.args
    tails: dict[int, dict[tuple[int, int], list[int]]] = defaultdict(lambda: defaultdict(list))
    for tail, action, crossing, head in layer.arcs.tolist():
        tails[head][action, crossing].append(tail)

    def read(row: Any, index: int) -> Any:
        return builder.load(builder.gep(row, [_WORD(index)]))

    def lesser(one: Any, other: Any) -> Any:
        return builder.select(builder.icmp_signed("<", one, other), one, other)

    @cache
    def price(action: int, crossing: int) -> Any:
        return builder.add(read(actions, action), read(tolls, crossing))

    @cache
    def nearest(*states: int) -> Any:
        return reduce(lesser, (read(before, state) for state in states))

    for head in range(layer.vocabulary.states):
        ways = (builder.add(nearest(*sorted(of)), price(*way)) for way, of in tails[head].items())
        builder.store(reduce(lesser, ways, _WORD(INFINITE)), builder.gep(after, [_WORD(head)]))
    builder.ret_void()
    return module
