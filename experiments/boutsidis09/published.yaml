citation: >-
  C. Boutsidis, M. W. Mahoney and P. Drineas, An improved approximation algorithm for the column subset selection
  problem, SODA 2009 (arXiv 0812.4293, version 1).

claims:
  # A game's margin is the best two-stage error over the best deterministic one; 1 in holds is the paper's win.
  - &spectral
    id: table5-small
    source: Table 5
    says: Whether the two-stage algorithm wins in the spectral norm.
    experiment: games
    y: spectral_ratio
    where: {n: 100, method: two-stage, norm: spectral}
    over: {second: min, c: min}
    versus: &best {where: {method: [pivoted-qr, qrxp, high-rrqr, low-rrqr]}, over: {method: min}}
    at_most: 1
    noise: 0.02
    keys: [matrix, n, k]
    holds:
      logdist: {100: &wins100 {10: 1, 20: 1, 30: 1}}
      scalerandom: {100: *wins100}
      gks: {100: {10: 1, 20: 1, 30: 0}}
      kahan: {100: {10: 0, 20: 0, 30: 0}}
  - <<: *spectral
    id: table5-large
    profile: full
    where: {n: [384, 768], method: two-stage, norm: spectral}
    holds:
      logdist: &wins {384: {10: 1, 30: 1, 50: 1}, 768: {20: 1, 60: 1, 100: 1}}
      scalerandom: *wins
      gks: {384: {10: 1, 30: 0, 50: 0}, 768: {20: 1, 60: 0, 100: 0}}
      kahan: {384: {10: 0, 30: 0, 50: 0}, 768: {20: 0, 60: 0, 100: 0}}
  - &frobenius
    <<: *spectral
    id: table6-small
    source: Table 6
    says: Whether the two-stage algorithm wins in the Frobenius norm.
    y: frobenius_ratio
    where: {n: 100, method: two-stage, norm: frobenius}
    holds: {logdist: {100: *wins100}, scalerandom: {100: *wins100}, gks: {100: *wins100}, kahan: {100: *wins100}}
  - <<: *frobenius
    id: table6-large
    profile: full
    where: {n: [384, 768], method: two-stage, norm: frobenius}
    holds:
      logdist: *wins
      scalerandom: *wins
      gks: {384: {10: 1, 30: 1, 50: 0}, 768: {20: 0, 60: 1, 100: 0}}
      kahan: *wins
