name: boutsidis09
title: The two-stage algorithm against rank-revealing QR
seed: 0

experiments:
  # Table 4's grid. Each two-stage setting is one of the paper's 1440 experiments.
  games:
    matrices:
      - &small {generator: &all [logdist, scalerandom, gks, kahan], n: 100, grid: {k: [10, 20, 30], c: [40, 50, 70, 90, 100]}}
    methods:
      - &deterministic {method: &four [pivoted-qr, qrxp, high-rrqr, low-rrqr]}
      - &two-stage {method: two-stage, second: *four, repeats: 40, norm: [spectral, frobenius]}
    metrics: [spectral_ratio, frobenius_ratio]
    full:
      matrices:
        - *small
        - {generator: *all, n: 384, grid: {k: [10, 30, 50], c: &medium [70, 100, 200, 300, 400]}}
        - {generator: *all, n: 768, grid: {k: [20, 60, 100], c: &large [120, 200, 300, 500, 700]}}

  # The settings of Figures 4 to 6 that lie beyond n = 100. The full games reuse their trials.
  figure4:
    matrices: [{generator: logdist, n: 768}]
    methods: [pivoted-qr, {<<: *two-stage, second: pivoted-qr}]
    grid: {k: 60, c: *large}
    metrics: [spectral_ratio, frobenius_ratio]
  figure5:
    matrices: [{generator: scalerandom, n: 384}]
    methods: [*deterministic, {<<: *two-stage, norm: frobenius}]
    grid: {k: 30, c: *medium}
    metrics: [spectral_ratio, frobenius_ratio]
  figure6:
    matrices:
      - {generator: gks, n: 100, grid: {c: [40, 50, 70, 90, 100]}}
      - {generator: gks, n: 768, grid: {c: *large}}
    methods: [qrxp, {<<: *two-stage, second: qrxp, norm: spectral}]
    grid: {k: 20}
    metrics: [spectral_ratio, frobenius_ratio]

  # The best of 40 is noisy, so the shape in c is read from a mean over several runs.
  figure7:
    matrices: [{generator: logdist, n: 384}]
    methods: [*deterministic, {<<: *two-stage, norm: spectral}]
    grid: {k: 10, c: [20, 30, 50, 70, 100, 150, 200, 250, 300, 400]}
    metrics: [spectral_ratio, frobenius_ratio]
    full: {trials: 5}

  spectra:
    task: describe
    matrices: [{generator: *all, n: 384}]
    grid: {k: {from: 1, to: 100}}
    metrics: [relative_singular_value, captured]

  # All columns of KAHAN and GKS have norm 1. Here random perturbations break the ties in place of our rule.
  ties:
    matrices:
      - {generator: [gks, kahan], n: 100, jitter: 1e-8, grid: {k: [10, 20, 30]}}
    methods: [pivoted-qr]
    metrics: [spectral_ratio, frobenius_ratio]
    redraw: true
    trials: 300
    full: {methods: [*deterministic]}

  # Tables 1 to 3.
  bounds:
    matrices: [{generator: *all, n: 100}]
    methods: [*deterministic, strong-rrqr, osinsky, volume, two-stage]
    grid: {k: 10}
    metrics: [spectral_ratio, frobenius_ratio, spectral_bound, frobenius_bound]
    redraw: true
    trials: 10

  # Section 5.4.4. Each trial pays for its own singular vectors.
  time:
    matrices: [{generator: logdist, n: 384}]
    methods: [*deterministic, {method: two-stage, second: *four, repeats: [1, 40]}]
    grid: {k: 30, c: 100}
    timed: true
    trials: 3

figures:
  figure1: &spectra
    title: "Figure 1: the top 100 singular values at n = 384"
    experiment: spectra
    x: k
    y: relative_singular_value
    series: matrix
    yscale: log
    ylabel: k-th singular value over the first
  figure2:
    <<: *spectra
    title: "Figure 2: the share of the squared Frobenius norm in the best rank-k approximation"
    y: captured
    yscale: linear
    ylabel: f(k)
  figure3: &game
    title: "Figure 3: KAHAN, n = 100, k = 20, spectral norm"
    experiment: games
    where: {matrix: kahan, n: 100, k: 20, norm: spectral}
    x: c
    y: spectral_ratio
    columns: second
    ylabel: spectral ratio
  figure4:
    title: "Figure 4: LOGDIST, n = 768, k = 60, with pivoted QR as the second stage"
    experiment: figure4
    x: c
    y: [spectral_ratio, frobenius_ratio]
    columns: metric
    ylabel: [spectral ratio, Frobenius ratio]
  figure5:
    <<: *game
    title: "Figure 5: SCALERANDOM, n = 384, k = 30, Frobenius norm"
    experiment: figure5
    where: {}
    y: frobenius_ratio
    ylabel: Frobenius ratio
  figure6:
    <<: *game
    title: "Figure 6: GKS, k = 20, spectral norm, with qrxp as the second stage"
    experiment: figure6
    where: {}
    columns: n
  figure7:
    <<: *game
    title: "Figure 7: LOGDIST, n = 384, k = 10, spectral norm"
    experiment: figure7
    where: {}

tables:
  table5: &games
    title: "Table 5, spectral norm: the best two-stage error over the best deterministic one (at most 1 is a win)"
    rows: [matrix, n, k]
    values:
      margin: {claim: &table5 [table5-small, table5-large]}
      paper: {claim: *table5, show: published}
      verdict: {claim: *table5, show: verdict}
  table6:
    <<: *games
    title: "Table 6, Frobenius norm: the best two-stage error over the best deterministic one (at most 1 is a win)"
    values:
      margin: {claim: &table6 [table6-small, table6-large]}
      paper: {claim: *table6, show: published}
      verdict: {claim: *table6, show: verdict}
  bounds:
    title: "Tables 1 to 3: proven bounds on the error ratio at n = 100 and k = 10, and the worst ratios measured"
    experiment: bounds
    stat: max
    over: {matrix: max}
    rows: method
    digits: 3
    values:
      guarantee: {y: spectral_ratio, show: guarantee}
      spectral bound: {y: spectral_bound}
      worst spectral: {y: spectral_ratio}
      Frobenius bound: {y: frobenius_bound}
      worst Frobenius: {y: frobenius_ratio}
  ties:
    title: The spectral ratio when random perturbations break the ties (n = 100)
    experiment: ties
    y: spectral_ratio
    rows: [matrix, k, method]
    values:
      our tie rule: {experiment: games, where: {matrix: [gks, kahan], n: 100, method: *four}}
      least: {stat: min}
      median: {stat: median}
      largest: {stat: max}
  time:
    title: "Section 5.4.4: median seconds on LOGDIST, n = 384, k = 30, c = 100"
    experiment: time
    y: seconds
    stat: median
    rows: [method, second, repeats]
    digits: 2
