# The problems and rivals of figures/bench/<method>.html and of the leaderboard. After a change,
# record the rivals again: see docs/bench.md.
alpha: 0.05
# Trials per problem. With 2000, an exact test is shown to hold its level 999 times in 1000.
trials: {level: 2000, power: 200, time: 5}
quick: {trials: {level: 100, power: 20, time: 3}, budget: 10}
# Seconds that one trial may take
time_limit: 10
# Seconds after which a method gets no more trials of a problem
budget: 60
rivals_budget: {default: 3, auto: 60, agginc: 10, permutation: 15, fuse: 15, kci: 10, rcit: 10}

methods:
  permutation: {options: {resamples: 199}}
  fuse: {options: {resamples: 199}}

# All problems of the leaderboard were seen while `auto` was developed. The sizes of the second
# half were set by the power of `permutation`.
questions:
  two_sample:
    title: Two samples
    rivals: [
      auto, agginc, permutation, fuse, cross, ks, ctt, boosted_trees, ost, wald, base, split, me,
      scf, cf, me_opt, scf_opt, block, gamma, incomplete, subsampled, hyppo_mmd, dcor_energy,
    ]
    references: [auto, agginc, permutation]
    level:
      problem: equal_samples
      cases:
        continuous: {title: "Continuous, n = 100", n: 100, m: 100, kind: continuous}
        discrete: {title: "Discrete, n = 100", n: 100, m: 100, kind: discrete}
        tied: {title: "Tied, n = 100", n: 100, m: 100, kind: tied}
        small: {title: "Small, n = 24", n: 24, m: 24, kind: continuous}
        unequal: {title: "Unequal, n = 25 and 200", n: 25, m: 200, kind: continuous}
    leaderboard:
      variance:
        title: Variance, n = 2000
        half: first
        problem: diff_var
        parameters: {n: 2000, deviation: 1.08}
      blobs:
        title: 3 × 3 blobs, n = 30
        half: first
        problem: blobs
        parameters: {n: 30, angle: 1.57}
      digits: {title: "Odd digits, n = 40", half: first, problem: mnist, parameters: {n: 40}}
      one_mean:
        title: 1 mean of 50, n = 1000
        half: first
        problem: one_coordinate
        parameters: {n: 1000, d: 50, mean: 0.15, variance: 1}
      uniform:
        title: Perturbed 2-D, n = 2000
        half: second
        problem: perturbed_uniform
        parameters: {n: 2000, d: 2, perturbations: 2, inverse_scale: 3}
      stretched_blobs:
        title: 4 × 4 blobs, n = 250
        half: second
        problem: stretched_blobs
        parameters: {n: 250, variance: 4}
      ten_variances:
        title: 10 variances, n = 100
        half: second
        problem: changed_features
        parameters: {n: 100, d: 50, changed: 10, mean: 0, variance: 1.5}
      rbm:
        title: RBM, n = 1000
        half: second
        problem: rbm_samples
        parameters: {n: 1000, epsilon: 0.18}
    published: benchmarks/published
    growth:
      title: One of 5 normal columns moves by 0.15, and its variance by 20%
      problem: one_coordinate
      parameters: {d: 5, mean: 0.15, variance: 1.2}
      sizes: [125, 250, 500, 1000, 2000]

  independence:
    title: Independence
    rivals: [auto, agginc, permutation, incomplete, fsic, hyppo_hsic, dcor_covariance]
    references: [auto, agginc, permutation]
    level:
      problem: independent_columns
      cases:
        continuous: {title: "Continuous, n = 100", n: 100, kind: continuous}
        discrete: {title: "Discrete, n = 100", n: 100, kind: discrete}
        tied: {title: "Tied, n = 100", n: 100, kind: tied}
        small: {title: "Small, n = 24", n: 24, kind: continuous}
        unequal: {title: "Unequal classes, n = 100", n: 100, kind: continuous, classes: true}
    leaderboard:
      joint_2d:
        title: Perturbed 2-D, n = 400
        half: first
        problem: perturbed_joint
        parameters: {n: 400, d: 2, perturbations: 2, inverse_scale: 2}
      diabetes:
        title: Pima class, n = 50
        half: first
        problem: class_labels
        dataset: pima
        parameters: {n: 50, d: 50}
      digit_labels:
        title: Digit labels, n = 200
        half: second
        problem: mnist_labels
        dataset: mnist_7x7
        parameters: {n: 200, corruption: 0.8}
      joint_3d:
        title: Perturbed 3-D, n = 1500
        half: second
        problem: perturbed_joint
        parameters: {n: 1500, d: 3, perturbations: 1, inverse_scale: 3.5}
    growth:
      title: A perturbed uniform distribution in 2 columns
      problem: perturbed_joint
      parameters: {d: 2, perturbations: 2, inverse_scale: 2}
      sizes: [125, 250, 500, 1000]

  goodness_of_fit:
    title: Goodness of fit
    rivals: [auto, agginc, incomplete, fssd, l1_imq, cauchy_rff]
    references: [auto, agginc, fssd]
    # Draws from a density are never discrete or tied, so other shapes take those places.
    level:
      problem: true_model
      cases:
        continuous: {title: "Normal, n = 200", n: 200, model: normal}
        heavy_tails: {title: "Heavy tails, n = 200", n: 200, model: student}
        two_modes: {title: "Two modes, n = 200", n: 200, model: mixture}
        small: {title: "Small, n = 20", n: 20, model: normal}
        unequal: {title: "Unequal scales, n = 200", n: 200, model: normal, unit: 100}
    leaderboard:
      shift: {title: "1 mean of 5, n = 100", problem: normal_misfit, parameters: {n: 100, d: 5, shift: 0.3}}
      units:
        title: Mixed units, n = 100
        problem: normal_misfit
        parameters: {n: 100, d: 5, shift: 0.3, unit: 100}
      wide_shift:
        title: 1 mean of 50, n = 300
        problem: normal_misfit
        parameters: {n: 300, d: 50, shift: 0.3}
      spread:
        title: 1 spread of 50, n = 300
        problem: normal_misfit
        parameters: {n: 300, d: 50, deviation: 1.3}
      machine:
        title: RBM, n = 300
        problem: rbm
        parameters: {n: 300, d: 20, hidden: 10, noise: 0.03}
    growth:
      title: One of 5 normal columns moves by 0.15
      problem: normal_misfit
      parameters: {d: 5, shift: 0.15}
      sizes: [125, 250, 500, 1000]

  conditional:
    title: Conditional independence
    rivals: [auto, kci, rcit]
    references: [auto, kci, rcit]
    level:
      problem: common_cause
      cases:
        continuous: {title: "Continuous, n = 200", n: 200, kind: continuous}
        discrete: {title: "Discrete, n = 200", n: 200, kind: discrete}
        tied: {title: "Tied, n = 200", n: 200, kind: tied}
        small: {title: "Small, n = 40", n: 40, kind: continuous}
        unequal: {title: "Unequal classes, n = 200", n: 200, kind: classes}
    # These need no tables, so they name no data set.
    leaderboard:
      mean_given_1:
        title: Mean given 1, n = 500
        <<: &confounded {problem: confounded, dataset: null}
        parameters: {n: 500, given: 1, dependence: mean}
      mean_given_5:
        title: Mean given 5, n = 500
        <<: *confounded
        parameters: {n: 500, given: 5, dependence: mean}
      spread_given_1:
        title: Spread given 1, n = 500
        <<: *confounded
        parameters: {n: 500, given: 1, dependence: spread}
      spread_given_5:
        title: Spread given 5, n = 500
        <<: *confounded
        parameters: {n: 500, given: 5, dependence: spread}
    growth:
      title: The mean of y follows x, given one column
      <<: *confounded
      parameters: {given: 1, dependence: mean}
      sizes: [100, 200, 400, 800]
