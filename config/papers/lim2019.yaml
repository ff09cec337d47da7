# Lim, Yamada, Schölkopf and Jitkrittum (2019): Kernel Stein Tests for Multiple Model Comparison.
alpha: 0.05

methods:
  fixed_mmd: {method: rel_psi_fixed}
  fixed_mmd_linear: {method: rel_psi_fixed, options: {estimator: linear}}
  psi_mmd: {method: rel_psi}
  psi_mmd_linear: {method: rel_psi, options: {estimator: linear}}
  rel_mmd: {method: relative}
  multi_mmd: {method: rel_multi}
  multi_mmd_0.1: {method: rel_multi, options: {test_share: 0.1}}
  multi_mmd_0.25: {method: rel_multi, options: {test_share: 0.25}}
  multi_mmd_0.75: {method: rel_multi, options: {test_share: 0.75}}
  fixed_ksd: {method: rel_psi_fixed, models: scores}
  fixed_ksd_linear: {method: rel_psi_fixed, models: scores, options: {estimator: linear}}
  psi_ksd: {method: rel_psi, models: scores}
  psi_ksd_linear: {method: rel_psi, models: scores, options: {estimator: linear}}
  rel_ksd: {method: relative, models: scores}
  multi_ksd: {method: rel_multi, models: scores}
  multi_ksd_0.1: {method: rel_multi, models: scores, options: {test_share: 0.1}}
  multi_ksd_0.25: {method: rel_multi, models: scores, options: {test_share: 0.25}}
  multi_ksd_0.75: {method: rel_multi, models: scores, options: {test_share: 0.75}}
  all_but_best: {models: scores}
  psi_mmd_imq: {method: rel_psi, options: &imq {kernel: imq, bandwidths: 1}}
  multi_mmd_imq: {method: rel_multi, options: *imq}
  psi_ksd_imq: {method: rel_psi, models: scores, options: *imq}
  multi_ksd_imq: {method: rel_multi, models: scores, options: *imq}
  psi_ksd_gaussian: {method: rel_psi, models: scores}
  multi_ksd_gaussian: {method: rel_multi, models: scores}
  likelihood: {models: log_densities}

styles:
  multi_mmd_0.1: {label: 'RelMulti MMD-U, $\rho = 0.1$', color: purple, marker: x, linestyle: ":"}
  multi_ksd_0.1: {label: 'RelMulti KSD-U, $\rho = 0.1$', color: wine, marker: x, linestyle: ":"}

models:
  mog1: {kind: mixture, dataset: chicago, options: {components: 1}}
  mog2: {kind: mixture, dataset: chicago, options: {components: 2}}
  mog5: {kind: mixture, dataset: chicago, options: {components: 5}}
  made:
    <<: &flow
      kind: autoregressive
      dataset: chicago
      paper: {width: 512, rate: 0.0001, steps: 30000}  # hours on a CPU
      quick: {steps: 30}
    options: {layers: 1, centres: [[0, 0]], <<: &narrow {width: 64, rate: 0.001, steps: 5000}}
  maf:
    <<: *flow
    options: {layers: 5, centres: [[0, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]], <<: *narrow}
  smiling_gan: &gan {kind: gan, dataset: faces, label: 1, options: {steps: 1000}, quick: {steps: 5}}
  other_gan: {<<: *gan, label: 0}

pools:
  mog1: {kind: scores, model: mog1}
  mog2: {kind: scores, model: mog2}
  mog5: {kind: scores, model: mog5}
  made: {kind: scores, model: made}
  maf: {kind: scores, model: maf}
  faces:
    <<: &features {kind: features, options: {network: timm/resnet18.a1_in1k, side: 96}}
    dataset: faces
    quick: {count: 700}
  smiling_gan: {<<: *features, model: smiling_gan, count: 3000, quick: {count: 60}}
  other_gan: {<<: *features, model: other_gan, count: 3000, quick: {count: 60}}

experiments:
  mean_shift:
    <<: &trials {trials: 300, shard: 150, jointly: true, paper: {trials: 300}, quick: {trials: 5}}
    problem: shifted_models
    parameters: {d: 10, axes: [0, 0], shifts: [0.5, -0.5], hypothesis: "null"}
    grid: {n: [50, 500, 1000, 1500, 2000]}
    trials: 400
    shard: 200
  blobs:
    <<: *trials
    problem: blob_models
    # The complete KSD tests gain all their power between 50 and 500.
    grid: {n: [50, 100, 150, 200, 300, 500, 1000, 1500, 2000]}
  rbm:
    <<: *trials
    problem: rbm_models
    parameters: {n: 1000, others: [0.3]}
    grid: {epsilon: [0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1]}
  # At the paper's n = 1000, the KSD tests reject as soon as ε exceeds 0.3, and cannot be told apart.
  rbm_20: &few_rows
    <<: &ours {jointly: true, quick: {trials: 5}}
    problem: rbm_models
    parameters: {n: 20, others: [0.3]}
    grid: {epsilon: [0.4, 0.6, 0.8, 1]}
    trials: 1000
    shard: 1000
  rbm_40: {<<: *few_rows, parameters: {n: 40, others: [0.3]}}
  rbm_60: {<<: *few_rows, parameters: {n: 60, others: [0.3]}}
  ten_models:
    <<: *trials
    problem: shifted_models
    parameters:
      d: 10
      axes: [0, 0, 1, 1, 2, 2, 3, 3, 4, 0]
      shifts: [0.5, -0.5, 0.5, -0.5, 0.5, -0.5, 0.5, -0.5, 0.5, -1]
    grid: {n: [100, 250, 500, 1000, 2000]}
  six_rbms:
    <<: *trials
    problem: rbm_models
    parameters: {n: 1000, others: [0.2, 0.35, 0.4, 0.45, 0.5]}
    grid: {epsilon: [0.18, 0.19, 0.2, 0.22, 0.25, 0.3]}
  weights:
    <<: *ours
    problem: reweighted_models
    parameters: {weights: [0.7, 0.75]}
    grid: {n: [250, 500, 1000, 2000, 3000]}
    trials: 200
    shard: 200
  angles:
    <<: *ours
    problem: rotated_models
    parameters: {angle: 0.2}
    grid: {n: [30, 40, 60, 90, 130]}
    trials: 600
    shard: 600
  tied_1: &tied
    <<: *ours
    problem: shifted_models
    parameters: {d: 1, <<: &as_far {axes: [0, 0], shifts: [0.8, -0.8], hypothesis: "null"}}
    grid: {n: [60, 125, 250, 500, 1000]}
    trials: 500
    shard: 500
  tied_3: {<<: *tied, parameters: {d: 3, <<: *as_far}}
  tied_10: {<<: *tied, parameters: {d: 10, <<: *as_far}}
  apart_1: &apart
    <<: *tied
    parameters: {d: 1, <<: &farther {axes: [0, 0], shifts: [0.8, -0.4]}}
    trials: 200
  apart_3: {<<: *apart, parameters: {d: 3, <<: *farther}}
  apart_10: {<<: *apart, parameters: {d: 10, <<: *farther}}
  faces:
    problem: face_mixtures
    pools: [faces, smiling_gan, other_gan]
    parameters: {shares: [0.6, 0.4, 0.51, 0.52]}
    grid: {n: [1400]}
    trials: 100
    shard: 50
    paper: {trials: 100}
    quick: {trials: 2, grid: {n: [50]}, options: {fid: {resamples: 1}}}
  chicago:
    problem: fitted_densities
    pools: &densities [mog1, mog2, mog5, made, maf]
    grid: {n: [2000]}
    trials: 300
    shard: 300
    jointly: true
    paper: {trials: 100}
    quick: {trials: 5}

figures:
  lim2019/fig1:
    title: Is the first of two models worse than the second?
    columns: 2
    methods: [fixed_ksd, fixed_ksd_linear, rel_ksd, fixed_mmd, fixed_mmd_linear, rel_mmd]
    <<: &against_n {x: n, xlabel: Sample size $n$}
    y: rejection
    note: Each trial draws its own RBM. The last panel shows the blobs' data R and the two models.
    examples: {rows: 500, panel: 1}
    panels:
      - {experiment: mean_shift, title: "(a) Mean shift: equally good", y: type1}
      - {experiment: blobs, title: "(b) Blobs: the first is worse"}
      - experiment: rbm
        title: "(c) RBM: the first is worse beyond 0.3"
        <<: &against_epsilon {x: epsilon, xlabel: Perturbation $\epsilon$}
  lim2019/few_rows:
    <<: *against_epsilon
    title: The RBM of Figure 1c, on so few rows that the KSD tests can be told apart
    columns: 3
    methods: [fixed_ksd, rel_ksd]
    y: power
    stand_in: true
    note: These sizes stand in for the paper's n = 1000.
    panels:
      - {experiment: rbm_20, title: $n = 20$}
      - {experiment: rbm_40, title: $n = 40$}
      - {experiment: rbm_60, title: $n = 60$}
  lim2019/theory:
    <<: *against_n
    title: Error control, consistency and true positives, for two normal models
    columns: 3
    xscale: log
    methods: [fixed_ksd, fixed_mmd]
    note: >-
      The data are standard normal in d dimensions. The models' means lie at 0.8 and −0.8 on one
      axis in the first row, and at 0.8 and −0.4 in the others. As n grows, Theorem 3.2 bounds the
      first row by α and takes the second to 1. By Theorem 4.1, RelPSI leads in the third once n is
      well above a size N, which is below 1000 here.
    panels:
      - {experiment: tied_1, title: "Equally good, $d = 1$", y: type1}
      - {experiment: tied_3, title: "Equally good, $d = 3$", y: type1}
      - {experiment: tied_10, title: "Equally good, $d = 10$", y: type1}
      - {experiment: apart_1, title: "The first is worse, $d = 1$", y: power}
      - {experiment: apart_3, title: "The first is worse, $d = 3$", y: power}
      - {experiment: apart_10, title: "The first is worse, $d = 10$", y: power}
      - <<: &selecting
          y: tpr
          methods: [psi_ksd, multi_ksd_0.25, multi_ksd_0.1, psi_mmd, multi_mmd_0.25, multi_mmd_0.1]
        experiment: apart_1
        title: Against the selected, $d = 1$
      - {<<: *selecting, experiment: apart_3, title: "Against the selected, $d = 3$"}
      - {<<: *selecting, experiment: apart_10, title: "Against the selected, $d = 10$"}
  lim2019/fig2:
    title: Crime in Chicago, and five fitted densities
    summary: densities
    plot: densities
    models: *densities
    options:
      labels: {data: Data, mog1: MoG(1), mog2: MoG(2), mog5: MoG(5), made: MADE, maf: MAF}
    note: >-
      Except at scale=paper, MADE and MAF have 64 hidden units per layer in place of 512, and train
      at ten times the authors' rate, for at most 5000 steps.
  lim2019/table1:
    title: Which mixture of faces is closest to one where half smile?
    <<: &table {summary: lim2019, plot: model_table, x: n, y: rejection}
    methods: [psi_mmd_imq, multi_mmd_imq, fid]
    options:
      published: table1_celeba
      columns: {psi_mmd_imq: RelPSI-MMD, multi_mmd_imq: RelMulti-MMD, fid: FID}
      untested: [fid]
      rows:
        model_1: "1: generated, 50% smile"
        model_2: "2: real, 60% smile"
        model_3: "3: real, 40% smile"
        model_4: "4: real, 51% smile"
        model_5: "5: real, 52% smile"
    note: >-
      In brackets: Table 1 of Lim et al. (2019), on CelebA with n = 2000; only orderings compare.
      No face is drawn twice within a trial, so trials share nearly all smiling faces.
    panels: [{experiment: faces}]
  lim2019/table2:
    <<: *table
    title: Which density fits crime in Chicago best?
    stand_in: true  # with the robberies too, as the fitted models are ours
    methods: [psi_ksd_imq, multi_ksd_imq, likelihood, psi_ksd_gaussian, multi_ksd_gaussian]
    options:
      published: table2_chicago
      columns: {psi_ksd_imq: RelPSI-KSD, multi_ksd_imq: RelMulti-KSD, likelihood: NLL}
      untested: [likelihood]
      rows: {MoG1: MoG(1), MoG2: MoG(2), MoG5: MoG(5), MADE: MADE, MAF5: MAF}
    note: >-
      In brackets: Table 2 of Lim et al. (2019). The paper names the IMQ kernel, and the authors'
      code uses the Gaussian one of the last two tests. Except at scale=paper, MADE and MAF have 64
      hidden units per layer in place of 512, and train at ten times the authors' rate.
    panels: [{experiment: chicago}]
  lim2019/samples:
    title: Real and generated faces
    summary: samples
    plot: samples
    models: [smiling_gan, other_gan]
    options:
      labels: {data: Real, smiling_gan: GAN of smiling faces, other_gan: GAN of the others}
  lim2019/a1:
    <<: *against_n
    title: Ten normal models, of which nine are equally good
    columns: 3
    experiment: ten_models
    methods: [psi_ksd, psi_ksd_linear, multi_ksd, psi_mmd, psi_mmd_linear, multi_mmd, all_but_best]
    note: Axes of error rates that reach 1 are logarithmic above 0.1.
    panels: &three_rates [{y: tpr}, {y: fpr}, {y: fdr}]
  lim2019/a2:
    <<: *against_epsilon
    title: Six Boltzmann machines
    columns: 3
    experiment: six_rbms
    methods: [psi_ksd, psi_ksd_linear, multi_ksd, psi_mmd, psi_mmd_linear, multi_mmd]
    panels: *three_rates
  lim2019/a3:
    title: RelPSI against RelMulti, which tests on a share ρ of the rows (by default 0.5)
    columns: 2
    y: tpr
    stand_in: true
    note: Stand-in problems, as the paper's were not released.
    panels:
      - experiment: weights
        title: Weights of a mixture
        methods: [psi_mmd, multi_mmd_0.25, multi_mmd, multi_mmd_0.75]
        <<: *against_n
      - experiment: angles
        title: Rotated normal distributions
        methods: [psi_ksd, multi_ksd_0.25, multi_ksd, multi_ksd_0.75]
        <<: *against_n
