citation: >-
  S. Wang, Sharpened error bounds for random sampling based l2 regression, arXiv 1403.7737.

findings:
  - >-
    Algorithm 1 as printed breaks its own theorem. It scales by 1/p where the proof needs 1/√p. On T1 at c = 3200 that
    makes ε 293 in place of 0.009, and ε grows with c.
  - >-
    With the root, ε falls as 1/c on GA and T3 (exponents −1.05 and −1.07), and εc/d is at most 1.5 where the theorem
    allows 400.
  - Lemma 1 holds in every trial of every method.
  - Theorem 3.2 holds, and is very cautious. It asks for 212,000 rows of our 2²⁰ × 2 design, where 4 meet its bound.

claims:
  - id: lemma1
    source: Lemma 1
    says: Its three statements hold in every trial of every method, to rounding.
    kind: bound
    experiment: [rate, printed, uniform]
    y: lemma_defect
    stat: max
    over: {c: max, scale: max, scores: max}
    keys: [matrix, n, method]
    at_most: 1e-8

  # The theorem asks for c ≥ 400 d/ε, so c = 3200 and d = 20 give ε = 2.5.
  - &theorem31
    id: theorem31-residual
    source: Theorem 3.1
    says: With probability 0.8 the squared residual is within 1 + ε of the least.
    kind: bound
    experiment: rate
    y: excess
    stat: quantile
    quantile: 0.8
    where: {method: leverage, c: 3200}
    keys: [matrix, scores]
    at_most: 2.5
  - <<: *theorem31
    id: theorem31-coefficients
    says: With that probability, the coefficients are within the same ε.
    y: coefficient_excess
  - <<: *theorem31
    id: theorem31-condition
    says: The same, in the form with κ and γ.
    y: condition_excess
  - <<: *theorem31
    id: theorem31-as-printed
    says: The same for Algorithm 1 as printed, with the scale 1/p.
    experiment: printed
    where: {scale: printed, c: 3200}
    keys: matrix
    recorded:
      - cause: &misprint Algorithm 1 prints the scale 1/p where its proof needs 1/√p, which gives rare rows far too much weight.
        values: {T1: 293.1}
  - &rate
    <<: *theorem31
    id: rate
    says: ε falls as 1/c, not as 1/√c, so its exponent is nearer to −1 than to −0.5.
    kind: ordering
    where: {method: leverage}
    over: {c: slope}
    at_most: -0.75
    recorded:
      - cause: >-
          On T1 a few rows hold most of the leverage and are kept for certain, so ε starts well below d/c and only
          approaches it. The bound itself holds.
        values: {T1: -0.5612, T1/approximate: -0.5616}
  - <<: *rate
    id: rate-as-printed
    says: The same for Algorithm 1 as printed.
    experiment: printed
    where: {scale: printed}
    keys: matrix
    recorded: [{cause: *misprint, values: {T1: 1.295}}]

  - &theorem32
    id: theorem32-residual
    source: Theorem 3.2
    says: With probability 0.05, uniform sampling is within 2.2 of the least squared residual.
    kind: bound
    experiment: uniform
    y: excess
    stat: quantile
    quantile: 0.05
    where: {c: 400000}
    at_most: 1.2
  - <<: *theorem32
    id: theorem32-coefficients
    says: With that probability, the coefficients are within 1.2.
    y: coefficient_excess
  - <<: *theorem32
    id: theorem32-applies
    says: The sample of those two claims is as large as the theorem asks.
    y: uniform_sample_size
    at_most: 400000
  - id: repeats-help
    source: Theorem 3.2
    says: The best of t samples is better than one.
    experiment: repeats
    y: excess
    stat: mean-log
    where: {repeats: 10}
    versus: {where: {repeats: 1}}
    by: difference
    keys: matrix
    at_most: 0
