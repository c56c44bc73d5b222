name: luan19
title: Low-rank approximation at sub-linear cost
seed: 0

experiments:
  ranks:
    task: describe
    matrices: [{generator: [baart, foxgood, gravity, laplace, shaw, wing], n: 1000}]
    metrics: [numerical_rank]

  # Table 5.1: the numerical rank, and two below and above it.
  table:
    task: lowrank
    matrices:
      - {generator: baart, n: 1000, grid: {k: [4, 6, 8]}}
      - {generator: foxgood, n: 1000, grid: {k: [8, 10, 12]}}
      - {generator: [gravity, laplace], n: 1000, grid: {k: [23, 25, 27]}}
      - {generator: shaw, n: 1000, grid: {k: [10, 12, 14]}}
      - {generator: wing, n: 1000, grid: {k: [2, 4, 6]}}
      # The paper states neither size nor perturbation. These were fixed before the first run, and not tuned.
      - {generator: factor-gaussian, n: 1000, rank: 25, perturbation: 1e-10, grid: {k: 25}}
      - {generator: factor-gaussian, n: 1000, rank: 50, perturbation: 1e-10, grid: {k: 50}}
      - {generator: factor-gaussian, n: 1000, rank: 75, perturbation: 1e-10, grid: {k: 75}}
    methods: [structured, gaussian]
    metrics: [relative_error, leverage_error]
    trials: 100

  # Theorem 4.3: uniform scores do as well as exact ones when the right factor is Gaussian.
  uniform-scores:
    task: cur
    matrices: [{generator: factor-gaussian, n: 1000, rank: 10, side: [two-sided, right, left], perturbation: 1e-6}]
    methods: [{method: cur, scores: [exact, uniform]}]
    grid: {k: 10, c: [20, 40, 80, 160]}
    metrics: [frobenius_ratio, share_read]
    redraw: true
    trials: 8
    full: {trials: 100}

  # Appendix A: one nonzero entry defeats every method that reads few.
  delta:
    task: cur
    matrices: [{generator: delta, n: 500}]
    methods:
      - {method: cur, scores: [exact, uniform]}
      - {method: cur, scores: uniform, preprocess: [gaussian, sparse]}
    grid: {k: 1, c: [5, 20, 80]}
    metrics: [relative_error, share_read]
    redraw: true
    trials: 30
    full: {trials: 300}

figures:
  table51: &table
    title: "Table 5.1: mean relative spectral error of the range finder"
    experiment: table
    x: k
    y: relative_error
    columns: matrix
    yscale: log
    xlabel: rank r
    ylabel: relative error
  table51-leverage:
    <<: *table
    title: "Table 5.1: mean largest change in a sampling probability"
    y: leverage_error
    ylabel: leverage error
  theorem43:
    title: "Theorem 4.3: CUR of perturbed factor-Gaussian matrices (n = 1000, rank 10, r = 2c rows)"
    experiment: uniform-scores
    x: c
    y: [frobenius_ratio, share_read]
    stat: median
    series: scores
    rows: metric
    columns: side
    xscale: log
    yscale: log
    ylabel: [median Frobenius ratio, share of entries read]
  delta:
    title: CUR of a δ-matrix (n = 500); the three variants that read every entry coincide
    experiment: delta
    x: c
    y: [relative_error, share_read]
    series: [scores, preprocess]
    columns: metric
    xscale: log
    ylabel: [mean relative error, share of entries read]

tables:
  table51:
    title: "Table 5.1: means of 100 runs, with the stand-in for the paper's multiplier and with a Gaussian one"
    experiment: table
    rows: [matrix, k]
    digits: 3
    values:
      paper's error: {claim: error, show: published}
      stand-in's error: {claim: error}
      Gaussian error: {y: relative_error, where: {method: gaussian}}
      error verdict: {claim: error, show: verdict}
      paper's leverage: {claim: leverage, show: published}
      stand-in's leverage: {claim: leverage}
      Gaussian leverage: {y: leverage_error, where: {method: gaussian}}
      leverage verdict: {claim: leverage, show: verdict}
  table51-spread:
    title: "Table 5.1: standard deviations over the runs, with the stand-in"
    experiment: table
    where: {method: structured}
    stat: std
    rows: [matrix, k]
    digits: 3
    values:
      paper's error: {claim: error-std, show: published}
      our error: {y: relative_error}
      paper's leverage: {claim: leverage-std, show: published}
      our leverage: {y: leverage_error}
