/** A possible pair: the places of its bill and its payment in their lists, and what it is worth. */
export interface Edge {
  row: number;
  column: number;
  weight: number;
}

/**
 * For each edge, how much less the best chain through it is worth than the best of all. A chain
 * pairs bills and payments in order of date, each at most once.
 */
export function regretsOf(edges: Edge[]): number[] {
  const lastColumn = edges.reduce((last, { column }) => Math.max(last, column), 0);
  const before = bestChains(edges, lastColumn);
  const after = bestChains(
    edges.map(({ row, column, weight }) => ({ row: -row, column: lastColumn - column, weight })),
    lastColumn,
  );
  const through = edges.map(({ weight }, at) => (before[at] ?? 0) + (after[at] ?? 0) - weight);
  const best = through.reduce((most, worth) => Math.max(most, worth), 0);
  return through.map((worth) => best - worth);
}

/** The worth of the best chain that ends with each edge, by a Fenwick tree of maxima. */
function bestChains(edges: Edge[], lastColumn: number): number[] {
  const tree = new Array<number>(lastColumn + 2).fill(0);
  const worths = new Array<number>(edges.length);
  // Within a row the columns fall, so that no edge builds on another of its own row.
  const ordered = [...edges.entries()].sort(([, a], [, b]) => a.row - b.row || b.column - a.column);
  for (const [at, { column, weight }] of ordered) {
    let best = 0;
    for (let node = column; node > 0; node -= node & -node) best = Math.max(best, tree[node] ?? 0);
    worths[at] = best + weight;
    for (let node = column + 1; node < tree.length; node += node & -node)
      tree[node] = Math.max(tree[node] ?? 0, best + weight);
  }
  return worths;
}
