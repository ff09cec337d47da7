# Schrab, Kim, Guedj and Gretton (2022): Efficient Aggregated Kernel Tests using Incomplete
# U-statistics. Experiments and methods have the names of the published results.
alpha: 0.05

methods:
  agginc_r1: {method: agginc, options: {superdiagonals: 1, two_pool: &resamples [500, 500, 50]}}
  agginc_r100: {method: agginc, options: {superdiagonals: 100, two_pool: *resamples}}
  agginc_r200: {method: agginc, options: {superdiagonals: 200, two_pool: *resamples}}
  agg_complete: {method: agginc, options: {superdiagonals: 1000000, two_pool: *resamples}}
  # The competitors as the authors ran them. Each file says how that differs from the library's.
  me: {method: me_schrab}
  scf: {method: scf_schrab}
  fsic: {method: fsic_schrab}
  fssd: {options: {bandwidths: 1}}
  lsd: {method: lsd_schrab, options: {standardise: false}}
  l1_imq: {method: l1_imq_schrab}
  l1_imq_5000: {method: l1_imq_schrab, options: {model_draws: 5000}}
  cauchy_rff: {method: cauchy_rff_schrab}
  cauchy_rff_5000: {method: cauchy_rff_schrab, options: {model_draws: 5000}}
  ost:
    method: ost_schrab
    options: &ost {cutoff: 1.0e-5, rescale: false, min_variance: 1.0e-15}
    bandwidths: &twenty_one {rule: median_powers, options: {exponents: [-10, 10]}}
  ost_level:
    method: ost_schrab
    options: *ost
    bandwidths: &four {rule: median_powers, options: {exponents: [-3, 0]}}

models:
  flow:
    kind: coupling_flow
    dataset: mnist_training
    options: {layers: 6, width: 256, steps: 4000}
    quick: {steps: 5}

pools:
  digits: {kind: scores, model: flow, count: 25000, quick: {count: 1000}}
  flow: {kind: scores, model: flow, count: 25000, quick: {count: 1000}, options: {own_samples: true}}

experiments:
  mmd_vary_n: &mmd_n
    problem: perturbed_uniform
    parameters: {d: 1, perturbations: 2, inverse_scale: 2}
    grid: &sizes {n: [200, 400, 600, 800, 1000]}
    kernel_sets: &editions {21: *twenty_one, 10: {rule: distance_range}}
    <<: &trials {trials: 200, shard: 100, paper: {trials: 100}, quick: {trials: 3}}
  mmd_vary_d: &mmd_d
    <<: *mmd_n
    parameters: {n: 1000, perturbations: 1, inverse_scale: 1}
    grid: {d: [1, 2, 3, 4]}
  mmd_vary_mult:
    <<: *mmd_n
    parameters: {n: 1000, d: 1, perturbations: 1}
    grid: {inverse_scale: [1, 2, 3, 4, 5]}

  hsic_vary_n: &hsic_n
    <<: *trials
    problem: perturbed_joint
    parameters: {d: 2, perturbations: 2, inverse_scale: 2}
    grid: *sizes
    kernel_sets: {25: {rule: median_powers, options: {exponents: [-2, 2]}}}
  hsic_vary_d: &hsic_d
    <<: *hsic_n
    parameters: {n: 1000, perturbations: 1, inverse_scale: 1}
    grid: {d: [2, 3, 4, 5]}
  hsic_vary_mult:
    <<: *hsic_n
    parameters: {n: 1000, d: 2, perturbations: 1}
    grid: {inverse_scale: [1, 2, 3, 4, 5]}

  ksd_vary_n: &ksd_n
    <<: *trials
    problem: rbm
    parameters: {d: 50, hidden: 40, noise: 0.02}
    grid: *sizes
    kernel_sets: *editions
    slow:
      lsd: {trials: 30, shard: 5}
      l1_imq: {trials: 100}
      cauchy_rff: {trials: 100}
      l1_imq_5000: {trials: 15}
      cauchy_rff_5000: {trials: 15}
    quick:
      trials: 3
      options: {lsd: {steps: 1}}
      slow:
        lsd: {trials: 1}
        l1_imq_5000: {trials: 1}
        cauchy_rff_5000: {trials: 1}
  ksd_vary_d: &ksd_d
    <<: *ksd_n
    parameters: {n: 1000, d: 100, noise: 0.03}
    grid: {hidden: [20, 40, 60, 80]}
  ksd_vary_sigma:
    <<: *ksd_n
    parameters: {n: 1000, d: 50, hidden: 40}
    grid: {noise: [{noise: 0, hypothesis: "null"}, 0.01, 0.02, 0.03, 0.04]}

  time_mmd_vary_n: {<<: [&timed {timed: true, trials: 10, paper: {}}, *mmd_n]}
  time_hsic_vary_n: {<<: [*timed, *hsic_n]}
  time_ksd_vary_n:
    <<: [*timed, *ksd_n]
    slow:
      lsd: {trials: 1}
      l1_imq: {trials: 5}
      cauchy_rff: {trials: 5}
      l1_imq_5000: {trials: 3}
      cauchy_rff_5000: {trials: 3}

  # The published levels date from a run with smaller collections.
  level_mmd_vary_n:
    <<: [&level {trials: 200, paper: {trials: 200}, kernel_sets: {4: *four}}, *mmd_n]
    parameters: {d: 1, perturbations: 2, inverse_scale: 2, hypothesis: "null"}
  level_mmd_vary_d:
    <<: [*level, *mmd_d]
    parameters: {n: 1000, perturbations: 1, inverse_scale: 1, hypothesis: "null"}
  level_hsic_vary_n:
    <<: [*level, *hsic_n]
    parameters: {d: 2, perturbations: 2, inverse_scale: 2, hypothesis: "null"}
    kernel_sets: &nine {9: {rule: median_powers, options: {exponents: [-2, 0]}}}
  level_hsic_vary_d:
    <<: [*level, *hsic_d]
    parameters: {n: 1000, perturbations: 1, inverse_scale: 1, hypothesis: "null"}
    kernel_sets: *nine
  level_ksd_vary_n:
    <<: [*level, *ksd_n]
    parameters: {d: 50, hidden: 40, noise: 0, hypothesis: "null"}
  level_ksd_vary_d:
    <<: [*level, *ksd_d]
    parameters: {n: 1000, d: 100, noise: 0, hypothesis: "null"}

  mmd_vary_col:
    <<: [&costly {trials: 100}, *trials]
    problem: perturbed_uniform
    parameters: {d: 3, perturbations: 1, inverse_scale: 1}
    grid: {n: [1000]}
    kernel_sets:
      1: {rule: median_powers, options: {exponents: [0, 0]}}
      3: {rule: median_powers, options: {exponents: [-1, 1]}}
      5: {rule: median_powers, options: {exponents: [-2, 2]}}
      7: {rule: median_powers, options: {exponents: [-3, 3]}}
      9: {rule: median_powers, options: {exponents: [-4, 4]}}
      11: {rule: median_powers, options: {exponents: [-5, 5]}}
      13: {rule: median_powers, options: {exponents: [-6, 6]}}
      15: {rule: median_powers, options: {exponents: [-7, 7]}}
      17: {rule: median_powers, options: {exponents: [-8, 8]}}
      19: {rule: median_powers, options: {exponents: [-9, 9]}}
      21: {rule: median_powers, options: {exponents: [-10, 10]}}
  hsic_vary_col:
    <<: [*costly, *trials]
    problem: perturbed_joint
    parameters: {d: 3, perturbations: 1, inverse_scale: 1}
    grid: {n: [600]}
    kernel_sets:
      1: {rule: median_powers, options: {exponents: [0, 0]}}
      9: {rule: median_powers, options: {exponents: [-1, 1]}}
      25: {rule: median_powers, options: {exponents: [-2, 2]}}
      49: {rule: median_powers, options: {exponents: [-3, 3]}}
      81: {rule: median_powers, options: {exponents: [-4, 4]}}
      121: {rule: median_powers, options: {exponents: [-5, 5]}}
  ksd_vary_col:
    <<: [*costly, *trials]
    problem: rbm
    parameters: {d: 50, hidden: 40, noise: 0.02}
    grid: {n: [400]}
    kernel_sets:
      1: {rule: median_powers, options: {exponents: [0, 0]}}
      3: {rule: median_powers, options: {exponents: [-1, 1]}}
      5: {rule: median_powers, options: {exponents: [-2, 2]}}
      7: {rule: median_powers, options: {exponents: [-3, 3]}}
      9: {rule: median_powers, options: {exponents: [-4, 4]}}
      11: {rule: median_powers, options: {exponents: [-5, 5]}}
      13: {rule: median_powers, options: {exponents: [-6, 6]}}
      15: {rule: median_powers, options: {exponents: [-7, 7]}}
      17: {rule: median_powers, options: {exponents: [-8, 8]}}
      19: {rule: median_powers, options: {exponents: [-9, 9]}}
      21: {rule: median_powers, options: {exponents: [-10, 10]}}
      23: {rule: median_powers, options: {exponents: [-11, 11]}}
      25: {rule: median_powers, options: {exponents: [-12, 12]}}
      27: {rule: median_powers, options: {exponents: [-13, 13]}}
      29: {rule: median_powers, options: {exponents: [-14, 14]}}
      31: {rule: median_powers, options: {exponents: [-15, 15]}}

  mmd_mnist_n: {<<: [*costly, *mmd_n], problem: mnist_digits, parameters: {subset: Q4}}
  mmd_mnist_q:
    <<: *mmd_n
    trials: 50
    problem: mnist_digits
    parameters: {n: 500}
    grid: {subset: [Q1, Q2, Q3, Q4, Q5, {subset: P, hypothesis: "null"}]}
  hsic_mnist_n: {<<: [*costly, *hsic_n], problem: mnist_labels, parameters: {corruption: 0.75}}
  hsic_mnist_c:
    <<: [*costly, *hsic_n]
    problem: mnist_labels
    parameters: {n: 500}
    grid: {corruption: [0.6, 0.7, 0.8, 0.9]}
  ksd_mnist_p: &flow {<<: [*costly, *mmd_n], problem: scored_points, pools: [digits, flow], parameters: {}}
  level_ksd_mnist_p: {<<: *flow, trials: 50, paper: {}, parameters: {hypothesis: "null"}, grid: {n: [200, 600, 1000]}}

figures:
  schrab2022/fig1:
    title: Aggregated tests on incomplete U-statistics
    <<: &common {summary: schrab2022, y: power, x: n, xlabel: Sample size $N$}
    columns: 4
    pages: &both_editions
      - {title: "The paper's collection: 21 bandwidths for MMD and KSD", kernels: 21}
      - {title: "The authors' later collection: 10 bandwidths for MMD and KSD", kernels: 10}
    note: >-
      HSIC has 25 pairs of bandwidths. L1 IMQ tests at α/10, as published. Our times are on one thread;
      the published ones are of other code on another machine.
    panels:
      - experiment: mmd_vary_n
        title: (a) Two-sample
        methods: &mmd [agginc_r200, agginc_r100, agginc_r1, agg_complete, me, scf, ost]
      - {experiment: mmd_vary_d, title: (b), methods: *mmd, <<: &dimension {x: d, xlabel: Dimension $d$}}
      - experiment: mmd_vary_mult
        title: (c)
        methods: *mmd
        <<: &scale {x: inverse_scale, xlabel: Inverse scale $S$}
      - {experiment: time_mmd_vary_n, title: (d), methods: *mmd, y: time}
      - experiment: hsic_vary_n
        title: (e) Independence
        <<: &hsic {kernels: 25, methods: [agginc_r200, agginc_r100, agginc_r1, agg_complete, fsic]}
      - {experiment: hsic_vary_d, title: (f), <<: [*hsic, *dimension]}
      - {experiment: hsic_vary_mult, title: (g), <<: [*hsic, *scale]}
      - {experiment: time_hsic_vary_n, title: (h), <<: *hsic, y: time}
      - experiment: ksd_vary_n
        title: (i) Goodness of fit
        methods: &ksd [agginc_r200, agginc_r100, agginc_r1, agg_complete, fssd, l1_imq, cauchy_rff, lsd]
      - {experiment: ksd_vary_d, title: (j), methods: *ksd, <<: &hidden {x: hidden, xlabel: Hidden units $d_h$}}
      - {experiment: ksd_vary_sigma, title: (k), methods: *ksd, <<: &noise {x: noise, xlabel: Noise $\sigma$}}
      - {experiment: time_ksd_vary_n, title: (l), methods: *ksd, y: time}
  schrab2022/theory:
    title: The variance of an incomplete MMD, and its separation rate
    summary: variance_and_rate
    plot: variance_and_rate
    options:
      variance: {shifts: [0, 0.5, 1], n: 200, pairs_per_row: [1, 2, 4, 8, 16], trials: 2000}
      rate: {smoothness: [0.5, 0.75, 1], perturbations: [1, 2, 3], heights: [0.35, 0.6, 1], trials: 200}
    note: >-
      Left: 200 normal rows with a shift of 0 (dotted), 0.5 (dashed) and 1, and 2000 trials a point. Hoeffding's
      formula gives the constant 4. Right: perturbed uniform densities on the edge of a Sobolev ball, with
      L/N ∝ N. Markers interpolate between three separations of 200 trials each. Lines have the theorem's slope.
  schrab2022/level:
    <<: *common
    title: Type-I error
    columns: 3
    y: type1
    note: MMD, KSD and OST have 4 bandwidths, and HSIC 9 pairs.
    panels:
      - experiment: level_mmd_vary_n
        title: Two-sample
        methods: &mmd_level [agginc_r200, agginc_r100, agginc_r1, agg_complete, me, scf, ost_level]
      - {experiment: level_hsic_vary_n, title: Independence, <<: *hsic, kernels: 9}
      - experiment: level_ksd_vary_n
        title: Goodness of fit
        methods: &ksd_level [agginc_r200, agginc_r100, agginc_r1, agg_complete, fssd, lsd]
      - {experiment: level_mmd_vary_d, methods: *mmd_level, <<: *dimension}
      - {experiment: level_hsic_vary_d, <<: [*hsic, *dimension], kernels: 9}
      - {experiment: level_ksd_vary_d, methods: *ksd_level, <<: *hidden}
  schrab2022/collection:
    <<: *common
    title: Power against the size of the collection
    columns: 3
    methods: [agginc_r200, agginc_r100, agginc_r1, agg_complete]
    x: kernels
    xlabel: Bandwidths
    note: The collections are nested, and share their draws.
    panels:
      - {experiment: mmd_vary_col, title: Two-sample}
      - {experiment: hsic_vary_col, title: Independence, xlabel: Pairs of bandwidths}
      - {experiment: ksd_vary_col, title: Goodness of fit}
  schrab2022/mnist:
    <<: *common
    title: MNIST at full resolution
    columns: 2
    pages: *both_editions
    panels:
      - {experiment: mmd_mnist_n, title: "MNIST: all digits against Q4", methods: *mmd}
      - {experiment: mmd_mnist_q, title: $N = 500$, methods: *mmd, x: subset, xlabel: Digits of the second sample}
      - {experiment: hsic_mnist_n, title: "MNIST: images and labels, 75% corrupted", <<: *hsic}
      - {experiment: hsic_mnist_c, title: $N = 500$, <<: *hsic, x: corruption, xlabel: Share of corrupted labels}
  schrab2022/flow:
    <<: *common
    title: MNIST against a normalising flow
    summary: rates
    columns: 2
    pages: *both_editions
    methods: [agginc_r200, agginc_r100, agginc_r1, agg_complete]
    note: Each trial draws from a pool of 25,000 dequantised images with their scores.
    panels:
      - {experiment: ksd_mnist_p, title: Real digits}
      - {experiment: level_ksd_mnist_p, title: The flow's own samples, y: type1}
  schrab2022/samples:
    title: MNIST and the flow
    summary: samples
    plot: samples
    models: [flow]
    options: {labels: {data: Real, flow: RealNVP}}
  schrab2022/draws:
    <<: *common
    title: Random feature tests, with 500 and with 5000 draws from the model
    columns: 4
    methods: [agginc_r200, l1_imq, l1_imq_5000, cauchy_rff, cauchy_rff_5000]
    note: L1 IMQ tests at α/10, as published.
    panels:
      - {experiment: ksd_vary_n, kernels: 21}
      - {experiment: ksd_vary_d, kernels: 21, <<: *hidden}
      - {experiment: ksd_vary_sigma, kernels: 21, <<: *noise}
      - {experiment: time_ksd_vary_n, kernels: 21, y: time}
