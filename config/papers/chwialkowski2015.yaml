# Chwialkowski, Ramdas, Sejdinovic and Gretton (2015): Fast Two-Sample Testing with Analytic
# Representations of Probability Measures.
alpha: 0.05

methods:
  me_random: {method: me_chwialkowski}
  scf_random: {method: scf_chwialkowski}
  cf: {method: cf_chwialkowski}
  block: {method: block_chwialkowski}
  mmd_sqrt: {method: subsampled_chwialkowski, options: {resamples: 200}}
  mmd_gamma: {method: gamma}

experiments:
  higgs: &higgs
    <<: &common
      trials: 500
      shard: 500
      paper: {trials: 4000}
      # The paper's kernel is exp(−r²/γ²), so a bandwidth is γ/√2.
      tuning: &tuning {pairs: 25, unit: 0.7071067811865476, exponents: [-4, 12]}
    problem: higgs
    grid: {n: [1000, 2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000, 10000, 11000, 12000]}
    options: &ten {me_random: &j10 {features: 10}, scf_random: *j10, cf: *j10, block: {block_size: 10}}
    slow: {mmd_gamma: {trials: 100, up_to: {n: 5000}, tuning_rows: 1000}}
    tuned_by: higgs
    quick: {<<: &quick {trials: 5, tuning: {<<: *tuning, pairs: 2}}, grid: {n: [1000, 2000, 12000]}}
  music: &music
    <<: *common
    problem: music
    parameters: {n: 10000, d: 1000}
    grid: {variance: [1, 1.5, 2, 2.5, 3, 3.5, 4]}
    options: *ten
    trials: 100
    shard: 50
    jointly: true
    tuned_by: music
    quick: {<<: *quick, grid: {variance: [1, 4]}}
  dataset1: &dataset1
    <<: *common
    problem: one_coordinate
    parameters: {n: 10000, mean: 1, variance: 1}
    grid:
      d:
        - 50
        - 100
        - 250
        - {d: 500, trials: 100}
        - {d: 1000, trials: 100}
        - {d: 1500, trials: 100}
        - {d: 2000, trials: 100}
        - {d: 2500, trials: 100}
    options: {me_random: &j3 {features: 3}, scf_random: *j3, cf: *j3, block: {block_size: 3}}
    shard: 100
    jointly: true
    tuned_by: dataset1
    quick: {<<: *quick, grid: {d: [50, 500]}}
  dataset2: &dataset2
    <<: *dataset1
    parameters: {n: 10000, mean: 0, variance: 2}
    grid:
      d: [50, 100, 200, 400, {d: 600, trials: 100}, {d: 900, trials: 100}, {d: 1200, trials: 100}]
    tuned_by: dataset2
  blobs: &blobs
    <<: *common
    problem: stretched_blobs
    parameters: {variance: 4}
    grid: {n: [50, 100, 200, 400, 800, 1400, 2000, 4000, 8000, 14000]}
    options: {me_random: &j5 {features: 5}, scf_random: *j5, cf: *j5, block: {block_size: 5}}
    slow: {mmd_gamma: {up_to: {n: 1400}, tuning_rows: 1000}}
    tuned_by: blobs
    quick: {<<: *quick, grid: {n: [50, 1400, 14000]}}

  time_higgs: {<<: *higgs, timed: true, trials: 20, paper: {}}
  time_blobs: {<<: *blobs, timed: true, trials: 20, paper: {}}
  higgs_control:
    <<: *higgs
    parameters: {hypothesis: "null", permuted_labels: true}
    grid: {n: [1000, 4000, 8000, 12000]}
    quick: {<<: *quick, grid: {n: [1000, 12000]}}

  # Both samples from P, at the ends of each grid, with the bandwidths tuned above.
  higgs_null:
    <<: *higgs
    parameters: {hypothesis: "null"}
    grid: {n: [1000, 5000, 12000]}
    quick: {<<: *quick, grid: {n: [1000, 12000]}}
  music_null:
    <<: *music
    parameters: {n: 10000, d: 1000, hypothesis: "null"}
    trials: 200
    grid: {variance: [1, 4]}
  dataset1_null:
    <<: *dataset1
    parameters: {n: 10000, mean: 1, variance: 1, hypothesis: "null"}
    grid: {d: [50, {d: 2500, trials: 100}]}
  dataset2_null:
    <<: *dataset2
    parameters: {n: 10000, mean: 0, variance: 2, hypothesis: "null"}
    grid: {d: [50, {d: 1200, trials: 100}]}
  blobs_null:
    <<: *blobs
    parameters: {variance: 4, hypothesis: "null"}
    grid: {n: [50, 1400, 14000]}

figures:
  chwialkowski2015/fig1:
    title: "Higgs: the angles of four jets"
    columns: 3
    methods: &six [me_random, scf_random, cf, block, mmd_sqrt, mmd_gamma]
    <<: &against_n {x: n, xlabel: Sample size $n$, y: power}
    note: The control permutes the labels once, for all runs.
    panels:
      - {experiment: higgs}
      - experiment: higgs
        times: time_higgs
        <<: &against_time {x: seconds, xlabel: "Seconds, on one thread", xscale: log}
      - {experiment: higgs_control, title: "Control: permuted labels"}
  chwialkowski2015/fig2:
    title: Amplitude-modulated music
    columns: 2
    methods: &five [me_random, scf_random, cf, block, mmd_sqrt]
    note: The levels of noise share their draws.
    examples: {rows: 2}
    panels:
      - {experiment: music, y: power, <<: &against_noise {x: variance, xlabel: Variance of the noise}}
  chwialkowski2015/fig3:
    title: One coordinate differs, among many that do not
    columns: 2
    methods: *five
    <<: &against_d {x: d, xlabel: Dimension $D$}
    y: power
    note: The smaller number of trials applies from D = 500. The dimensions share their draws.
    panels:
      - {experiment: dataset1, title: "Dataset I: mean 1"}
      - {experiment: dataset2, title: "Dataset II: variance 2"}
  chwialkowski2015/fig4:
    <<: *against_n
    title: Blobs
    columns: 3
    methods: *six
    xscale: log
    examples: {rows: 800}
    panels:
      - {experiment: blobs}
      - {experiment: blobs, times: time_blobs, <<: *against_time}
  chwialkowski2015/level:
    <<: *against_n
    title: Type-I error, with the tuned bandwidths
    columns: 3
    methods: *five
    y: type1
    note: The null draws of HIGGS are with replacement, so they are independent.
    panels:
      - {experiment: higgs_null, title: Higgs, methods: *six}
      - {experiment: music_null, title: Music, <<: *against_noise}
      - {experiment: blobs_null, title: Blobs, methods: *six, xscale: log}
      - {experiment: dataset1_null, title: Dataset I, <<: *against_d}
      - {experiment: dataset2_null, title: Dataset II, <<: *against_d}
