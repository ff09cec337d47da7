# Yamada, Wu, Tsai, Ohta, Salakhutdinov, Takeuchi and Fukumizu (2019): Post Selection Inference with
# Incomplete Maximum Mean Discrepancy Estimator.
alpha: 0.05

methods:
  # The paper gives no covariance. That of the summands is the most literal reading.
  linear: {method: mmdinf, options: {k: 30, covariance: summand, estimator: linear}}
  block_sqrt: {method: mmdinf, options: {k: 30, covariance: summand, estimator: block}}
  block_B5: {method: mmdinf, options: {k: 30, covariance: summand, estimator: block, block_size: 5}}
  block_B20: {method: mmdinf, options: {k: 30, covariance: summand, estimator: block, block_size: 20}}
  block_B50: {method: mmdinf, options: {k: 30, covariance: summand, estimator: block, block_size: 50}}
  incomplete_r0.5: {method: mmdinf, options: {k: 30, covariance: summand, ratio: 0.5}}
  incomplete_r5: {method: mmdinf, options: {k: 30, covariance: summand, ratio: 5}}
  incomplete_r10: {method: mmdinf, options: {k: 30, covariance: summand, ratio: 10}}
  naive_linear: {method: naive, options: {k: 30, covariance: summand, estimator: linear}}
  naive_block_sqrt: {method: naive, options: {k: 30, covariance: summand, estimator: block}}
  naive_incomplete_r10: {method: naive, options: {k: 30, covariance: summand, ratio: 10}}
  linear_pair: {method: mmdinf, options: {k: 30, covariance: pair, estimator: linear}}
  block_sqrt_pair: {method: mmdinf, options: {k: 30, covariance: pair, estimator: block}}
  block_B5_pair: {method: mmdinf, options: {k: 30, covariance: pair, estimator: block, block_size: 5}}
  block_B20_pair: {method: mmdinf, options: {k: 30, covariance: pair, estimator: block, block_size: 20}}
  block_B50_pair: {method: mmdinf, options: {k: 30, covariance: pair, estimator: block, block_size: 50}}
  incomplete_r0.5_pair: {method: mmdinf, options: {k: 30, covariance: pair, ratio: 0.5}}
  incomplete_r5_pair: {method: mmdinf, options: {k: 30, covariance: pair, ratio: 5}}
  incomplete_r10_pair: {method: mmdinf, options: {k: 30, covariance: pair, ratio: 10}}
  naive_linear_pair: {method: naive, options: {k: 30, covariance: pair, estimator: linear}}
  naive_block_sqrt_pair: {method: naive, options: {k: 30, covariance: pair, estimator: block}}
  naive_incomplete_r10_pair: {method: naive, options: {k: 30, covariance: pair, ratio: 10}}
  # Nor does it give a bandwidth. Those above are at the median distance.
  linear_narrow:
    method: mmdinf_yamada
    options: {<<: &narrow {k: 30, covariance: summand, widening: 0.5}, estimator: linear}
  block_sqrt_narrow: {method: mmdinf_yamada, options: {<<: *narrow, estimator: block}}
  block_B5_narrow: {method: mmdinf_yamada, options: {<<: *narrow, estimator: block, block_size: 5}}
  block_B20_narrow: {method: mmdinf_yamada, options: {<<: *narrow, estimator: block, block_size: 20}}
  block_B50_narrow: {method: mmdinf_yamada, options: {<<: *narrow, estimator: block, block_size: 50}}
  incomplete_r0.5_narrow: {method: mmdinf_yamada, options: {<<: *narrow, ratio: 0.5}}
  incomplete_r5_narrow: {method: mmdinf_yamada, options: {<<: *narrow, ratio: 5}}
  incomplete_r10_narrow: {method: mmdinf_yamada, options: {<<: *narrow, ratio: 10}}
  naive_linear_narrow: {method: naive, options: {<<: *narrow, estimator: linear}}
  naive_block_sqrt_narrow: {method: naive, options: {<<: *narrow, estimator: block}}
  naive_incomplete_r10_narrow: {method: naive, options: {<<: *narrow, ratio: 10}}
  linear_wide:
    method: mmdinf_yamada
    options: {<<: &wide {k: 30, covariance: summand, widening: 2}, estimator: linear}
  block_sqrt_wide: {method: mmdinf_yamada, options: {<<: *wide, estimator: block}}
  block_B5_wide: {method: mmdinf_yamada, options: {<<: *wide, estimator: block, block_size: 5}}
  block_B20_wide: {method: mmdinf_yamada, options: {<<: *wide, estimator: block, block_size: 20}}
  block_B50_wide: {method: mmdinf_yamada, options: {<<: *wide, estimator: block, block_size: 50}}
  incomplete_r0.5_wide: {method: mmdinf_yamada, options: {<<: *wide, ratio: 0.5}}
  incomplete_r5_wide: {method: mmdinf_yamada, options: {<<: *wide, ratio: 5}}
  incomplete_r10_wide: {method: mmdinf_yamada, options: {<<: *wide, ratio: 10}}
  naive_linear_wide: {method: naive, options: {<<: *wide, estimator: linear}}
  naive_block_sqrt_wide: {method: naive, options: {<<: *wide, estimator: block}}
  naive_incomplete_r10_wide: {method: naive, options: {<<: *wide, ratio: 10}}
  # Estimates alone.
  mmd_complete: {method: complete}
  mmd_linear: {method: mmd, options: {estimator: linear}}
  mmd_Bsqrt: {method: mmd, options: {estimator: block}}
  mmd_B5: {method: mmd, options: {estimator: block, block_size: 5}}
  mmd_B20: {method: mmd, options: {estimator: block, block_size: 20}}
  mmd_B100: {method: mmd, options: {estimator: block, block_size: 100}}
  mmd_r0.5: {method: mmd, options: {ratio: 0.5}}
  mmd_r1: {method: mmd, options: {ratio: 1}}
  mmd_r5: {method: mmd, options: {ratio: 5}}
  mmd_r10: {method: mmd, options: {ratio: 10}}
  mmd_r20: {method: mmd, options: {ratio: 20}}
  mmd_r50: {method: mmd, options: {ratio: 50}}
  mmd_r100: {method: mmd, options: {ratio: 100}}
  closest: {options: {covariance: summand}}
  closest_pair: {method: closest, options: {covariance: pair}}

styles:
  linear_narrow: &linear {label: 'Linear', color: sky, marker: v}
  linear_wide: *linear
  block_sqrt_narrow: &block_sqrt {label: 'Block, $B = \sqrt{n}$', color: green, marker: s}
  block_sqrt_wide: *block_sqrt
  block_B5_narrow: &block_B5 {label: 'Block, $B = 5$', color: green, marker: s}
  block_B5_wide: *block_B5
  block_B20_narrow: &block_B20 {label: 'Block, $B = 20$', color: green, marker: s}
  block_B20_wide: *block_B20
  block_B50_narrow: &block_B50 {label: 'Block, $B = 50$', color: green, marker: s}
  block_B50_wide: *block_B50
  incomplete_r0.5_narrow: &incomplete_r05 {label: 'Incomplete, $r = 0.5$', color: vermillion, marker: o}
  incomplete_r0.5_wide: *incomplete_r05
  incomplete_r5_narrow: &incomplete_r5 {label: 'Incomplete, $r = 5$', color: vermillion, marker: o}
  incomplete_r5_wide: *incomplete_r5
  incomplete_r10_narrow: &incomplete_r10 {label: 'Incomplete, $r = 10$', color: vermillion, marker: o}
  incomplete_r10_wide: *incomplete_r10
  naive_linear_narrow: &naive_linear {label: 'Linear, naive', color: sky, marker: x, linestyle: ":"}
  naive_linear_wide: *naive_linear
  naive_block_sqrt_narrow: &naive_block_sqrt {label: 'Block, $B = \sqrt{n}$, naive', color: green, marker: x, linestyle: ":"}
  naive_block_sqrt_wide: *naive_block_sqrt
  naive_incomplete_r10_narrow: &naive_incomplete_r10 {label: 'Incomplete, $r = 10$, naive', color: vermillion, marker: x, linestyle: ":"}
  naive_incomplete_r10_wide: *naive_incomplete_r10

models:
  gaussian: {kind: principal_mixture, dataset: cifar10, options: {rank: 100, components: 1}}
  mixture:
    kind: principal_mixture
    dataset: cifar10
    options: {rank: 100, components: 10}
    quick: {rank: 10}
  vae: {kind: vae, dataset: cifar10, options: {steps: 1500}, quick: {steps: 5}}
  gan_early: {kind: gan, dataset: cifar10, options: {steps: 200}, quick: {steps: 2}}
  gan_middle: {kind: gan, dataset: cifar10, options: {steps: 800}, quick: {steps: 5}}
  gan_late: {kind: gan, dataset: cifar10, options: {steps: 1600}, quick: {steps: 10}}

pools:
  real:
    <<: &embedded {kind: features, options: {network: timm/resnet18.a1_in1k, side: 96}}
    dataset: cifar10
    quick: {count: 480}
  gaussian: &generated {<<: *embedded, model: gaussian, count: 2000, paper: {count: 5000}, quick: {count: 60}}
  mixture: {<<: *generated, model: mixture}
  vae: {<<: *generated, model: vae}
  gan_early: {<<: *generated, model: gan_early}
  gan_middle: {<<: *generated, model: gan_middle}
  gan_late: {<<: *generated, model: gan_late}

# The paper gives no trial counts for its Figures 2, 4 and 5b, and no sample sizes for Figure 3.
experiments:
  laws:
    problem: shifted_normal
    parameters: {n: 200, mean: 0.5}
    grid: {hypothesis: ["null", {hypothesis: alternative, trials: 1000}]}
    trials: 5000
    shard: 5000
    jointly: true
    quick: {trials: 200}
  mean_shift: &features
    problem: changed_features
    parameters: {d: 50, changed: 10, mean: 1, variance: 1}
    grid: {n: [150, 300, 600, 900, 1500, 2100, 3000]}
    trials: 100
    shard: 50
    jointly: true
    paper: {trials: 200}
    quick: {trials: 3}
  variance_change: &variance
    <<: *features
    parameters: {d: 50, changed: 10, mean: 0, variance: 1.5}
  # At 60,000 rows, a changed feature's score is 5 standard errors or more, at each bandwidth.
  variance_limit:
    <<: *variance
    grid: {n: [{n: 6000, trials: 20}, {n: 20000, trials: 20}, 60000]}
    trials: 80
    shard: 40
    paper: {}
    quick: {trials: 2, grid: {n: [6000, 60000]}}
  # Its null gives the thresholds at all three shifts.
  power: &power
    problem: shifted_normal
    parameters: {mean: 0.25}
    grid:
      n: &sizes [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200, 1300, 1400, 1500]
      hypothesis: ["null", alternative]
    trials: 600
    shard: 600
    jointly: true
    quick: {trials: 20}
  power_0.35: {<<: *power, parameters: {mean: 0.35}, grid: &shifted {n: *sizes, hypothesis: [alternative]}}
  power_0.5: {<<: *power, parameters: {mean: 0.5}, grid: *shifted}
  time:
    problem: shifted_normal
    parameters: {mean: 0.25}
    grid: {n: [2000, 4000, 6000, 8000, 10000, 12000, 14000, 16000, 18000, 20000]}
    timed: true
    trials: 10
    shard: 10
    quick: {trials: 2}
  pima: &real
    problem: noisy_classes
    dataset: pima
    grid: {d: [100]}
    trials: 400
    shard: 200
    jointly: true
    paper: {trials: 200}
    quick: {trials: 5}
  wine_white: {<<: *real, dataset: wine_white}
  wine_red: {<<: *real, dataset: wine_red}
  australian: {<<: *real, dataset: australian}
  one_oracle: &one_oracle
    problem: generated_images
    pools: [real, gaussian, mixture, vae, gan_early, gan_middle, gan_late]
    parameters: {oracles: 1}
    grid: {n: [1500]}
    trials: 600
    shard: 300
    jointly: true
    paper: {trials: 1000, grid: {n: [5000]}}
    quick: {trials: 10, grid: {n: [60]}}
  # Not in the paper. Its eight disjoint samples take all 12,000 real images at n = 1500.
  seven_oracles: {<<: *one_oracle, pools: [real], parameters: {oracles: 7}, trials: 150, paper: {}}
  generators: {<<: *one_oracle, parameters: {oracles: 0}, trials: 100, paper: {grid: {n: [5000]}}}

figures:
  yamada2019/fig1:
    title: The pairs of rows that each estimator averages over
    summary: designs
    plot: designs
    options: {n: 20, block_size: 5, ratio: 2}
  yamada2019/fig2:
    title: The distributions of the estimators
    summary: histograms
    plot: histograms
    columns: 4
    note: n = 200; N(0, 1) against itself and against N(0.5, 1).
    methods: [mmd_complete, mmd_B100, mmd_B20, mmd_B5, mmd_r100, mmd_r50, mmd_r10, mmd_r1]
    panels: [{experiment: laws, x: hypothesis, y: power}]
  yamada2019/fig3:
    title: Selecting 30 of 50 features, of which 10 differ
    columns: 2
    x: n
    xlabel: Rows per sample $N$
    note: The false positive rate is the paper's, the unchanged features reported over 20.
    pages:
      - title: Selecting 30 of 50 features, with the summands' covariance
        methods:
          [incomplete_r10, block_sqrt, linear, naive_incomplete_r10, naive_block_sqrt, naive_linear]
      - title: Selecting 30 of 50 features, with the pair covariance
        methods:
          [incomplete_r10_pair, block_sqrt_pair, linear_pair, naive_incomplete_r10_pair,
           naive_block_sqrt_pair, naive_linear_pair]
      - title: Selecting 30 of 50 features, with the summands' covariance at half the bandwidth
        methods:
          [incomplete_r10_narrow, block_sqrt_narrow, linear_narrow, naive_incomplete_r10_narrow,
           naive_block_sqrt_narrow, naive_linear_narrow]
      - title: Selecting 30 of 50 features, with the summands' covariance at twice the bandwidth
        methods:
          [incomplete_r10_wide, block_sqrt_wide, linear_wide, naive_incomplete_r10_wide,
           naive_block_sqrt_wide, naive_linear_wide]
    panels:
      - {experiment: mean_shift, y: fpr, title: (a) Mean 1}
      - {experiment: variance_change, y: fpr, title: (b) Variance 1.5}
      - {experiment: mean_shift, y: tpr, title: (c) Mean 1}
      - {experiment: variance_change, y: tpr, title: (d) Variance 1.5}
  yamada2019/large_samples:
    title: Beyond Figure 3d, does the incomplete estimator find every feature?
    x: n
    y: tpr
    xlabel: Rows per sample $N$
    columns: 2
    note: Selecting 30 of 50 features, of which 10 have the variance 1.5.
    experiment: variance_limit
    panels:
      - {title: "The summands' covariance", methods: [incomplete_r10]}
      - {title: The pair covariance, methods: [incomplete_r10_pair]}
      - {title: Half the bandwidth, methods: [incomplete_r10_narrow]}
      - {title: Twice the bandwidth, methods: [incomplete_r10_wide]}
  yamada2019/fig4:
    title: The estimators as plain two-sample tests
    summary: simulated_thresholds
    options: {alpha: 0.05}
    columns: 2
    x: n
    xlabel: Sample size $n$
    note: >-
      N(0, 1) against N(shift, 1); the paper does not give its shift. Thresholds are simulated, and
      the bands leave out their error.
    y: type2
    methods: [mmd_r10, mmd_Bsqrt, mmd_linear, mmd_complete]
    panels:
      - {experiment: power, title: (a) Shift 0.25}
      - {experiment: power_0.35, title: (a) Shift 0.35}
      - {experiment: power_0.5, title: (a) Shift 0.5}
      - {experiment: time, y: time, title: (b), methods: [mmd_r0.5, mmd_r1, mmd_r5, mmd_r10, mmd_r20, mmd_Bsqrt]}
  yamada2019/theory:
    title: "Corollaries 3 and 4: the incomplete estimator's normal limit"
    summary: normal_limit
    plot: normal_limit
    note: >-
      N(0, 1) against itself, or against N(shift, 1), at bandwidth 1. MMD², σ² and σᵤ² are the true
      values. Chance alone leaves a gap of about 0.01 to 0.02.
    # The limits are for any r, p and q. These are ours.
    options:
      cases:
        - {ratio: 1, shift: 0.25, n: [10, 50, 300, 4000]}
        - {ratio: 5, shift: 0.35, n: [10, 50, 300, 2500]}
        - {ratio: 10, shift: 0.5, n: [10, 50, 300, 2000]}
      trials: [2000, 2000, 2000, 5000]
  yamada2019/fig5:
    title: Does even the closest generator differ from CIFAR-10?
    summary: oracles
    plot: oracles
    methods: [closest, closest_pair]
    x: n
    y: rejection
    options:
      generators: &generators
        gaussian: Gaussian on 100 components
        mixture: Mixture of 10 Gaussians
        vae: VAE
        gan_early: GAN, early
        gan_middle: GAN, midway
        gan_late: GAN, late
    note: >-
      An oracle returns real images that are not in the reference sample. The features are those of
      ResNet-18 at 96 × 96 pixels, and r = 5. The paper has n = 5,000.
    panels:
      - {experiment: one_oracle, title: "(a) One oracle and six generators"}
      - {experiment: seven_oracles, title: Seven oracles}
      - {experiment: generators, title: (b) Scores}
  yamada2019/samples:
    title: CIFAR-10 and its generators
    summary: samples
    plot: samples
    models: [gaussian, mixture, vae, gan_early, gan_middle, gan_late]
    options: {labels: {data: Real, <<: *generators}}
  yamada2019/table1:
    title: Selecting 30 of 100 features on real data
    summary: yamada2019
    plot: rate_table
    x: d
    y: tpr
    note: >-
      In brackets: Table 1 of Yamada et al. (2019), whose two wines we match by size and not by
      name. † Fewer than two blocks fit in the
      rows for the covariance, so it comes from 20 overlapping ones.
    pages:
      - title: Selecting 30 of 100 features on real data, with the summands' covariance
        methods:
          [linear, block_B5, block_B20, block_B50, incomplete_r0.5, incomplete_r5, incomplete_r10]
      - title: Selecting 30 of 100 features on real data, with the pair covariance
        methods:
          [linear_pair, block_B5_pair, block_B20_pair, block_B50_pair, incomplete_r0.5_pair,
           incomplete_r5_pair, incomplete_r10_pair]
      - title: Selecting 30 of 100 features on real data, with the summands' covariance at half the bandwidth
        methods:
          [linear_narrow, block_B5_narrow, block_B20_narrow, block_B50_narrow, incomplete_r0.5_narrow,
           incomplete_r5_narrow, incomplete_r10_narrow]
      - title: Selecting 30 of 100 features on real data, with the summands' covariance at twice the bandwidth
        methods:
          [linear_wide, block_B5_wide, block_B20_wide, block_B50_wide, incomplete_r0.5_wide,
           incomplete_r5_wide, incomplete_r10_wide]
    panels:
      - {experiment: pima, title: Pima diabetes}
      - {experiment: wine_white, title: White wine}
      - {experiment: wine_red, title: Red wine}
      - {experiment: australian, title: Australian credit}
