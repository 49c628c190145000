"""The graph of formulas is shared by results, and so by threads and by calls that were interrupted."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import sympy

from exactlu.symbolic.formulas.graph import Graph

x, y = sympy.symbols("x y")


def is_interrupted(job, line):
    """Run `job`, raising `KeyboardInterrupt` before the `line`-th line that adds a graph node.

    Return True if it was interrupted, and False if it ended before that line.
    """
    line_counter, previous_tracer = count(), sys.gettrace()

    def trace(frame, event, _):
        # An exception that a tracer raises at the end of a `with` block would skip its exit.
        is_revisited = frame.f_lineno in visited_lines
        visited_lines.add(frame.f_lineno)
        if event == "line" and not is_revisited and next(line_counter) == line:
            raise KeyboardInterrupt
        return trace if frame.f_code is Graph._add_node.__code__ else None

    visited_lines = set()
    sys.settrace(trace)
    try:
        job()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous_tracer)
    return False


def test_a_graph_is_consistent_after_an_interrupt_at_any_line():
    for line in count():
        graph = Graph()
        interrupted = is_interrupted(lambda graph=graph: graph.leaf(x), line)
        total = graph.add(graph.leaf(x), graph.leaf(y))
        assert graph.tree_sizes[total] == 3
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

    literal, cancelled = graph.without_cancelling(divide_in_both_threads)
    assert literal != graph.one
    assert cancelled == graph.one
