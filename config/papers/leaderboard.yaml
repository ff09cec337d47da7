# Every two-sample and independence method, on twelve problems from the five papers.
# Both halves were seen while `auto` was developed. The sizes of the second half were set by the
# power of `permutation`.
alpha: 0.05

methods:
  permutation: {options: {resamples: 199}}
  fuse: {options: {resamples: 199}}

experiments:
  # The first half
  variance:
    problem: diff_var
    parameters: {n: 2000, deviation: 1.08}
    <<: &trials
      grid: {hypothesis: [alternative, "null"]}
      trials: 200
      shard: 200
      timed: shared
      quick: {trials: 1}
    slow: &at_2000 {permutation: {trials: 40}, fuse: {trials: 18}}
  blobs: {<<: *trials, problem: blobs, parameters: {n: 30, angle: 1.57}}
  digits: {<<: *trials, problem: mnist, parameters: {n: 40}}
  one_mean:
    <<: *trials
    problem: one_coordinate
    parameters: {n: 1000, d: 50, mean: 0.15, variance: 1}
    slow: &at_1000 {permutation: {trials: 150}, fuse: {trials: 60}}
  joint_2d:
    <<: *trials
    problem: perturbed_joint
    parameters: {n: 400, d: 2, perturbations: 2, inverse_scale: 2}
  diabetes: {<<: *trials, problem: class_labels, dataset: pima, parameters: {n: 50, d: 50}}

  # The second half
  uniform:
    <<: *trials
    problem: perturbed_uniform
    parameters: {n: 2000, d: 2, perturbations: 2, inverse_scale: 3}
    slow: *at_2000
  stretched_blobs: {<<: *trials, problem: stretched_blobs, parameters: {n: 250, variance: 4}}
  ten_variances:
    <<: *trials
    problem: changed_features
    question: two_sample
    parameters: {n: 100, d: 50, changed: 10, mean: 0, variance: 1.5}
  rbm: {<<: *trials, problem: rbm_samples, parameters: {n: 1000, epsilon: 0.18}, slow: *at_1000}
  digit_labels:
    <<: *trials
    problem: mnist_labels
    dataset: mnist_7x7
    parameters: {n: 200, corruption: 0.8}
  joint_3d:
    <<: *trials
    problem: perturbed_joint
    parameters: {n: 1500, d: 3, perturbations: 1, inverse_scale: 3.5}
    slow: {permutation: {trials: 18}}

figures:
  leaderboard:
    title: Leaderboard
    summary: leaderboard
    plot: leaderboard
    x: n
    y: power
    note: >-
      Above, two-sample tests; below, independence. Trials are cut to keep a cell within about 60 s
      of one core, and the quadratic tests of hyppo and dcor run on at most 500 rows. permutation,
      fuse, ctt and dcor's tests use 199 resamples; all else is at its default.
    panels:
      - experiment: variance
        title: "Variance\nn = 2000"
        half: first
        methods: &large [
          auto, agginc, permutation, fuse, cross, ks, ctt, ost, wald, base, split, me, scf, cf,
          me_opt, scf_opt, block, gamma, incomplete, subsampled,
        ]
      - experiment: blobs
        title: "3 × 3 blobs\nn = 30"
        half: first
        methods: &small [
          auto, agginc, permutation, fuse, cross, ks, ctt, ost, wald, base, split, me, scf, cf,
          me_opt, scf_opt, block, gamma, incomplete, subsampled, hyppo_mmd, dcor_energy,
        ]
      - {experiment: digits, title: "Odd digits\nn = 40", half: first, methods: *small}
      - {experiment: one_mean, title: "1 mean of 50\nn = 1000", half: first, methods: *large}
      - experiment: joint_2d
        title: "Perturbed 2-D\nn = 400"
        half: first
        methods: &pairs [auto, agginc, permutation, incomplete, fsic, hyppo_hsic, dcor_covariance]
      - {experiment: diabetes, title: "Pima class\nn = 50", half: first, methods: *pairs}
      - {experiment: uniform, title: "Perturbed 2-D\nn = 2000", half: second, methods: *large}
      - {experiment: stretched_blobs, title: "4 × 4 blobs\nn = 250", half: second, methods: *small}
      - {experiment: ten_variances, title: "10 variances\nn = 100", half: second, methods: *small}
      - {experiment: rbm, title: "RBM\nn = 1000", half: second, methods: *large}
      - {experiment: digit_labels, title: "Digit labels\nn = 200", half: second, methods: *pairs}
      - experiment: joint_3d
        title: "Perturbed 3-D\nn = 1500"
        half: second
        methods: [auto, agginc, permutation, incomplete, fsic]
