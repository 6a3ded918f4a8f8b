// One step of a model's equations.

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

// `slopeAt(t, y, out)` and `jacobianAt(t, y, out)` give the equations, and `elimination` is
// planned for that Jacobian.
// The arrays are made once, since a slider's move takes thousands of steps.
export class Rodas {
  constructor(elimination, slopeAt, jacobianAt) {
    const { n } = elimination;
    Object.assign(this, { n, elimination, slopeAt, jacobianAt });
    this.stages = STAGE_TIME.map(() => new Float64Array(n));
    this.next = new Float64Array(n); // the states after a step
    this.error = this.stages.at(-1); // and the error in each
    this.slope = new Float64Array(n);
    this.drift = new Float64Array(n);
    this.carried = new Float64Array(n);
    this.jacobian = new Float64Array(n * n);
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

  // Fills `next` and `error`, after begin().
  step(t, y, h) {
    const { n, stages, next, slope, drift, carried, elimination } = this;
    this.factorise(t, y, h);
    for (let i = 0; i < n; i++) stages[0][i] = slope[i] + h * STAGE_DRIFT[0] * drift[i];
    elimination.solve(stages[0]);
    for (let s = 1; s < stages.length; s++) {
      this.combine(s, y, h);
      const stage = this.slopeAt(t + STAGE_TIME[s] * h, next, stages[s].fill(0));
      for (let i = 0; i < n; i++) stage[i] += carried[i];
      elimination.solve(stage);
    }
    for (let i = 0; i < n; i++) next[i] += this.error[i];
  }

  // From the stages before stage s: the states at which it reads the slope, and what it adds to it.
  combine(s, y, h) {
    const { n, stages, next, drift, carried } = this;
    const a = STAGE_A[s];
    const c = STAGE_C[s];
    const drifting = h * STAGE_DRIFT[s];
    for (let i = 0; i < n; i++) {
      let state = y[i];
      let sum = 0;
      for (let r = 0; r < s; r++) {
        const earlier = stages[r][i];
        state += a[r] * earlier;
        sum += c[r] * earlier;
      }
      next[i] = state;
      carried[i] = sum / h + drifting * drift[i];
    }
  }

  // Every stage of a step solves with the same matrix: 1 / (γh) on the diagonal, less the Jacobian.
  factorise(t, y, h) {
    const { n, jacobian, elimination } = this;
    const { A, places } = elimination;
    this.jacobianAt(t, y, jacobian);
    for (let k = 0; k < places.length; k++) {
      const entry = jacobian[places[k]];
      A[places[k]] = Number.isFinite(entry) ? -entry : 0;
    }
    for (let i = 0; i < n; i++) A[i * n + i] += 1 / (GAMMA * h);
    elimination.factorise();
  }
}
