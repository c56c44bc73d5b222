name: paul15
title: Column selection by adaptive sampling
seed: 0

# A data set that is absent is reported and left out. hgdp and techtc300 are the paper's own data;
# hgdp-subset, hapmap3 and techtc100 are stand-ins, and every figure names what it was drawn from.
experiments:
  synthetic:
    matrices:
      - {generator: [power-law, exponential], m: 1000, n: 10000}
    methods: &adaptive [ADP-AE, ADP-LVG, ADP-Nopt]
    grid: &rounds {k: 5, c: 10, rounds: [1, 2, 3, 4, 5]}
    metrics: [rank_k_frobenius_ratio, adaptive_error, adaptive_bound]
    trials: 5
    full: {trials: 40}  # the paper's five repeats cannot order ADP-AE and ADP-LVG

  genotypes:
    matrices: &genotypes [{dataset: [hgdp, hgdp-subset, hapmap3]}]
    methods: *adaptive
    grid: *rounds
    metrics: &error [rank_k_frobenius_ratio]
    trials: 1
    full: {trials: 5}

  documents:
    matrices: &documents [{dataset: [techtc300, techtc100]}]
    methods: *adaptive
    grid: *rounds
    metrics: *error
    trials: 1
    full: {trials: 5}

  rank10:
    matrices: *genotypes
    methods: *adaptive
    grid: {<<: *rounds, k: 10, c: 20}
    metrics: *error
    trials: 1
    full: {trials: 5}

  # All three methods go on from the same columns, those of near-optimal selection.
  same-start:
    matrices: *documents
    methods: [{method: [ADP-AE, ADP-LVG, ADP-Nopt], first: near-optimal}]
    grid: *rounds
    metrics: *error
    trials: 1
    full: {trials: 5}

  # As many columns as 1 to 5 rounds take, chosen at once.
  sequential:
    matrices: *documents
    methods: [SEQ-Nopt]
    grid: *rounds
    metrics: *error
    trials: 1
    full: {trials: 5}

  spectra:
    task: describe
    matrices:
      - {dataset: [hgdp, hgdp-subset, hapmap3, techtc300, techtc100]}
      - {generator: [power-law, exponential], m: 1000, n: 10000}
    grid: {k: [1, 2, 3, 4, 5, 7, 10, 15, 20, 25]}
    metrics: [relative_singular_value]

figures:
  figure1:
    title: "Figure 1: the leading singular values"
    experiment: spectra
    x: k
    y: relative_singular_value
    series: matrix
    ylabel: k-th singular value over the first
  figure2: &rounds-figure
    title: "Figure 2: the rank-5 error after each round of 10 columns"
    experiment: [genotypes, documents, synthetic]
    x: rounds
    y: rank_k_frobenius_ratio
    columns: matrix
    ylabel: rank-k Frobenius ratio
  rank10:
    <<: *rounds-figure
    title: The rank-10 error after each round of 20 columns
    experiment: rank10
  same-start:
    <<: *rounds-figure
    title: The same first round for all three methods
    experiment: same-start
  sequential:
    <<: *rounds-figure
    title: Adaptive against sequential near-optimal selection
    experiment: [documents, sequential]
    where: {method: [ADP-Nopt, SEQ-Nopt]}
