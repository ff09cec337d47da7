# Chwialkowski, Ramdas, Sejdinovic and Gretton (2015): Fast Two-Sample Testing with Analytic
# Representations of Probability Measures. The paper's settings.yaml gives each setting's source.
alpha: 0.05

methods:
  me_random: {method: me_chwialkowski}
  scf_random: {method: scf_chwialkowski}
  cf: {method: cf_chwialkowski}
  block: {method: block_chwialkowski}
  mmd_sqrt: {method: subsampled_chwialkowski, options: {resamples: 200}}
  mmd_gamma: {method: gamma}
  scf_1: {method: scf_chwialkowski, options: {features: 1}}
  scf_3: {method: scf_chwialkowski, options: {features: 3}}

styles:
  scf_1: {label: "Smooth CF, $J = 1$", color: blue, marker: x, linestyle: ":"}
  scf_3: {label: "Smooth CF, $J = 3$", color: vermillion, marker: +, linestyle: --}

experiments:
  # Verdicts rest on the means of the `groups` of trials that share a tuning.
  higgs: &higgs
    problem: higgs
    grid: {n: [1000, 2000, 3000, 5000, 8000, 12000]}
    options: &ten {me_random: &j10 {features: 10}, scf_random: *j10, cf: *j10, block: {block_size: 10}}
    trials: 400
    shard: 400
    slow: {mmd_gamma: {trials: 100, up_to: {n: 5100}, tuning_rows: 1000}}
    # The paper's kernel is exp(−r²/γ²), so a bandwidth is γ/√2.
    tuning: &tuning {groups: 20, pairs: 5, unit: &unit 0.7071067811865476, exponents: [-4, 12]}
    tuned_by: higgs
    paper: &paper_higgs
      trials: 4000
      grid: {n: [1000, 2000, 3000, 4000, 5100, 6000, 7000, 8000, 9000, 10000, 11000, 12000]}
      tuning: {<<: [&many {groups: 100, pairs: 25, shard: 2}, *tuning]}
    quick:
      <<: &quick {trials: 5, tuning: {<<: [&few {groups: 2, pairs: 2}, *tuning]}}
      grid: {n: [1000, 2000, 12000]}
  music: &music
    problem: music
    parameters: {n: 10000, d: 1000}
    grid: {variance: [1, 2, 3, 4]}
    options: *ten
    trials: 60
    shard: 30
    jointly: true
    tuning: &wide {<<: *tuning, groups: 20, pairs: 3, shard: 10, exponents: [1, 12]}
    tuned_by: music
    paper: {trials: 4000, grid: {variance: [1, 1.5, 2, 2.5, 3, 3.5, 4]}, tuning: {<<: [*many, *wide]}}
    quick: {trials: 5, grid: {variance: [1, 2, 4]}, tuning: {<<: *wide, groups: 2, pairs: 1}}
  dataset1: &dataset1
    problem: one_coordinate
    parameters: {n: 10000, mean: 1, variance: 1}
    grid: {d: [50, 250, 500, {d: 1000, trials: 72}, {d: 2500, trials: 36}]}
    options: {me_random: &j3 {features: 3}, scf_random: *j3, cf: *j3, block: {block_size: 3}}
    trials: 144
    shard: 72
    jointly: true
    tuning: &varied {<<: *wide, groups: 12, pairs: 6, fewer_pairs: [1, 3], shard: 6}
    tuned_by: dataset1
    paper:
      <<: &paper_varied {trials: 4000, tuning: {<<: [*many, *varied]}}
      grid: {d: [50, 100, 250, 500, 1000, 1500, 2000, 2500]}
    quick: {trials: 5, grid: {d: [50, 250, 500]}, tuning: {<<: [*few, *varied]}}
  dataset2: &dataset2
    <<: *dataset1
    parameters: {n: 10000, mean: 0, variance: 2}
    grid: {d: [50, 100, 250, {d: 500, trials: 80}, {d: 1200, trials: 40}]}
    trials: 200
    shard: 100
    tuning: {<<: *varied, groups: 20, shard: 10}
    tuned_by: dataset2
    paper: {<<: *paper_varied, grid: {d: [50, 100, 250, 500, 700, 900, 1200]}}
  blobs: &blobs
    problem: stretched_blobs
    parameters: {variance: 4, spacing: 5}
    grid: {n: [50, 200, 600, 1400, 4000, 14000]}
    options: {me_random: &j5 {features: 5}, scf_random: *j5, cf: *j5, block: {block_size: 5}}
    trials: 180
    shard: 500
    jointly: true
    slow: {mmd_gamma: {up_to: {n: 1400}, tuning_rows: 600}}
    tuning: &blobs_tuning {<<: *tuning, groups: 12, pairs: 6, fewer_pairs: [1, 3]}
    tuned_by: blobs
    paper: &paper_blobs
      trials: 4000
      grid: {n: [50, 100, 200, 400, 800, 1400, 2000, 4000, 8000, 14000]}
      tuning: {<<: [*many, *blobs_tuning]}
    quick: {trials: 5, grid: {n: [50, 1400, 14000]}, tuning: {<<: [*few, *blobs_tuning]}}
  blobs_10: {<<: *blobs, parameters: {variance: 4, spacing: 10}, tuned_by: blobs_10}
  blobs_15: {<<: *blobs, parameters: {variance: 4, spacing: 15}, tuned_by: blobs_15}
  # It takes 59 independent tunings to show that a power is above 0.95.
  blobs_1400:
    <<: *blobs
    parameters: {n: 1400, variance: 4}
    grid: {spacing: [5, 10, 15]}
    trials: 64
    tuning: {<<: *blobs_tuning, groups: 64}
    tuned_by: blobs_1400
    paper: {trials: 4000, tuning: {<<: [*many, *blobs_tuning], shard: 20}}
    quick: {trials: 5, tuning: {<<: [*few, *blobs_tuning]}}

  # The paper runs these problems at one size. Smaller ones keep the bandwidths tuned there.
  music_sizes: &music_sizes
    <<: *music
    parameters: {d: 1000, variance: 2}
    grid: &sizes {n: [400, 2000, 10000]}
    trials: 20
    paper: {trials: 4000}
    quick: &quick_sizes {trials: 3, grid: {n: [400, 2000]}}
  mean_50: &mean_50
    <<: *dataset1
    parameters: {d: 50, mean: 1, variance: 1}
    grid: *sizes
    trials: 48
    paper: {trials: 4000}
    quick: *quick_sizes
  mean_250: &mean_250 {<<: *mean_50, parameters: {d: 250, mean: 1, variance: 1}}
  mean_500: &mean_500 {<<: *mean_50, parameters: {d: 500, mean: 1, variance: 1}}
  variance_50: &variance_50
    <<: *mean_50
    parameters: {d: 50, mean: 0, variance: 2}
    trials: 40
    tuned_by: dataset2
  variance_250: {<<: *variance_50, parameters: {d: 250, mean: 0, variance: 2}}
  variance_500: {<<: *variance_50, parameters: {d: 500, mean: 0, variance: 2}}

  time_higgs:
    <<: [&timed {timed: true, jointly: true, trials: 10}, *higgs]
    slow: &joint_higgs {mmd_gamma: {up_to: {n: 5100}}}
    paper: {<<: *paper_higgs, trials: 100}
  time_blobs: {<<: [*timed, *blobs], paper: {<<: *paper_blobs, trials: 100}}
  time_music: {<<: [*timed, *music_sizes], paper: {}}
  time_50: {<<: [*timed, *mean_50], paper: {}}
  time_250: {<<: [*timed, *mean_250], paper: {}}
  time_500: {<<: [*timed, *mean_500], paper: {}}

  # Both samples from P, at the ends of each grid, with the bandwidths tuned above.
  higgs_null: &higgs_null
    <<: *higgs
    parameters: {hypothesis: "null"}
    grid: {n: [1000, 2000, 12000]}
    jointly: true
    slow: *joint_higgs
    paper: {trials: 4000}
    quick: {<<: *quick, grid: {n: [1000, 12000]}}
  higgs_control:
    <<: *higgs_null
    parameters: {hypothesis: "null", permuted_labels: true}
    trials: 100
  music_null:
    <<: *music
    parameters: {n: 10000, d: 1000, hypothesis: "null"}
    grid: {variance: [1, 4]}
    trials: 40
    shard: 40
    paper: {trials: 4000}
    quick: {trials: 5}
  dataset1_null: &dataset1_null
    <<: *dataset1
    parameters: {n: 10000, mean: 1, variance: 1, hypothesis: "null"}
    grid: {d: [50, {d: 2500, trials: 12}]}
    trials: 240
    shard: 240
    tuning: *wide
    paper: {trials: 4000}
    quick: {trials: 5, grid: {d: [50, 500]}}
  dataset2_null:
    <<: *dataset1_null
    parameters: {n: 10000, mean: 0, variance: 2, hypothesis: "null"}
    grid: {d: [50, {d: 1200, trials: 20}]}
    tuned_by: dataset2
  blobs_null:
    <<: *blobs
    parameters: {variance: 4, spacing: 5, hypothesis: "null"}
    grid: {n: [50, 1400, 14000]}
    trials: 360
    tuning: *tuning
    paper: {trials: 4000}
    quick: {trials: 5}

  # The theory is for a fixed kernel: here γ = 1, and then γ = 2.
  spectra_10: &spectra
    problem: narrow_spectra
    parameters: {epsilon: 0.1, frequencies: 3}
    grid: {n: [100, 300, 1000, 3000, 10000]}
    options: {me_random: &fixed {features: 3, bandwidths: *unit}, scf_random: *fixed, cf: *fixed}
    trials: 400
    shard: 1000
    jointly: true
    paper: {trials: 4000}
    quick: {trials: 20}
  spectra_20: {<<: *spectra, parameters: {epsilon: 0.2, frequencies: 3}}
  spectra_40: {<<: *spectra, parameters: {epsilon: 0.4, frequencies: 3}}
  limits:
    problem: one_coordinate
    parameters: {d: 2, mean: 0, variance: 1, hypothesis: "null"}
    grid: {n: [250, 500, 1000]}
    options: {me_random: &smooth {features: 3, bandwidths: 1.4142135623730951}, scf_random: *smooth}
    trials: 8000
    shard: 8000
    jointly: true
    quick: {trials: 200}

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
    note: Any smaller numbers of trials are those of the largest D. The dimensions share their draws.
    panels:
      - {experiment: dataset1, title: "Dataset I: mean 1"}
      - {experiment: dataset2, title: "Dataset II: variance 2"}
  chwialkowski2015/fig4:
    <<: *against_n
    title: Blobs
    columns: 3
    methods: *six
    xscale: log
    note: The blobs lie 5 apart. The paper gives no spacing.
    examples: {rows: 800}
    panels:
      - {experiment: blobs}
      - {experiment: blobs, times: time_blobs, <<: *against_time}
  chwialkowski2015/spacings:
    <<: *against_n
    title: Blobs, at three spacings
    columns: 3
    methods: *six
    xscale: log
    panels:
      - &spacing_5 {experiment: blobs, title: Blobs 5 apart}
      - &spacing_10 {experiment: blobs_10, title: Blobs 10 apart}
      - &spacing_15 {experiment: blobs_15, title: Blobs 15 apart}
      - {<<: [*spacing_5, *against_time], times: time_blobs}
      - {<<: [*spacing_10, *against_time], times: time_blobs}
      - {<<: [*spacing_15, *against_time], times: time_blobs}
      - experiment: blobs_1400
        title: $n = 1400$
        methods: [mmd_gamma]
        x: spacing
        xlabel: Spacing
        xscale: linear
  chwialkowski2015/frequencies:
    <<: *against_n
    title: Smooth CF with fewer frequencies
    columns: 2
    methods: [scf_random, scf_3, scf_1]
    xscale: log
    note: The paper has J = 10 on Higgs, and J = 5 on blobs.
    panels: [{experiment: higgs, title: Higgs}, *spacing_5, *spacing_10, *spacing_15]
  chwialkowski2015/time:
    <<: *against_time
    title: Power against time in high dimensions
    columns: 3
    methods: *five
    y: power
    note: A curve joins sample sizes up to the paper's, at which its bandwidths were tuned.
    panels:
      - {experiment: mean_50, times: time_50, title: "Dataset I, $D = 50$"}
      - {experiment: mean_250, times: time_250, title: "Dataset I, $D = 250$"}
      - {experiment: mean_500, times: time_500, title: "Dataset I, $D = 500$"}
      - {experiment: variance_50, times: time_50, title: "Dataset II, $D = 50$"}
      - {experiment: variance_250, times: time_250, title: "Dataset II, $D = 250$"}
      - {experiment: variance_500, times: time_500, title: "Dataset II, $D = 500$"}
      - {experiment: music_sizes, times: time_music, title: "Music, noise of variance 2"}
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
  chwialkowski2015/theory:
    <<: *against_n
    title: Where the plain characteristic function fails, and the tests' limits
    summary: chi_squared_limits
    plot: chi_squared_limits
    options: {degrees: {me_random: 3, scf_random: 6}}
    columns: 3
    methods: [me_random, scf_random, cf]
    xscale: log
    note: >-
      Above, the characteristic functions of P and Q differ only near 0, where one of J = 3
      frequencies falls with chance ε/2. Below, both samples are standard normal in the plane.
    panels:
      - {experiment: spectra_10, title: "Proposition 1, $ε = 0.1$"}
      - {experiment: spectra_20, title: "Proposition 1, $ε = 0.2$"}
      - {experiment: spectra_40, title: "Proposition 1, $ε = 0.4$"}
      - {experiment: limits, title: "$P = Q$", methods: [me_random, scf_random], y: type1, xscale: linear}
