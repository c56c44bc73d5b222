citation: >-
  S. Paul, M. Magdon-Ismail and P. Drineas, Column selection via adaptive sampling, NIPS 2015.

# The paper prints no numbers but its axes. Orderings are judged on the mean over the five rounds.
claims:
  - &ordering
    id: Nopt-beats-LVG
    source: Figure 2
    says: ADP-Nopt is at least as good as ADP-LVG.
    experiment: [synthetic, genotypes, documents]
    y: rank_k_frobenius_ratio
    where: {method: ADP-Nopt}
    versus: {where: {method: ADP-LVG}}
    over: {rounds: mean}
    keys: matrix
    at_most: 1
  - <<: *ordering
    id: LVG-beats-AE
    says: ADP-LVG is at least as good as ADP-AE.
    where: {method: ADP-LVG}
    versus: {where: {method: ADP-AE}}
  - <<: *ordering
    id: rounds-help
    says: The error falls with the rounds.
    where: {rounds: 5}
    versus: {where: {rounds: 1}}
    over: {}
    keys: [matrix, method]
  - <<: *ordering
    id: faster-with-decay
    says: The error comes nearer to 1 where the spectrum decays faster.
    experiment: synthetic
    where: {matrix: exponential, rounds: 5}
    versus: {where: {matrix: power-law}}
    over: {}
    keys: method
  - <<: *ordering
    id: rank10-Nopt-beats-LVG
    source: Figure at k = 10
    says: The ordering at k = 10 is that at k = 5.
    experiment: rank10
  - <<: *ordering
    id: rank10-LVG-beats-AE
    source: Figure at k = 10
    says: The ordering at k = 10 is that at k = 5.
    experiment: rank10
    where: {method: ADP-LVG}
    versus: {where: {method: ADP-AE}}
  - <<: *ordering
    id: same-start
    source: Figure with one first round
    says: From the same first round, ADP-Nopt is still the best.
    experiment: same-start
    versus: {where: {method: [ADP-LVG, ADP-AE]}}
    keys: [matrix, versus]
  - <<: *ordering
    id: adaptive-beats-sequential
    source: Figure against sequential
    says: Adaptive selection gains over sequential selection, by up to 1%.
    experiment: [documents, sequential]
    where: {method: ADP-Nopt, rounds: [2, 3, 4, 5]}
    versus: {where: {method: SEQ-Nopt}}
    at_least: 0.99

  - &range
    id: range-synthetic1
    source: Axis ranges
    says: Every curve lies within the figure's axis.
    kind: bound
    experiment: synthetic
    y: rank_k_frobenius_ratio
    where: {matrix: power-law}
    over: {rounds: max}
    keys: [matrix, method]
    at_most: 1.04
  - {<<: *range, id: range-synthetic2, where: {matrix: exponential}, at_most: 1.1}
  - {<<: *range, id: range-genotypes, experiment: genotypes, where: {}, at_most: 1.06}
  - {<<: *range, id: range-rank10, experiment: rank10, where: {}, at_most: 1.06}
  - {<<: *range, id: range-documents, experiment: documents, where: {}, at_most: 1.15}
  - {<<: *range, id: range-same-start, experiment: same-start, where: {}, at_most: 1.2}
  - {<<: *range, id: range-sequential, experiment: sequential, where: {}, at_most: 1.02}

  - id: theorem1
    source: Theorem 1
    says: The mean squared error of ADP-Nopt is within the bound, with ε = 2k/c.
    kind: bound
    experiment: synthetic
    y: adaptive_error
    where: {method: ADP-Nopt}
    versus: {y: adaptive_bound}
    keys: [matrix, rounds]
    at_most: 1
