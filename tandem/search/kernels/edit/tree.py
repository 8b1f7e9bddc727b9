"""The events of a route as a balanced tree, in which each node sums up the duration segments below it.

A change, or a question about one gap, then costs one path through the tree however long the route is. The tree is a
treap (Seidel and Aragon 1996) whose root is the route's start, and whose other priorities are hashes of the nodes.
"""

from ..data import NONE, DurationSegment, Plan, end_of, start_of
from ..rules import AT_ONCE, merge
from .journal import edit_timing

_GOLDEN_RATIO = 2_654_435_761
_HASH_MASK = 2**32 - 1


def _priority(n: int) -> int:
    return (n * _GOLDEN_RATIO) & _HASH_MASK


def mark_path_dirty(s: Plan, n: int) -> None:
    """Have the sums of a node and of all above it worked out again."""
    while n != NONE and not s.timings[n].dirty:
        edit_timing(s, n).dirty = True
        n = s.timings[n].parent


def _replace_child(s: Plan, parent: int, old: int, new: int) -> None:
    above = s.timings[parent]
    if above.left == old:
        above.left = new
    else:
        above.right = new
    if new != NONE:
        edit_timing(s, new).parent = parent


def _rotate_up(s: Plan, n: int) -> None:
    """Make a node the parent of its parent. Both are dirty."""
    timing = s.timings[n]
    parent = timing.parent
    above = s.timings[parent]
    _replace_child(s, above.parent, parent, n)
    if above.left == n:
        _replace_child(s, parent, n, timing.right)
        timing.right = parent
    else:
        _replace_child(s, parent, n, timing.left)
        timing.left = parent
    above.parent = n


def _hang(s: Plan, n: int, parent: int) -> None:
    timing = edit_timing(s, n)
    timing.parent = parent
    timing.left = timing.right = NONE
    timing.dirty = False
    mark_path_dirty(s, n)


def plant_tree(s: Plan, r: int) -> None:
    """Give a route the tree of its start and end alone."""
    _hang(s, start_of(s, r), NONE)
    _hang(s, end_of(s, r), start_of(s, r))
    s.timings[start_of(s, r)].right = end_of(s, r)


def add_to_tree(s: Plan, n: int) -> None:
    """Add an event that has just been linked into its route."""
    node = s.nodes[n]
    if s.timings[node.prev].right == NONE:
        _hang(s, n, node.prev)
        s.timings[node.prev].right = n
    else:
        _hang(s, n, node.next)
        s.timings[node.next].left = n
    root = start_of(s, node.route)
    while s.timings[n].parent != root and _priority(n) > _priority(s.timings[n].parent):
        _rotate_up(s, n)


def remove_from_tree(s: Plan, n: int) -> None:
    """Rotate an event down until it has at most one child, which takes its place."""
    timing = s.timings[n]
    mark_path_dirty(s, n)
    while timing.left != NONE and timing.right != NONE:
        child = timing.left if _priority(timing.left) > _priority(timing.right) else timing.right
        mark_path_dirty(s, child)
        _rotate_up(s, child)
    _replace_child(s, timing.parent, n, timing.right if timing.left == NONE else timing.left)


def _subtree(s: Plan, n: int) -> DurationSegment:
    return AT_ONCE if n == NONE else s.timings[n].subtree


def sum_tree(s: Plan, root: int) -> DurationSegment:
    """Work out the dirty sums, children first. Returns the times of the whole route."""
    n = root
    while n != NONE:
        timing = s.timings[n]
        if timing.left != NONE and s.timings[timing.left].dirty:
            n = timing.left
        elif timing.right != NONE and s.timings[timing.right].dirty:
            n = timing.right
        else:
            if timing.dirty:
                timing.subtree = merge(merge(_subtree(s, timing.left), timing.own), _subtree(s, timing.right))
                timing.dirty = False
            n = timing.parent
    return s.timings[root].subtree


def around(s: Plan, n: int) -> tuple[DurationSegment, DurationSegment]:
    """The times of all sections before the one that ends with an event, and of all sections after it."""
    timing = s.timings[n]
    before, after = _subtree(s, timing.left), _subtree(s, timing.right)
    while timing.parent != NONE:
        above = s.timings[timing.parent]
        if above.right == n:
            before = merge(merge(_subtree(s, above.left), above.own), before)
        else:
            after = merge(after, merge(above.own, _subtree(s, above.right)))
        n, timing = timing.parent, above
    return before, after
