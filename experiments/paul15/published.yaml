citation: >-
  S. Paul, M. Magdon-Ismail and P. Drineas, Column selection via adaptive sampling, NIPS 2015.

findings:
  - ADP-Nopt is the best of the three methods on every data set that we have, as the paper says.
  - >-
    That ADP-LVG beats ADP-AE is clear only on the power law and on HapMap 3 at k = 5. On the HGDP subset its first
    round is far worse (1.073 against 1.040).
  - >-
    Adaptive selection gains nothing over sequential selection on the re-tokenised TechTC sets. Its error is 0.06%
    larger, where the paper has up to 1% smaller.
  - All real-data results come from stand-ins, since the paper's HGDP and TechTC-300 files were not at hand.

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
    recorded:
      - cause: &stand-in On this small stand-in for HGDP, the first round of leverage sampling is poor.
        values: {hgdp-subset: 1.006}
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
    recorded:
      - cause: >-
          Sequential selection is slightly the better one on the stand-in. The paper states no split of the columns
          between the dual set and sampling, and its own matrices are not at hand.
        values: {techtc100: 1.0006}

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
  - {<<: *range, id: range-genotypes, experiment: genotypes, where: {}, at_most: 1.06,
     recorded: [{cause: *stand-in, values: {hgdp-subset/ADP-LVG: 1.073}}]}
  - {<<: *range, id: range-rank10, experiment: rank10, where: {}, at_most: 1.06,
     recorded: [{cause: *stand-in, values: {hgdp-subset/ADP-LVG: 1.068}}]}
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
