"""The graph of formulas is shared by results, and so by threads and by calls that were interrupted."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import sympy

from exactlu.symbolic.formulas.graph import Graph

x, y = sympy.symbols("x y")


def is_interrupted(job, line):
    """Run the job with a `KeyboardInterrupt` before its line of this number, if it has so many."""
    lines, before = count(), sys.gettrace()

    def trace(frame, event, _):
        # An exception that a tracer raises at the end of a `with` block would skip its exit.
        is_with = frame.f_lineno in entered
        entered.add(frame.f_lineno)
        if event == "line" and not is_with and next(lines) == line:
            raise KeyboardInterrupt
        return trace if frame.f_code is Graph._made.__code__ else None

    entered = set()
    sys.settrace(trace)
    try:
        job()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


def test_a_graph_is_whole_after_an_interrupt_at_any_line():
    for line in count():
        graph = Graph()
        interrupted = is_interrupted(lambda graph=graph: graph.leaf(x), line)
        total = graph.add(graph.leaf(x), graph.leaf(y))
        assert graph.sizes[total] == 3
        assert list(graph.leaves) == [x, y]
        if not interrupted:
            break
    assert line > 5


def test_another_thread_cancels_while_an_entry_is_read_literally():
    graph = Graph()
    a = graph.leaf(x)

    def divide_in_both_threads():
        with ThreadPoolExecutor(1) as pool:
            return graph.div(a, a), pool.submit(graph.div, a, a).result()

    literal, cancelled = graph.literally(divide_in_both_threads)
    assert literal != graph.one
    assert cancelled == graph.one
