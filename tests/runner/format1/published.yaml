claims:
  - id: eckart-young
    source: Eckart and Young
    says: No k columns beat the best approximation of rank k.
    experiment: e
    y: frobenius_ratio
    where: {method: greedy}
    keys: [k]
    at_least: 1
