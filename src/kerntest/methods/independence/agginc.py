"""HSICAggInc, of Schrab et al. (2022)."""

from kerntest.arrays import Array, Rows
from kerntest.estimators.pairs import HsicPairs, halves
from kerntest.kernels.bandwidths import pooled_head
from kerntest.methods._aggregated import Collection, IncompleteMethod
from kerntest.methods.independence._hsic import HsicMethod


class HsicAggInc(IncompleteMethod, HsicMethod):
    """Aggregate incomplete HSIC estimates. The level is exact: a sign swaps two rows of y."""

    fewest_rows = 4

    def scale_rows(self, rows: Rows) -> Array:
        return pooled_head(*halves(rows))

    def effective_rows(self, count: int) -> float:
        return self.pairs_in_design(count // 2) / count

    def pair_function(self, x: Rows, y: Rows, collection: Collection) -> HsicPairs:
        return HsicPairs(x, y, *collection.bandwidths)

    def rows_used(self, x: Rows, y: Rows) -> int:
        return len(x) // 2 * 2
