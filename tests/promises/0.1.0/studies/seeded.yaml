# Every task, generator, method, alias, metric and named value of an option, on matrices without ties.
seed: 2024
experiments:
  generators:
    matrices:
      - {generator: [baart, shaw, gravity, wing, foxgood, laplace, i_laplace, gks, kahan], n: 12}
      - {generator: [gks, kahan], n: 12, tilt: 0.01, jitter: 0.01}
      - {generator: [ga, t3, t1], m: 8, n: 12, samples: [columns, rows]}
      - {generator: [logdist, scalerandom, power-law, exponential], m: 8, n: 12, draw: [0, 1]}
      - {generator: factor-gaussian, m: 8, n: 12, rank: 4, side: [left, right, two-sided], perturbation: 0.01}
      - {generator: delta, m: 2, n: 4}
    methods: [uniform]
    grid: {k: 2, c: 2}
    metrics: [frobenius_error, captured]
    trials: 3
  searches:
    matrices: &wide [{generator: t3, m: 14, n: 24}]
    methods: [auto, swap, optimal]
    grid: {k: [2, 4]}
    metrics: [frobenius_ratio]
    redraw: true
    trials: 3
  selectors:
    matrices: *wide
    methods:
      - method: [top-leverage, deim, qdeim, Q-DEIM, arp, volume, osinsky, greedy, pivoted-qr, cpqr, rp-qr, qrxp]
      - method: [high-rrqr, low-rrqr, strong-rrqr, pan]
      - {method: sketched-qr, power: [0, 1]}
      - {method: two-stage, c: 10, probabilities: [residual, leverage]}
      - {method: two-stage, c: 10, second: pivoted-qr, repeats: 3, norm: [frobenius, spectral]}
    grid: {k: 3}
    metrics: [frobenius_ratio, spectral_ratio, spectral_error, spectral_bound, frobenius_bound]
    redraw: true
    trials: 3
  samplers:
    matrices: *wide
    methods:
      - method: [uniform, U, leverage, L, sqrt-leverage, sqL, optimized, Opt, mixed, LU, norm]
      - method: [near-optimal, dual-set-frobenius, dual-spectral]
    grid: {k: 3, c: [null, 8]}
    metrics: &sampled [frobenius_ratio, rank_k_spectral_ratio, rank_k_frobenius_ratio, distinct_columns]
    trials: 2
  barriers:
    matrices: *wide
    methods: [{method: [dual-set, dual-set-frobenius], rule: [lowest, margin, next, norm]}]
    grid: {k: 3, c: 8}
    metrics: *sampled
  scores:
    matrices: *wide
    methods: [{method: optimized, gamma: [1, 1.5, .inf]}, {method: mixed, weight: 0.2}]
    grid: {k: 3, c: 8}
    metrics: [spectral_ratio, c_s, q_s, sampling_bound, sampling_bound_probability]
    trials: 2
  rounds:
    matrices: *wide
    methods:
      - method: [adaptive, ADP-AE, ADP-LVG, ADP-Nopt, SEQ-Nopt]
      - {method: adaptive, base: leverage, first: norm, residual: [truncated, full], at_once: [false, true]}
    grid: {k: 2, c: 5}
    metrics: [frobenius_ratio, adaptive_error, adaptive_bound]
    trials: 2
  regress:
    task: regress
    matrices: &tall [{generator: t3, m: 200, n: 5, samples: rows}]
    methods:
      - method: [L, sqL, Opt, LU, U, srht, sparse-embedding, countsketch, exact, normal-equations]
      - {method: [leverage, sqrt-leverage], scores: [exact, approximate], sampling: [exactly, expected]}
      - {method: [optimized, mixed], sampling: expected}
      - {method: leverage, scale: printed}
      - {method: uniform, replace: true}
    grid: {c: 50}
    metrics: [residual_ratio, excess, coefficient_excess, condition_excess]
    trials: 2
  runs:
    task: regress
    matrices: *tall
    methods: [leverage]
    grid: {c: 50, noise: 1, runs: 4, repeats: [1, 2]}
    metrics: [variance, half_log_variance, squared_bias, coherence, uniform_sample_size, lemma_defect]
  cur:
    task: cur
    matrices: &square [{generator: power-law, m: 40, n: 48, exponent: 1}]
    methods:
      - {method: cur, scores: [exact, approximate, uniform], sampling: [exactly, expected]}
      - {method: cur, r: 20, nucleus: [simple, optimal]}
      - {method: cur, scores: uniform, preprocess: [gaussian, sparse]}
    grid: {k: 3, c: 12}
    metrics: [relative_error, spectral_ratio, frobenius_ratio, share_read]
    trials: 2
  lowrank:
    task: lowrank
    matrices: *square
    methods: [{method: [gaussian, structured], oversample: [0, 2], power: [0, 1]}]
    grid: {k: 3}
    metrics: [relative_error, spectral_ratio, frobenius_ratio, leverage_error]
    trials: 2
  describe:
    task: describe
    matrices: *wide
    grid: {k: [1, 3]}
    metrics: [singular_value, relative_singular_value, captured, numerical_rank, coherence]
