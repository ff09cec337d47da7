# Kübler, Jitkrittum, Schölkopf and Muandet (2020): Learning Kernel Tests Without Data Splitting.
# An experiment's `problem` is a file in src/kerntest/study/problems/, such as diff_var.py. A method
# is a file in src/kerntest/study/papers/kubler2020/methods/two_sample/, such as ost_kubler.py, or
# else in the library's src/kerntest/methods/two_sample/.
alpha: 0.05

methods:
  # OST is src/kerntest/study/papers/kubler2020/methods/two_sample/ost_kubler.py.
  # The authors' rules for a singular covariance, which usually bind with six kernels.
  ost:
    method: ost_kubler
    options: &authors {cutoff: 1.0e-6, rescale: false, min_variance: 1.0e-10}
  wald:
    method: wald_kubler
    options: {cutoff: 1.0e-6}
  base: {method: base_kubler}
  naive:
    options: *authors
  ost_positive: {method: ost_kubler, options: {<<: *authors, constraints: positive}}
  ost_default: {method: ost_kubler}
  split0.1: {method: split_kubler, options: {<<: *authors, share: 0.1}}
  split0.3: {method: split_kubler, options: {<<: *authors, share: 0.3}}
  split0.5: {method: split_kubler, options: {<<: *authors, share: 0.5}}
  split0.8: {method: split_kubler, options: {<<: *authors, share: 0.8}}
  pick0.1: {method: split_kubler, options: {mix: false, share: 0.1}}
  pick0.3: {method: split_kubler, options: {mix: false, share: 0.3}}
  pick0.5: {method: split_kubler, options: {mix: false, share: 0.5}}
  pick0.8: {method: split_kubler, options: {mix: false, share: 0.8}}

experiments:
  diff_var: &diff_var
    problem: diff_var
    parameters: {deviation: 1.5}
    grid: {n: [500, 1900, 3300, 4700, 6100]}
    <<: &six_kernels
      trials: 5000
      shard: 2500
      paper: {trials: 5000}
      quick: {trials: 25}
      # Gaussian kernels at 1/4, 1/2, 1, 2 and 4 times the median distance, then the linear one.
      statistics:
        linear_mmd: {kernels: [gaussian, linear]}
      kernel_sets: {1: [2], 2: [2, 5], 6: [0, 1, 2, 3, 4, 5]}
  mnist: &mnist
    <<: *six_kernels
    problem: mnist
    grid: {n: [500, 1900, 3300, 4700, 6100]}
  blobs: &blobs
    <<: *six_kernels
    problem: blobs
    parameters: {angle: 1.57}
    grid: {n: [2000, 4000, 6000, 8000, 10000]}
  diff_var_null: {<<: *diff_var, parameters: {deviation: 1.5, hypothesis: "null"}}
  mnist_null: {<<: *mnist, parameters: {hypothesis: "null"}}
  blobs_null: {<<: *blobs, parameters: {angle: 1.57, hypothesis: "null"}}
  fourth_moment:
    <<: *six_kernels
    problem: fourth_moment
    parameters: {mode: 0.9}
    grid: {n: [20000]}
    statistics:
      linear_mmd: {kernels: [{degree: 1}, {degree: 2}, {degree: 3}, {degree: 4}, {degree: 5}]}
    kernel_sets: {1: [0], 2: [0, 1], 3: [0, 1, 2], 4: [0, 1, 2, 3], 5: [0, 1, 2, 3, 4]}

figures:
  fig1:
    title: The geometry of the one-sided test, for two statistics
    summary: geometry
    plot: geometry
    options:
      points: [[2.0, 1.7], [2.1, -1.5], [-1.6, 2.2]]
  fig2:
    title: Testing without data splitting, on $d$ kernels
    summary: checked_rates
    options: {checked: ost, trials: 5}
    methods: &all [ost, wald, split0.1, split0.3, split0.5, split0.8, naive]
    <<: &against_n {x: n, xlabel: Sample size $n$, y: type2, columns: 3}
    panels:
      - {experiment: diff_var, kernels: 1, title: "Diff var, $d = 1$"}
      - {experiment: diff_var, kernels: 2, title: "Diff var, $d = 2$"}
      - {experiment: diff_var, kernels: 6, title: "Diff var, $d = 6$"}
      - {experiment: mnist, kernels: 1, title: "MNIST, $d = 1$"}
      - {experiment: mnist, kernels: 2, title: "MNIST, $d = 2$"}
      - {experiment: mnist, kernels: 6, title: "MNIST, $d = 6$"}
      - {experiment: blobs, kernels: 1, title: "Blobs, $d = 1$"}
      - {experiment: blobs, kernels: 2, title: "Blobs, $d = 2$"}
      - {experiment: blobs, kernels: 6, title: "Blobs, $d = 6$"}
  fig3:
    title: Polynomial kernels, when only the fourth moment differs
    stand_in: true
    note: >-
      Stand-in data, as the paper's are not at hand: N(0, 1) against
      ½N(−0.9, 0.19) + ½N(0.9, 0.19), n = 20,000.
    methods: *all
    panels:
      - {experiment: fourth_moment, x: kernels, xlabel: "Kernels $(xy)^1, \\ldots, (xy)^d$: their number $d$", y: type2}
  kubler2020/theory:
    title: "Theorem 1: the law of OST's statistic, given that $l$ of four statistics are active"
    summary: selected_law
    plot: selected_law
    # The theorem is for any Σ. These are ours: statistics i and j correlate by ρ^|i − j|.
    options: {statistics: 4, correlations: [-0.5, 0, 0.5], trials: 1000000}
  kubler2020/type1:
    <<: *against_n
    title: Type-I error, on $d$ kernels
    y: type1
    note: Axes that reach 1 are logarithmic above 0.1.
    methods: *all
    panels:
      - {experiment: diff_var_null, kernels: 1, title: "Diff var, $d = 1$"}
      - {experiment: diff_var_null, kernels: 2, title: "Diff var, $d = 2$"}
      - {experiment: diff_var_null, kernels: 6, title: "Diff var, $d = 6$"}
      - {experiment: mnist_null, kernels: 1, title: "MNIST, $d = 1$"}
      - {experiment: mnist_null, kernels: 2, title: "MNIST, $d = 2$"}
      - {experiment: mnist_null, kernels: 6, title: "MNIST, $d = 6$"}
      - {experiment: blobs_null, kernels: 1, title: "Blobs, $d = 1$"}
      - {experiment: blobs_null, kernels: 2, title: "Blobs, $d = 2$"}
      - {experiment: blobs_null, kernels: 6, title: "Blobs, $d = 6$"}
  kubler2020/constraints:
    <<: *against_n
    title: OST's constraints Σβ ≥ 0, against β ≥ 0 and none
    methods: [ost, ost_positive, wald]
    panels: &several_kernels
      - {experiment: diff_var, kernels: 2, title: "Diff var, $d = 2$"}
      - {experiment: mnist, kernels: 2, title: "MNIST, $d = 2$"}
      - {experiment: blobs, kernels: 2, title: "Blobs, $d = 2$"}
      - {experiment: diff_var, kernels: 6, title: "Diff var, $d = 6$"}
      - {experiment: mnist, kernels: 6, title: "MNIST, $d = 6$"}
      - {experiment: blobs, kernels: 6, title: "Blobs, $d = 6$"}
  kubler2020/base:
    <<: *against_n
    title: Selecting one kernel, on all rows or on a share of them
    methods: [base, pick0.1, pick0.3, pick0.5, pick0.8]
    panels: *several_kernels
  kubler2020/rank:
    <<: *against_n
    title: OST on six kernels, under two rules for a nearly singular covariance
    note: OST uses the authors' cut-off, 1e-6. The library rescales to unit variances and cuts at 1e-12.
    methods: [ost, ost_default]
    panels:
      - {experiment: diff_var, kernels: 6, title: Diff var}
      - {experiment: mnist, kernels: 6, title: MNIST}
      - {experiment: blobs, kernels: 6, title: Blobs}
      - {experiment: diff_var_null, kernels: 6, y: type1, title: "Diff var, null"}
      - {experiment: mnist_null, kernels: 6, y: type1, title: "MNIST, null"}
      - {experiment: blobs_null, kernels: 6, y: type1, title: "Blobs, null"}
