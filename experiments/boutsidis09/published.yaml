citation: >-
  C. Boutsidis, M. W. Mahoney and P. Drineas, An improved approximation algorithm for the column subset selection
  problem, SODA 2009 (arXiv 0812.4293, version 1).

findings:
  - >-
    64 of the 72 games agree with Tables 5 and 6, and the two-stage algorithm wins 51 where the paper has 55. The eight
    that differ are within 5% of a draw; one of them flips with the seed, and none with the ties.
  - >-
    The gains over the best deterministic method are smaller than the stated 10% to 100%. Only 15 wins reach 10%, and
    the largest is 34%.
  - >-
    Ties decide pivoted QR on KAHAN. At n = 100 and k = 20 the lowest index gives 6.1, and random ties give 2.0 to 8.0,
    which covers the paper's 7.5.
  - >-
    At Table 4's smallest c and largest k, a sample of GKS or KAHAN practically never has rank k, so the algorithm as
    printed cannot run there.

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
    recorded:
      - cause: &stable >-
          A narrow loss to Low RRQR, which the two-stage algorithm is close to. Neither two other seeds nor five other
          ways of breaking the ties flip it.
        values: {gks/100/10: 1.027}
  - <<: *spectral
    id: table5-large
    profile: full
    where: {n: [384, 768], method: two-stage, norm: spectral}
    holds:
      logdist: &wins {384: {10: 1, 30: 1, 50: 1}, 768: {20: 1, 60: 1, 100: 1}}
      scalerandom: *wins
      gks: {384: {10: 1, 30: 0, 50: 0}, 768: {20: 1, 60: 0, 100: 0}}
      kahan: {384: {10: 0, 30: 0, 50: 0}, 768: {20: 0, 60: 0, 100: 0}}
    recorded:
      - cause: *stable
        values: {gks/384/10: 1.043, gks/768/20: 1.016}
      - cause: Chance. Two other seeds both flip it, to 0.996; LOGDIST has no ties.
        values: {logdist/768/20: 1.011}
      - cause: A loss that two other seeds confirm, with margins of 1.05 to 1.08; LOGDIST has no ties.
        values: {logdist/768/60: 1.041, logdist/768/100: 1.029}
  - &frobenius
    <<: *spectral
    id: table6-small
    source: Table 6
    says: Whether the two-stage algorithm wins in the Frobenius norm.
    y: frobenius_ratio
    where: {n: 100, method: two-stage, norm: frobenius}
    holds: {logdist: {100: *wins100}, scalerandom: {100: *wins100}, gks: {100: *wins100}, kahan: {100: *wins100}}
    recorded: []
  - <<: *frobenius
    id: table6-large
    profile: full
    where: {n: [384, 768], method: two-stage, norm: frobenius}
    holds:
      logdist: *wins
      scalerandom: *wins
      gks: {384: {10: 1, 30: 1, 50: 0}, 768: {20: 0, 60: 1, 100: 0}}
      kahan: *wins
    recorded:
      - cause: >-
          A win over Low RRQR by under 1%, where the paper loses. Neither two other seeds nor five other ways of
          breaking the ties flip it.
        values: {gks/384/50: 0.9934, gks/768/100: 0.9948}

  # The paper's 55 wins are 22 in the spectral norm and 33 in the Frobenius norm.
  - &wins-total
    id: wins-frobenius
    source: Section 5.4.1
    says: The number of games won.
    profile: full
    experiment: games
    y: frobenius_ratio
    where: &F {method: two-stage, norm: frobenius}
    over: {second: min, c: min}
    versus: *best
    then: {k: count-below-1, n: sum, matrix: sum}
    noise: 1
    equals: 33
  - <<: *wins-total
    id: wins-spectral
    y: spectral_ratio
    where: &S {method: two-stage, norm: spectral}
    equals: 22
    recorded: [{cause: The six narrow losses of Table 5., values: {wins-spectral: 16}}]
  - &loss
    <<: *wins-total
    id: worst-loss-frobenius
    says: No game is lost by more than 20%.
    kind: bound
    then: {k: max, n: max, matrix: max}
    noise: 0.02
    equals: null
    at_most: 1.2
  - <<: *loss
    id: worst-loss-spectral
    y: spectral_ratio
    where: *S
    recorded: [{cause: Low RRQR wins one game on KAHAN by 25%., values: {worst-loss-spectral: 1.253}}]
  - &gain
    <<: *loss
    id: least-gain-frobenius
    says: A win gains at least 10%. The paper wins every game on these two matrices.
    where: {<<: *F, matrix: &random [logdist, scalerandom]}
    then: {k: max, n: max}
    keys: matrix
    at_most: 0.909
    recorded:
      - cause: &small-gains Most of our wins over the best deterministic method are far smaller than 10%.
        values: {logdist: 0.9902, scalerandom: 0.9773}
  - <<: *gain
    id: least-gain-spectral
    y: spectral_ratio
    where: {<<: *S, matrix: *random}
    recorded: [{cause: *small-gains, values: {logdist: 1.041, scalerandom: 0.9243}}]
  - &largest-gain
    <<: *loss
    id: largest-gain-frobenius
    says: A win gains at most 100%.
    then: {k: min, n: min, matrix: min}
    at_most: null
    at_least: 0.5
  - {<<: *largest-gain, id: largest-gain-spectral, y: spectral_ratio, where: *S}
  - &low
    id: losses-are-to-low-rrqr
    source: Section 5.4.1
    says: Where the paper loses games, Low RRQR is the best deterministic method at every n and k.
    profile: full
    experiment: games
    y: [spectral_ratio, frobenius_ratio]
    where: {matrix: [gks, kahan], method: low-rrqr}
    versus: {where: {method: [pivoted-qr, qrxp, high-rrqr]}, over: {method: min}}
    then: {k: max, n: max}
    noise: 0
    keys: [matrix, metric]
    at_most: 1
    recorded:
      - cause: Another method is up to 0.2% better here, in games that neither the paper nor we lose.
        values: {kahan/frobenius_ratio: 1.002}
  - <<: *low
    id: high-rrqr-is-worst
    source: Section 5.4.2
    says: High RRQR is the worst deterministic method, in the median game.
    where: {method: high-rrqr}
    versus: {where: {method: [pivoted-qr, qrxp, low-rrqr]}, over: {method: max}}
    then: {k: median, n: median}
    noise: 0.02
    at_most: null
    at_least: 1
    recorded:
      - cause: On KAHAN pivoted QR and qrxp are far worse, as the matrix was built to show.
        values: {kahan/spectral_ratio: 0.1057, kahan/frobenius_ratio: 0.2102}

  # A number that the text calls "about" has half a unit of its last digit as its precision.
  - id: figure3-pivoted-qr
    source: Figure 3
    says: Pivoted QR gives about 7.5 on KAHAN. Ties decide it, so some way of breaking them must reach that.
    kind: bound
    experiment: ties
    y: spectral_ratio
    stat: max
    where: {matrix: kahan, k: 20, method: pivoted-qr}
    precision: 0.05
    at_least: 7.5
  - &about
    id: figure3-two-stage
    source: Figure 3
    says: The first stage brings that down to 1.7.
    experiment: games
    y: spectral_ratio
    where: {matrix: kahan, n: 100, k: 20, method: two-stage, second: pivoted-qr, norm: spectral}
    over: {c: mean}
    noise: 0.02
    precision: 0.05
    equals: 1.7
  - <<: *about
    id: figure4-spectral
    source: Figure 4
    says: On LOGDIST the two-stage ratio is about 1.6 in the spectral norm, at the best c.
    experiment: figure4
    where: {method: two-stage, norm: spectral}
    over: {c: min}
    equals: 1.6
  - {<<: *about, id: figure4-frobenius, source: Figure 4, says: And about 1.4 in the Frobenius norm.,
     experiment: figure4, y: frobenius_ratio, where: *F, over: {c: min}, equals: 1.4}
  - id: figure5
    source: Figure 5
    says: The four second stages give comparable results, which we read as within 10%.
    experiment: figure5
    y: frobenius_ratio
    where: {method: two-stage}
    over: {c: min, second: max}
    versus: {over: {c: min, second: min}}
    noise: 0.02
    at_most: 1.1
  - <<: *about
    id: figure6
    source: Figure 6
    says: On GKS the two-stage algorithm is about 3 and 6 times better than qrxp.
    experiment: figure6
    where: {method: qrxp}
    over: {c: min}
    versus: {where: {method: two-stage}}
    precision: 0.5
    keys: n
    equals: {100: 3, 768: 6}
    recorded:
      - cause: >-
          Ties decide qrxp on GKS. Broken at random, they move its error from 2.7 to as much as 4.2 at n = 100, which
          explains most of that gap. At n = 768 they reach 7.2 against our 6.9, which does not.
        values: {"100": 1.663, "768": 4.667}
  - id: figure7
    source: Figure 7
    says: The best c is interior, so the middle of the range beats both its ends.
    experiment: figure7
    y: spectral_ratio
    where: {method: two-stage, c: [100, 150, 200]}
    over: {c: mean}
    versus: {where: {c: [20, 400]}, over: {c: min}}
    noise: 0.02
    keys: second
    at_most: 1
  - id: run-time
    source: Section 5.4.4
    says: With 40 repeats the two-stage algorithm is three to five times slower than the deterministic methods.
    kind: value
    experiment: time
    y: seconds
    stat: median
    where: {method: two-stage, repeats: 40}
    over: {second: sum}
    versus: {where: {method: [pivoted-qr, qrxp, high-rrqr, low-rrqr]}, over: {method: sum}}
    at_least: 3
    at_most: 5
    unsettled:
      cause: a ratio of times belongs to a machine and a program, so it is listed and not judged
      points: ["*"]
  - id: bounds
    source: Tables 1 to 3
    says: No measured spectral ratio exceeds its method's proven bound.
    kind: bound
    experiment: bounds
    y: spectral_ratio
    stat: max
    where: {method: [pivoted-qr, qrxp, high-rrqr, low-rrqr, strong-rrqr]}
    over: {matrix: max}
    versus: {y: spectral_bound}
    keys: method
    at_most: 1
