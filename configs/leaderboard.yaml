name: leaderboard
title: Selectors of exactly k columns, on generated and public matrices
seed: 0

# optimal is left out: at these sizes it spends its whole time budget and returns auto's columns or better.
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
    full: {trials: 5}

  public:
    matrices: [{dataset: [colon, lung_small, orl, sonar]}]
    methods: *methods
    grid: *ranks
    metrics: *errors
    timed: true
    trials: 3
    full:
      matrices: [{dataset: [colon, lung_small, orl, sonar, coil20, basehock]}]

  # The matrices of Boutsidis, Mahoney and Drineas, with their smallest sizes and their grid of c.
  spectral:
    matrices: [{generator: [logdist, scalerandom, gks, kahan], n: 100}]
    methods:
      - {method: auto, norm: spectral}
      - {method: &four [pivoted-qr, qrxp, high-rrqr, low-rrqr]}
      - {method: two-stage, second: *four, repeats: 40, norm: spectral, c: [40, 50, 70, 90, 100]}
    grid: {k: [10, 20, 30]}
    metrics: [spectral_ratio]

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
    experiment: [generated, public]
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
  spectral:
    title: "The spectral ratio at n = 100: our search, and the algorithms of boutsidis09 (two-stage at its best c and second stage)"
    experiment: spectral
    y: spectral_ratio
    rows: [matrix, k]
    values:
      auto: {where: {method: auto}}
      two-stage: {where: {method: two-stage}, over: {c: min, second: min}}
      pivoted-qr: {where: {method: pivoted-qr}}
      qrxp: {where: {method: qrxp}}
      high-rrqr: {where: {method: high-rrqr}}
      low-rrqr: {where: {method: low-rrqr}}
