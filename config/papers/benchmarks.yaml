# The default tests against their rivals. No setting of `auto` may be chosen on the held-out sets,
# whose experiments follow those of their tuning sets.
alpha: 0.05

methods:
  fuse: {options: {resamples: 199}}
  permutation: {options: {resamples: 199}}

styles:
  auto: {label: auto, color: vermillion, marker: o}
  fuse: {label: MMD-FUSE, color: blue, marker: s}
  ks: {label: KS per column, color: grey, marker: D}
  boosted_trees: {label: Boosted trees, color: green, marker: "^"}
  permutation: {label: HSICAgg, color: blue, marker: s}
  mgc: {label: "MGC, published", color: grey, marker: D}
  hhg: {label: "HHG, published", color: purple, marker: v}
  kmerf: {label: "KMERF, published", color: green, marker: "^"}
  agginc: {label: KSDAggInc, color: blue, marker: s}
  kci: {label: KCI, color: blue, marker: s}
  rcit: {label: RCIT, color: green, marker: "^"}
  wilcoxon: {label: Wilcoxon, color: blue, marker: s}
  paired_t: {label: Paired t, color: green, marker: "^"}
  kruskal: {label: Kruskal–Wallis, color: purple, marker: v}
  anderson: {label: Anderson–Darling, color: grey, marker: D}
  shapiro: {label: Shapiro–Wilk, color: blue, marker: s}

figures:
  benchmarks/faults_tuning: &faults
    title: Faults in real tables
    summary: faults
    plot: benchmark
    methods: &two_sample [auto, fuse, ks, boosted_trees]
    x: n
    y: power
    note: >-
      A problem is one fault in one of eight tables, with 1000 rows a sample. MMD-FUSE uses 199
      permutations in place of its 2000.
    panels:
      - &tuning {experiment: faults, half: tuning}
      - &tuning_null {experiment: no_fault, half: tuning}
  benchmarks/faults:
    <<: *faults
    note: >-
      A problem is one fault in one table, with 1000 rows a sample. The tuning set is nine faults in
      eight tables. The held-out set is all twelve faults in four other tables, and the last three
      in the first eight. A mean weighs its problems equally. MMD-FUSE uses 199 permutations in
      place of its 2000.
    panels:
      - *tuning
      - *tuning_null
      - {experiment: new_tables, half: held out}
      - {experiment: new_faults, half: held out}
      - {experiment: new_tables_and_faults, half: held out}
      - {experiment: new_tables_no_fault, half: held out}

  benchmarks/published:
    title: Published two-sample problems
    summary: published
    plot: benchmark
    methods: *two_sample
    x: n
    y: power
    note: >-
      The best published power is the highest of any method in the results of the problem's source.
      MMD-FUSE uses 199 permutations in place of its 2000.
    panels:
      - {experiment: many_columns}
      - {experiment: four_corners}
      - {experiment: perturbed_1d}
      - {experiment: perturbed_2d}
      - {experiment: blobs}
      - {experiment: correlation}
      - {experiment: scale}
    options:
      # Each `best` is quoted from the results that its authors publish, in these GitHub repositories:
      # leonardoVsantoro/Kernel-Likelihood-Ratio-Two-Sample-Test, antoninschrab/mmdfuse-paper,
      # antoninschrab/mmdagg-paper, jmkuebler/autoML-TST-paper, and the two that are named below.
      cases:
        - name: normal_means
          title: Two normal means, d = 500, n = 100
          source: &santoro Santoro, Waghmare and Panaretos (2025)
          where: {change: normal_means}
          best: 0.71
        - name: laplace_means
          title: Four Laplace means, d = 500, n = 100
          source: *santoro
          where: {change: laplace_means}
          best: 0.76
        - name: spike
          title: Spiked covariance, d = 500, n = 100
          source: *santoro
          where: {change: spike}
          best: 1.00
        - name: mixture
          title: Normal mixture, d = 500, n = 100
          source: *santoro
          where: {change: mixture}
          best: 1.00
        - name: thin_cube
          title: Thin cube, d = 500, n = 100
          source: *santoro
          where: {change: thin_cube}
          best: 0.90
        - name: spheres
          title: Concentric spheres, d = 500, n = 100
          source: *santoro
          where: {change: spheres}
          best: 0.98
        - name: decaying_correlation
          title: Decaying correlation, d = 500, n = 100
          source: *santoro
          where: {change: decaying_correlation}
          best: 0.96
        - name: equal_correlation
          title: Equal correlation, d = 500, n = 100
          source: *santoro
          where: {change: equal_correlation}
          best: 0.93
        - name: four_normals
          title: Four normals, d = 2, n = 1500
          source: &biggs Biggs, Schrab and Gretton (2023)
          where: {problem: four_corners}
          best: 0.67
        - name: perturbed_2
          title: 2 perturbations, d = 1, n = 1000
          source: *biggs
          where: {perturbations: 2, d: 1}
          best: 0.47
        - name: perturbed_2x2
          title: 2 × 2 perturbations, d = 2, n = 1500
          source: *biggs
          where: {perturbations: 2, d: 2}
          best: 0.69
        - name: perturbed_3
          title: 3 perturbations, d = 1, n = 500
          source: &schrab Schrab et al. (2023)
          where: {perturbations: 3, d: 1}
          best: 0.62
        - name: perturbed_3x3
          title: 3 × 3 perturbations, d = 2, n = 2000
          source: *schrab
          where: {perturbations: 3, d: 2}
          best: 0.27
        - name: correlated_blobs
          title: Blobs, d = 2, n = 180
          source: Kübler et al. (2022)
          where: {problem: correlated_blobs}
          best: 0.56
        - name: correlation_3d
          title: Equal correlation, d = 3, n = 2500
          source: mletizia/nystrom-mmd-paper
          where: {problem: equicorrelated}
          best: 0.42
        - name: scale
          title: Scale, d = 20, n = 100
          source: anirbanc96/MMMD-boost-kernel-two-sample
          where: {problem: changed_features}
          best: 0.28

  benchmarks/independence_tuning: &independence
    title: Independence
    summary: independence
    plot: benchmark
    x: n
    y: power
    note: >-
      The tuning set is hyppo's simulations. The powers that hyppo publishes, of 5000 trials each,
      are drawn if reference_dir is set.
    panels:
      - &one_column {experiment: hyppo_one_column, half: tuning, methods: [auto]}
      - &several_columns {experiment: hyppo_several_columns, half: tuning, methods: [auto]}
  benchmarks/independence:
    <<: *independence
    note: >-
      The tuning set is hyppo's simulations. The powers that hyppo publishes, of 5000 trials each,
      are drawn if reference_dir is set. The held-out problems have 200 rows, and there HSICAgg uses
      199 permutations.
    panels:
      - *one_column
      - *several_columns
      - {experiment: independence_held_out, half: held out, methods: [auto, permutation]}

  benchmarks/fit_tuning: &fit
    title: Goodness of fit
    summary: fit
    plot: benchmark
    methods: [auto, agginc]
    x: n
    y: power
    note: A problem has 300 rows, unless its label says otherwise.
    panels:
      - &normal_misfit {experiment: normal_misfit, half: tuning}
      - &boltzmann {experiment: boltzmann, half: tuning}
  benchmarks/fit:
    <<: *fit
    panels:
      - *normal_misfit
      - *boltzmann
      - {experiment: fit_held_out, half: held out}

  benchmarks/conditional_tuning: &conditional
    title: Conditional independence
    summary: conditional
    plot: benchmark
    methods: [auto, kci, rcit]
    x: n
    y: power
    note: >-
      KCI and RCIT are those of causal-learn, at its defaults. All methods see the same draws, and
      are timed on one thread.
    options: {means: [confounded_null, confounded, conditional_held_out]}
    panels:
      - &confounded_null {experiment: confounded_null, half: tuning}
      - &confounded {experiment: confounded, half: tuning}
      - &ten_given {experiment: confounded_ten_columns, half: tuning}
      - &many_rows {experiment: confounded_many_rows, half: tuning, methods: [auto]}
  benchmarks/conditional:
    <<: *conditional
    panels:
      - *confounded_null
      - *confounded
      - *ten_given
      - *many_rows
      - {experiment: conditional_held_out, half: held out}

  benchmarks/designs_tuning: &designs
    title: Pairs and several samples
    summary: by_design
    plot: benchmark
    methods: [auto]
    x: n
    y: power
    note: >-
      The rivals are SciPy's. They test each column, with Bonferroni's correction. All methods see
      the same draws.
    options:
      means:
        changed_pairs: Mean of the pairs
        shifted_samples: Mean of the samples
        paired_held_out: Mean of the pairs
        samples_held_out: Mean of the samples
    panels:
      - &pairs {experiment: changed_pairs, x: change, half: tuning, methods: &paired [auto, wilcoxon, paired_t]}
      - &samples {experiment: shifted_samples, x: samples, half: tuning, methods: &several [auto, kruskal, anderson]}
      - &null_pairs {experiment: unchanged_pairs, x: change, half: tuning, methods: *paired}
      - &null_samples {experiment: alike_samples, x: samples, half: tuning, methods: *several}
  benchmarks/designs:
    <<: *designs
    panels:
      - *pairs
      - *samples
      - *null_pairs
      - *null_samples
      - {experiment: paired_held_out, half: held out, methods: *paired}
      - {experiment: samples_held_out, half: held out, methods: *several}

  benchmarks/models_tuning: &models
    title: Distributions and fitted families
    summary: by_design
    plot: benchmark
    methods: [auto, shapiro, anderson]
    x: n
    y: power
    note: >-
      The rivals are SciPy's, and Anderson–Darling is calibrated on 199 simulated samples. A problem
      has 300 rows in the tuning set, and 200 in the held-out set.
    options:
      means:
        non_normal: Mean against normality
        normality_held_out: Mean against normality
        distribution_held_out: Mean against other models
    panels:
      - &non_normal {experiment: non_normal, half: tuning}
      - &true_distribution {experiment: true_distribution, half: tuning, methods: [auto]}
  benchmarks/models:
    <<: *models
    panels:
      - *non_normal
      - *true_distribution
      - {experiment: normality_held_out, half: held out}
      - {experiment: distribution_held_out, half: held out, methods: [auto, anderson]}

# fuse is quadratic in n. Its trials keep it near 5 minutes of one core per figure.
experiments:
  many_columns:
    <<: &published {trials: 200, shard: 200, quick: {trials: 1}}
    problem: many_columns
    parameters: {n: 100, d: 500}
    grid:
      change: [
        normal_means, laplace_means, spike, mixture, thin_cube, spheres, decaying_correlation,
        equal_correlation,
      ]
    slow: {fuse: {trials: 50}, boosted_trees: {trials: 25}}
  four_corners:
    <<: *published
    problem: four_corners
    parameters: {deviation: 1.3}
    grid: {n: [1500]}
    slow: {fuse: {trials: 10}, boosted_trees: {trials: 50}}
  perturbed_1d:
    <<: *published
    problem: randomly_perturbed
    parameters: {d: 1}
    grid:
      setting:
        - {n: 1000, perturbations: 2, amplitude: 0.2}
        - {n: 500, perturbations: 3, amplitude: 0.331091}  # 2.7/(3e)
    slow: {fuse: {trials: 25}, boosted_trees: {trials: 50}}
  perturbed_2d:
    <<: *published
    problem: randomly_perturbed
    parameters: {d: 2}
    grid:
      setting:
        - {n: 1500, perturbations: 2, amplitude: 0.4}
        - {n: 2000, perturbations: 3, amplitude: 0.329316}  # 7.3/(3e²)
    slow: {fuse: {trials: 10}, boosted_trees: {trials: 50}}
  blobs: {<<: *published, problem: correlated_blobs, grid: {n: [180]}}
  correlation:
    <<: *published
    problem: equicorrelated
    parameters: {d: 3, correlation_x: 0.5, correlation_y: 0.6}
    grid: {n: [2500]}
    slow: {fuse: {trials: 10}, boosted_trees: {trials: 50}}
  scale:
    <<: *published
    problem: changed_features
    question: two_sample
    parameters: {d: 20, changed: 20, mean: 0, variance: 1.1}
    grid: {n: [100]}

  # Faults: the tuning set
  faults:
    <<: &on_tables
      parameters: {n: 1000}
      trials: 15
      shard: 15
      slow: {fuse: {trials: 1}}
    problem: table_fault
    grid:
      fault: &nine_faults [
        shift, interaction, lost_segment, bad_join, imputed, rounded, wrong_unit, jitter,
        synthetic_rows,
      ]
      table: &eight_tables [
        diamonds, lending_club, baseball, nycflights, weather, RandHIE, hotel_rates, countymurders,
      ]
    quick: {trials: 1, grid: {fault: *nine_faults, table: [weather]}}
  no_fault:
    <<: &without_fault
      parameters: {n: 1000, hypothesis: "null"}
      trials: 15
      shard: 15
      slow: {fuse: {trials: 1}}
    problem: table_fault
    grid: {table: *eight_tables}
    quick: {trials: 1, grid: {table: [weather]}}

  # Faults: the held-out set
  new_tables:
    <<: *on_tables
    trials: 8
    problem: table_fault
    dataset: r_tables_held_out
    grid:
      fault: *nine_faults
      table: &four_tables [credit_data, txhousing, movies, CollegeDistance]
    quick: {trials: 1, grid: {fault: [shift], table: [txhousing]}}
  new_faults:
    <<: *on_tables
    trials: 8
    problem: table_fault_held_out
    dataset: r_tables
    grid:
      fault: &three_faults [swapped_fields, capped, lost_range]
      table: *eight_tables
    quick: {trials: 1, grid: {fault: [capped], table: [weather]}}
  new_tables_and_faults:
    <<: *on_tables
    trials: 8
    problem: table_fault_held_out
    grid: {fault: *three_faults, table: *four_tables}
    quick: {trials: 1, grid: {fault: [capped], table: [txhousing]}}
  new_tables_no_fault:
    <<: *without_fault
    problem: table_fault
    dataset: r_tables_held_out
    grid: {table: *four_tables}
    quick: {trials: 1, grid: {table: [txhousing]}}

  # Independence: the tuning set
  hyppo_one_column:
    <<: &simulated {problem: hyppo_simulation, trials: 30, shard: 30, quick: {trials: 1}}
    parameters: {p: 1, noise: true}
    grid:
      n: [30, 100]
      simulation: [
        linear, exponential, cubic, joint_normal, step, quadratic, w_shaped, spiral,
        uncorrelated_bernoulli, logarithmic, fourth_root, sin_four_pi, sin_sixteen_pi, square,
        two_parabolas, circle, ellipse, diamond, multiplicative_noise,
      ]
  hyppo_several_columns:
    <<: *simulated
    parameters: {n: 100, noise: false}
    grid:
      setting:
        - {simulation: linear, p: 50}
        - {simulation: exponential, p: 50}
        - {simulation: cubic, p: 50}
        - {simulation: joint_normal, p: 2}
        - {simulation: step, p: 16}
        - {simulation: quadratic, p: 19}
        - {simulation: w_shaped, p: 12}
        - {simulation: spiral, p: 9}
        - {simulation: uncorrelated_bernoulli, p: 60}
        - {simulation: logarithmic, p: 5}
        - {simulation: fourth_root, p: 19}
        - {simulation: sin_four_pi, p: 7}
        - {simulation: sin_sixteen_pi, p: 2}
        - {simulation: square, p: 2, noise: true}
        - {simulation: two_parabolas, p: 12}
        - {simulation: circle, p: 9}
        - {simulation: ellipse, p: 9}
        - {simulation: diamond, p: 6, noise: true}
        - {simulation: multiplicative_noise, p: 8}

  # Independence: the held-out set. Its problems go by number, so this file gives none of them away.
  independence_held_out:
    problem: independence_held_out
    parameters: {n: 200}
    grid: {number: [1, 2, 3, 4, 5, 6, 7, 8]}
    trials: 40
    shard: 40
    quick: {trials: 1}

  # Goodness of fit: the tuning set
  normal_misfit:
    <<: &misfit {trials: 80, shard: 80, quick: {trials: 1}}
    problem: normal_misfit
    parameters: {n: 300}
    grid:
      setting:
        - {d: 5, shift: 0.3}
        - {d: 5, shift: 0.3, unit: 100}
        - {d: 50, shift: 0.3}
        - {d: 50, deviation: 1.3}
  boltzmann:
    <<: *misfit
    problem: rbm
    trials: 50
    grid:
      setting:
        - {n: 200, d: 50, hidden: 40, noise: 0.03}
        - {n: 400, d: 50, hidden: 40, noise: 0.02}
        - {n: 300, d: 20, hidden: 10, noise: 0.03}

  # Goodness of fit: the held-out set
  fit_held_out:
    <<: *misfit
    problem: fit_held_out
    parameters: {n: 300}
    grid: {number: [1, 2, 3, 4, 5, 6]}

  # Conditional independence: the tuning set. KCI takes most of the time.
  confounded_null:
    <<: &confounders
      problem: confounded
      trials: 25
      shard: 25
      timed: true
      quick: {trials: 1}
    parameters: {n: 500, hypothesis: "null"}
    grid: {given: &four_kinds [1, 5, weather, diamonds]}
  confounded:
    <<: *confounders
    parameters: {n: 500}
    grid: {dependence: [mean, spread], given: *four_kinds}
  confounded_ten_columns:
    <<: *confounders
    parameters: {n: 500, hypothesis: "null"}
    grid: {given: [10]}
  confounded_many_rows:
    <<: *confounders
    parameters: {n: 5000, hypothesis: "null"}
    grid: {given: *four_kinds}

  # Conditional independence: the held-out set
  conditional_held_out:
    <<: *confounders
    problem: conditional_held_out
    parameters: {n: 500}
    grid: {hypothesis: ["null", alternative], number: [1, 2, 3, 4, 5]}

  # Pairs and several samples: the tuning set
  changed_pairs:
    <<: &powers {trials: 200, shard: 200, quick: {trials: 1}}
    problem: changed_pairs
    grid:
      change: [
        shift_of_weights, shift_of_skewed_values, shift_in_one_of_five_columns, common_factor,
        change_in_a_tenth_of_the_pairs,
      ]
  shifted_samples:
    <<: *powers
    problem: shifted_samples
    grid:
      setting:
        - {samples: 3, shift: 0.3}
        - {samples: 3, shift: 0.4}
        - {samples: 3, shift: 0.5}
        - {samples: 10, scatter: 0.2}
  unchanged_pairs:
    <<: &levels {trials: 1000, shard: 250, quick: {trials: 1}}
    problem: changed_pairs
    parameters: {hypothesis: "null"}
    grid: {change: [shift_of_weights]}
  alike_samples:
    <<: *levels
    problem: shifted_samples
    parameters: {hypothesis: "null", unequal: true, shift: 0}
    grid: {samples: [3, 20]}

  # Pairs and several samples: the held-out set
  paired_held_out:
    <<: *powers
    problem: paired_held_out
    parameters: {n: 60}
    grid: {number: [1, 2, 3, 4, 5, 6]}
  samples_held_out:
    <<: *powers
    problem: samples_held_out
    trials: 100
    parameters: {n: 100}
    grid: {number: [1, 2, 3, 4, 5, 6]}

  # Distributions: the tuning set
  non_normal:
    <<: *powers
    problem: non_normal
    parameters: {n: 300}
    grid:
      shape: [
        t_of_8_degrees, gamma_of_shape_30, two_modes, logistic, two_percent_wider, beta_of_4_and_4,
      ]
  true_distribution:
    <<: *levels
    problem: true_distribution
    parameters: {n: 300, hypothesis: "null"}
    grid:
      model: [
        beta, poisson, fitted_poisson, fitted_normal, fitted_gumbel, fitted_normal_in_5_columns,
      ]

  # Distributions: the held-out set
  normality_held_out:
    <<: &other_misfits {<<: *powers, problem: distribution_held_out, parameters: {n: 200}}
    grid: {number: [1, 2, 3, 4]}
  distribution_held_out:
    <<: *other_misfits
    grid: {number: [5, 6, 7, 8]}
