// One step of a model's equations.

import { backSolve, factorise } from "./matrix.js";

// RODAS, the fourth-order method for stiff equations in Hairer and Wanner's
// Solving Ordinary Differential Equations II. Its last stage is the error estimate.
const LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const STAGE_A = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  LAST,
  [...LAST, 1],
];
const STAGE_C = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [
    8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
    -6.058818238834054,
  ],
];
const STAGE_TIME = [0, 0.386, 0.21, 0.63, 1, 1];
const STAGE_DRIFT = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const GAMMA = 0.25;

// `slopeAt(t, y, out)` and `jacobianAt(t, y, out)` give the equations of n states.
// The arrays are made once, since a slider's move takes thousands of steps.
export class Rodas {
  constructor(n, slopeAt, jacobianAt) {
    Object.assign(this, { n, slopeAt, jacobianAt });
    this.stages = STAGE_TIME.map(() => new Float64Array(n));
    this.next = new Float64Array(n); // the states after a step
    this.error = this.stages.at(-1); // and the error in each
    this.slope = new Float64Array(n);
    this.drift = new Float64Array(n);
    this.jacobian = new Float64Array(n * n);
    this.matrix = new Float64Array(n * n);
  }

  // Finds the slope where a step begins, and says whether it has a value.
  begin(t, y) {
    return this.slopeAt(t, y, this.slope).every(Number.isFinite);
  }

  // Finds how fast that slope changes with time alone.
  findDrift(t, y, nudge) {
    const { n, drift, slope } = this;
    this.slopeAt(t + nudge, y, drift);
    for (let i = 0; i < n; i++) drift[i] = (drift[i] - slope[i]) / nudge;
  }

  // Fills `next` and `error`.
  step(t, y, h) {
    const { n, stages, next, drift, jacobian, matrix } = this;
    this.jacobianAt(t, y, jacobian);
    for (let i = 0; i < n * n; i++) matrix[i] = Number.isFinite(jacobian[i]) ? -jacobian[i] : 0;
    for (let i = 0; i < n; i++) matrix[i * n + i] += 1 / (GAMMA * h);
    const factors = factorise(matrix, n);
    for (let s = 0; s < stages.length; s++) {
      const stage = stages[s].fill(0);
      next.set(y);
      for (let r = 0; r < s; r++) addMultiple(next, STAGE_A[s][r], stages[r]);
      this.slopeAt(t + STAGE_TIME[s] * h, next, stage);
      for (let r = 0; r < s; r++) addMultiple(stage, STAGE_C[s][r] / h, stages[r]);
      addMultiple(stage, h * STAGE_DRIFT[s], drift);
      backSolve(factors, n, stage);
    }
    addMultiple(next, 1, this.error);
  }
}

function addMultiple(sum, factor, vector) {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}
