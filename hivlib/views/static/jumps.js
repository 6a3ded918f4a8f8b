// The times at which a rate jumps or turns a corner. The method is that of maths/runs/jumps.py.

import { upTo } from "./matrix.js";

const SCAN = 2003; // parts in a first look at a run: a prime, so that no cycle keeps in step
const PRECISION = 1e-14; // of a jump's time, as a share of the run
export const MOST_JUMPS = 5000; // more would make a slider stick
export const MARGIN = 1e-12; // rates are read at least this share of the run away from a jump

// Gives the times in order, or null if there are too many.
export function jumpTimes(model, p) {
  const { end, switches } = model.spec;
  if (!switches) return [];
  const values = new Float64Array(switches);
  const ascending = (a, b) => a - b;
  let grid = upTo(SCAN + 1).map((i) => end * (i / SCAN));
  const jumps = [];
  for (let k = 0; k < switches; k++) {
    const read = (t) => model.switches(t, [], p, values)[k] || 0;
    const found = changesIn(read, grid, PRECISION * end);
    if (found.length > MOST_JUMPS) return null;
    // Later switches are also read on both sides of these changes.
    grid = [...grid, ...found.flat()].sort(ascending);
    jumps.push(...found.map(([before]) => before));
  }
  const apart = 2 * MARGIN * end;
  return jumps.sort(ascending).filter((t, i) => t - (jumps[i - 1] ?? 0) > apart && t < end - apart);
}

// The times just before and just after each change in a switch's value, by bisection.
function changesIn(read, grid, precision) {
  const found = [];
  function search(before, first, after, last) {
    if (first === last || found.length > MOST_JUMPS) return;
    if (after - before <= precision) {
      found.push([before, after]);
      return;
    }
    const middle = (before + after) / 2;
    const value = read(middle);
    search(before, first, middle, value);
    search(middle, value, after, last);
  }
  const values = grid.map(read);
  for (let i = 1; i < grid.length; i++) search(grid[i - 1], values[i - 1], grid[i], values[i]);
  return found;
}
