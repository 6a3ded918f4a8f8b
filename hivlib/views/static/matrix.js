// Small matrices, stored row by row in one array.

export const upTo = (n) => new Array(n).fill(0).map((_, i) => i);

// Solves Ax = b by elimination, and visits only the entries that can be other than zero.
// Rows are never swapped, so exact zeros (nobody infected) stay exact. The last state goes first:
// the full rows, of those who catch the infection, are usually at the top, so few zeros fill up.
export class Elimination {
  // `places` lists those entries of A, each as i * n + j.
  constructor(n, places) {
    const used = new Set(places);
    this.n = n;
    this.A = new Float64Array(n * n);
    this.pivots = [];
    for (const k of upTo(n).reverse()) {
      const above = upTo(k).filter((i) => used.has(i * n + k));
      const left = upTo(k).filter((j) => used.has(k * n + j));
      used.add(k * n + k);
      for (const i of above) for (const j of left) used.add(i * n + j);
      this.pivots.push({ k, above, left });
    }
    this.places = Int32Array.from(used); // all must be set before each factorisation
    // The entries above and below the diagonal, as row, column, row, ..., in their order of use.
    const upper = this.pivots.map(({ k, above }) => above.map((i) => [i, k]));
    const lower = this.pivots.map(({ k, left }) => left.map((j) => [k, j])).reverse();
    this.upper = Int32Array.from(upper.flat(2));
    this.lower = Int32Array.from(lower.flat(2));
  }

  // Overwrites A with its factors: the pivots on the diagonal, and a triangle on each side.
  factorise() {
    const { n, A } = this;
    for (const { k, above, left } of this.pivots) {
      const pivot = A[k * n + k];
      for (const i of above) {
        A[i * n + k] /= pivot;
        for (const j of left) A[i * n + j] -= A[i * n + k] * A[k * n + j];
      }
      for (const j of left) A[k * n + j] /= pivot;
    }
  }

  // Overwrites b with x.
  solve(b) {
    const { n, A } = this;
    this.substitute(b, this.upper);
    for (let k = 0; k < n; k++) b[k] /= A[k * n + k];
    this.substitute(b, this.lower);
    return b;
  }

  substitute(b, triangle) {
    const { n, A } = this;
    for (let entry = 0; entry < triangle.length; entry += 2) {
      const i = triangle[entry];
      const j = triangle[entry + 1];
      b[i] -= A[i * n + j] * b[j];
    }
  }
}

// All eigenvalues, as [real, imaginary]. Splitting the matrix into groups of states that reach
// one another first keeps the repeated eigenvalues of a chain of stages exact.
export function eigenvalues(A, n) {
  const all = upTo(n);
  const reach = all.map((i) => all.map((j) => i === j || A[i * n + j] !== 0));
  for (const k of all)
    for (const i of all) if (reach[i][k]) for (const j of all) reach[i][j] ||= reach[k][j];
  return all.flatMap((i) => {
    const group = all.filter((j) => reach[i][j] && reach[j][i]);
    return group[0] === i ? shiftedQR(group.map((r) => group.map((c) => [A[r * n + c], 0]))) : [];
  });
}

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const plus = ([a, b], [c, d], sign = 1) => [a + sign * c, b + sign * d];
const conjugate = ([a, b]) => [a, -b];
export const modulus = ([a, b]) => Math.hypot(a, b);

// The QR algorithm in complex numbers, with Wilkinson's shift.
function shiftedQR(H) {
  const found = [];
  for (let n = H.length, tries = 0; n > 0; tries++) {
    const last = H[n - 1],
      d = last[n - 1];
    const size = Math.max(...upTo(n).map((i) => modulus(H[i][i])));
    if (tries > 200) return H.map(() => [NaN, NaN]);
    if (upTo(n - 1).every((j) => modulus(last[j]) <= 1e-14 * size)) {
      found.push(d);
      n--;
      tries = 0;
      continue;
    }
    const half = times(plus(H[n - 2][n - 2], d, -1), [0.5, 0]);
    const square = plus(times(half, half), times(H[n - 2][n - 1], last[n - 2]));
    const angle = Math.atan2(square[1], square[0]) / 2;
    const root = times([Math.sqrt(modulus(square)), 0], [Math.cos(angle), Math.sin(angle)]);
    const [u, v] = [plus(half, root), plus(half, root, -1)];
    let shift = plus(d, modulus(u) < modulus(v) ? u : v);
    // A pure loop of infection is left unchanged by its own shift, so jolt it now and then.
    if (tries % 10 === 9)
      shift = plus(shift, times([Math.max(...last.slice(0, n).map(modulus)), 0], [0.6, 0.5]));
    const rotations = [];
    for (let i = 0; i < n; i++) H[i][i] = plus(H[i][i], shift, -1);
    for (let j = 0; j < n; j++)
      for (let i = j + 1; i < n; i++) {
        if (modulus(H[i][j]) === 0) continue;
        const scale = [1 / Math.hypot(...H[j][j], ...H[i][j]), 0];
        const c = times(H[j][j], scale),
          s = times(H[i][j], scale);
        for (let k = j; k < n; k++)
          [H[j][k], H[i][k]] = rotate(H[j][k], H[i][k], conjugate(c), conjugate(s));
        rotations.push([i, j, c, s]);
      }
    for (const [i, j, c, s] of rotations)
      for (let k = 0; k < n; k++) [H[k][j], H[k][i]] = rotate(H[k][j], H[k][i], c, s);
    for (let i = 0; i < n; i++) H[i][i] = plus(H[i][i], shift);
  }
  return found;
}

function rotate(x, y, c, s) {
  return [plus(times(c, x), times(s, y)), plus(times(conjugate(c), y), times(conjugate(s), x), -1)];
}
