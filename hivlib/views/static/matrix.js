// Small dense matrices, stored row by row in one array.

// LU factors, in place. Rows are never swapped, so exact zeros (nobody infected) stay exact.
// A large model's rows are mostly zeros at both ends, so each row's span is noted, to skip them.
export function factorise(A, n) {
  const spans = [];
  for (let i = 0; i < n; i++) {
    const row = i * n;
    let first = 0;
    while (first < i && A[row + first] === 0) first++;
    for (let k = first; k < i; k++) {
      if (A[row + k] === 0) continue;
      A[row + k] /= A[k * n + k];
      const m = A[row + k];
      const { last } = spans[k];
      for (let j = k + 1; j <= last; j++) A[row + j] -= m * A[k * n + j];
    }
    let last = n - 1;
    while (last > i && A[row + last] === 0) last--;
    spans.push({ first, last });
  }
  return { LU: A, spans };
}

// Overwrites b with the solution of Ax = b.
export function backSolve({ LU, spans }, n, b) {
  for (let i = 1; i < n; i++) {
    let rest = b[i];
    for (let j = spans[i].first; j < i; j++) rest -= LU[i * n + j] * b[j];
    b[i] = rest;
  }
  for (let i = n - 1; i >= 0; i--) {
    const { last } = spans[i];
    let rest = b[i];
    for (let j = i + 1; j <= last; j++) rest -= LU[i * n + j] * b[j];
    b[i] = rest / LU[i * n + i];
  }
  return b;
}

export const upTo = (n) => Array.from({ length: n }, (_, i) => i);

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
