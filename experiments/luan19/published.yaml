citation: >-
  Q. Luan, V. Y. Pan and J. Svadlenka, Low rank approximation directed by leverage scores and computed at
  sub-linear cost, arXiv 1906.04929, early version.

findings:
  - >-
    With a stand-in for the paper's multiplier, the first 18 rows of Table 5.1 have errors within a factor of 10 of
    the published ones, and 17 of them leverage errors within a factor of 3. A Gaussian multiplier does as well.
  - The three factor-Gaussian rows cannot be reproduced, since the paper gives neither their size nor their perturbation.
  - >-
    Theorem 4.3 holds up in an experiment. At c = 40, uniform scores give 1.24 times the best error and exact ones
    1.23, reading 12% of the entries in place of all. The right factor must be Gaussian: with only the left one,
    uniform scores are 100,000 times worse.
  - Pre-processing cures the failure on δ-matrices in every trial, and reads every entry to do so.

claims:
  - id: rank
    source: Section 5, ranks
    says: The numerical ranks of the six matrices.
    experiment: ranks
    y: numerical_rank
    noise: 0
    keys: matrix
    equals: {baart: 6, foxgood: 10, gravity: 25, laplace: 25, shaw: 12, wing: 4}

  # Both columns are heavy-tailed, and our multiplier is a stand-in: hence factors, not standard errors.
  - &error
    id: error
    source: Table 5.1, error
    says: The mean relative spectral error of 100 runs.
    figure: table51
    experiment: table
    where: {method: structured}
    y: relative_error
    factor: 10
    published_trials: 100
    keys: [matrix, k]
    equals:
      baart: {4: 6.57e-4, 6: 7.25e-7, 8: 7.74e-10}
      foxgood: {8: 5.48e-5, 10: 9.09e-6, 12: 1.85e-6}
      gravity: {23: 3.27e-6, 25: 8.69e-7, 27: 2.59e-7}
      laplace: {23: 2.45e-5, 25: 3.73e-6, 27: 1.30e-6}
      shaw: {10: 6.40e-5, 12: 1.61e-6, 14: 4.11e-8}
      wing: {2: 1.99e-2, 4: 7.75e-6, 6: 2.57e-9}
      factor-gaussian: {25: 1.61e-5, 50: 2.29e-5, 75: 4.55e-5}
    recorded:
      - cause: &unstated >-
          The paper states neither the size nor the perturbation of its factor-Gaussian matrices, and the result
          follows the perturbation. We use n = 1000 and 1e-10, and fit neither.
        values: {factor-gaussian/25: 2.458e-9, factor-gaussian/50: 2.527e-9, factor-gaussian/75: 3.757e-9}

  - &leverage
    <<: *error
    id: leverage
    source: Table 5.1, leverage
    says: The mean of the largest change in a sampling probability.
    figure: table51-leverage
    y: leverage_error
    factor: 3
    equals:
      baart: {4: 1.57e-5, 6: 5.10e-6, 8: 1.15e-6}
      foxgood: {8: 7.89e-3, 10: 1.06e-2, 12: 5.60e-3}
      gravity: {23: 4.02e-4, 25: 4.49e-4, 27: 4.64e-4}
      laplace: {23: 4.85e-4, 25: 4.47e-4, 27: 3.57e-4}
      shaw: {10: 2.80e-4, 12: 2.10e-4, 14: 9.24e-5}
      wing: {2: 5.17e-5, 4: 7.17e-6, 6: 9.84e-6}
      factor-gaussian: {25: 4.05e-8, 50: 2.88e-8, 75: 1.97e-8}
    recorded:
      - cause: *unstated
        values: {factor-gaussian/25: 3.753e-18, factor-gaussian/50: 3.096e-18, factor-gaussian/75: 2.637e-18}

  # One or two of 100 such runs decide a standard deviation, so these are only listed in the table.
  - <<: *error
    id: error-std
    says: The standard deviation of the error.
    figure: null
    stat: std
    judged: false
    recorded: []
    equals:
      baart: {4: 1.17e-3, 6: 9.32e-7, 8: 2.05e-9}
      foxgood: {8: 5.70e-5, 10: 8.45e-6, 12: 1.68e-6}
      gravity: {23: 1.82e-6, 25: 7.03e-7, 27: 2.88e-7}
      laplace: {23: 9.40e-5, 25: 1.30e-5, 27: 4.67e-6}
      shaw: {10: 1.16e-4, 12: 1.60e-6, 14: 1.00e-7}
      wing: {2: 3.25e-2, 4: 1.59e-5, 6: 1.15e-8}
      factor-gaussian: {25: 3.19e-5, 50: 7.56e-5, 75: 1.90e-4}

  - <<: *leverage
    id: leverage-std
    says: The standard deviation of that change.
    figure: null
    stat: std
    judged: false
    recorded: []
    equals:
      baart: {4: 5.81e-5, 6: 3.32e-5, 8: 3.70e-6}
      foxgood: {8: 7.04e-3, 10: 6.71e-3, 12: 3.42e-3}
      gravity: {23: 3.30e-4, 25: 3.24e-4, 27: 3.61e-4}
      laplace: {23: 3.03e-4, 25: 2.78e-4, 27: 2.24e-4}
      shaw: {10: 5.17e-4, 12: 2.70e-4, 14: 2.01e-4}
      wing: {2: 2.07e-4, 4: 2.30e-5, 6: 5.52e-5}
      factor-gaussian: {25: 8.34e-8, 50: 6.82e-8, 75: 2.67e-8}

  - id: uniform-suffices
    source: Theorem 4.3
    says: >-
      Where the right factor is Gaussian, uniform scores give nearly the error of exact ones, which we read as
      within a factor of 1.5.
    experiment: uniform-scores
    y: frobenius_ratio
    stat: mean-log
    where: {side: [two-sided, right], scores: uniform}
    versus: {where: {scores: exact}}
    by: difference
    keys: [side, c]
    at_most: 0.405
  - id: sub-linear
    source: Theorem 4.3
    says: Uniform scores read at most the share (c + r)/n of the entries, which is 6% at c = 20.
    kind: bound
    experiment: uniform-scores
    y: share_read
    stat: max
    where: {scores: uniform, c: 20}
    keys: side
    at_most: 0.06
  - id: delta-fails
    source: Appendix A
    says: Reading few entries, CUR misses the δ-matrix's entry nearly always.
    kind: bound
    experiment: delta
    y: relative_error
    where: {scores: uniform, preprocess: null, c: [5, 20]}
    keys: c
    at_least: 0.8
  - id: preprocessing-cures
    source: Appendix A
    says: After pre-processing, CUR with uniform scores reproduces the δ-matrix.
    kind: bound
    experiment: delta
    y: relative_error
    where: {preprocess: [gaussian, sparse]}
    stat: max
    keys: [preprocess, c]
    at_most: 1e-12
