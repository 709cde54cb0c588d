"""The checker's view of floors whose places have names: walkways and tables of distances."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence

from bpc.checker.walker import Walker, same_point
from bpc.plans.result import Batch
from instances.errors import shown
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.walkways import Node, Walkways
from instances.location import Place
from instances.values import to_ticks


class _NodeWalker(Walker[str]):
    def __init__(self, floor: Walkways | DistanceTable, nodes: Mapping[str, Node]) -> None:
        super().__init__(floor)
        self._nodes = nodes

    @abstractmethod
    def _joins(self, a: str, b: str) -> bool: ...

    def passes(self, start: str, spot: str, end: str) -> bool:
        return spot in (start, end)

    def _step_fault(self, a: str, b: str) -> str | None:
        if self._joins(a, b):
            return None
        way = "against a one-way walkway" if self._joins(b, a) else "where there is no direct way"
        return f"the path goes from node {shown(a)} to node {shown(b)}, {way}"

    def _form_faults(self, batch: Batch) -> Iterator[str]:
        if not batch.nodes:
            yield "it lists no nodes, which a tour on this layout needs"
        elif unknown := [name for name in batch.nodes if name not in self._nodes]:
            yield f"the layout has no node {shown(unknown[0])}"
        elif any(pick.node is None for pick in batch.picks):
            yield "one of its picks names no node"
        else:
            yield from self._point_faults(batch)

    def _point_faults(self, batch: Batch) -> Iterator[str]:
        nodes = [self._nodes[name] for name in batch.nodes]
        if nodes[0].x is None:
            if batch.path:
                yield "its path has points, but the layout has no coordinates"
        elif len(batch.path) != len(nodes):
            yield f"its path has {len(batch.path)} points for {len(nodes)} nodes, not one for each"
        else:
            for (x, y), node in zip(batch.path, nodes, strict=True):
                if not same_point((x, y), (node.x, node.y)):
                    yield (
                        f"its path has node {shown(node.name)} at ({x}, {y}), "
                        f"not at ({node.x}, {node.y})"
                    )
                    return

    def _path(self, batch: Batch) -> Sequence[str]:
        return batch.nodes

    def _at(self, place: Place) -> str:
        return str(place[0])

    def _shown(self, spot: str) -> str:
        return f"node {shown(spot)}"


class WalkwayWalker(_NodeWalker):
    def __init__(self, floor: Walkways) -> None:
        super().__init__(floor, floor.node_named)
        self._shortest: dict[tuple[str, str], float] = {}
        for start, end, length, one_way in floor.walkways:
            for step in [(start, end)] if one_way else [(start, end), (end, start)]:
                if length <= self._shortest.get(step, length):
                    self._shortest[step] = length

    def _joins(self, a: str, b: str) -> bool:
        return (a, b) in self._shortest

    def length(self, a: str, b: str) -> int:
        return to_ticks(self._shortest[a, b])


class TableWalker(_NodeWalker):
    def __init__(self, table: DistanceTable) -> None:
        super().__init__(table, {name: Node(name) for name in table.names})
        self._table = table

    def _joins(self, a: str, b: str) -> bool:
        return self.length(a, b) != NO_WAY

    def length(self, a: str, b: str) -> int:
        return int(self._table.ticks[self._table.index_of[a], self._table.index_of[b]])
