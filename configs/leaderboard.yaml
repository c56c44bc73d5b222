name: leaderboard
title: Every selector of exactly k columns, on generated and public matrices
seed: 0

# optimal is left out: at these sizes it spends its whole time budget and returns swap's columns or better.
experiments:
  generated:
    matrices:
      - {generator: [t3, power-law, exponential], m: 300, n: 600}
      - {generator: [logdist, kahan], n: 384}
    methods: &methods
      [auto, swap, greedy, osinsky, low-rrqr, pivoted-qr, strong-rrqr, qdeim, deim, top-leverage,
       two-stage, arp, volume, rp-qr, sketched-qr, leverage, uniform]
    grid: &ranks {k: [10, 30]}
    metrics: &errors [frobenius_ratio, spectral_ratio]
    timed: true
    trials: 3
    full: {trials: 10}

  public:
    matrices: [{dataset: [colon, lung_small, orl, sonar]}]
    methods: *methods
    grid: *ranks
    metrics: *errors
    timed: true
    trials: 3
    full:
      trials: 5
      matrices: [{dataset: [colon, lung_small, orl, sonar, coil20, basehock]}]

figures:
  generated: &time
    title: Error against time on the generated matrices, k = 10
    experiment: generated
    where: {k: 10, matrix: [t3, power-law, exponential, logdist]}
    x: seconds
    y: frobenius_ratio
    stat: median
    columns: matrix
    front: true
    xscale: log
    yscale: log
    xlabel: median seconds on one thread
    ylabel: median Frobenius ratio
  public:
    <<: *time
    title: Error against time on the public matrices, k = 10
    experiment: public
    where: {k: 10}
    yscale: linear

tables:
  overall:
    title: "Leaderboard: medians over the matrices and both k"
    over: {k: median, matrix: median}
    stat: median
    rows: method
    sort: Frobenius ratio
    values:
      Frobenius ratio: {y: frobenius_ratio}
      worst: {y: frobenius_ratio, over: {k: max, matrix: max}}
      spectral ratio: {y: spectral_ratio}
      seconds: {y: seconds}
  public:
    title: Mean Frobenius ratio on the public matrices
    experiment: public
    y: frobenius_ratio
    rows: [k, method]
    columns: matrix
  generated:
    title: Mean Frobenius ratio on the generated matrices
    experiment: generated
    y: frobenius_ratio
    rows: [k, method]
    columns: matrix
