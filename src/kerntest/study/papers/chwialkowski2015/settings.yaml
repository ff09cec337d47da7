# Where each setting comes from. A choice of ours is varied by the claims, or is `harmless`.
- {name: the level, value: α = 0.05, source: paper}
- {name: the random points, value: "N(0, I), and not optimised", source: paper}
- {name: when the points are drawn, value: anew for each test, source: code}
- {name: the covariance's ridge, value: none, source: code}
- name: the number of points, and the block size
  value: 10 on Higgs and music, 3 in high dimensions, and 5 on blobs
  source: paper
  keys: [features, block_size]
- name: the ranges of the sample sizes, dimensions and noise
  value: those of §4
  source: paper
  keys: [n, d, variance]
- name: the differences of Datasets I and II, and of the blobs
  value: a mean of 1, a variance of 2, and a variance of 4 along the diagonal
  source: paper
  keys: [mean]
- name: the rule for bandwidths
  value: the smallest p-value on held-out data, for each test
  source: paper
- name: the grids' points
  value: four to six, from one end of the paper's range to the other
  source: ours
  harmless: They span the paper's plotted range, and scale=paper has more.
- name: the bandwidths that are searched
  value: log₂ γ from −4 to 12, and from 1 for music and high dimensions, by the mean log p-value
  source: ours
  harmless: >-
    All tests search one grid, from below the data's finest scale to where the kernels are flat.
- name: the permutations of MMD(√n)
  value: "200"
  source: ours
  keys: [resamples]
  harmless: >-
    The test is exact with any number, and more add next to no power. Its time does grow with them,
    but claims on time are about our implementations.
- name: the null distribution of MMD(n) on Higgs
  value: a gamma approximation
  source: paper
  of: [higgs]
- name: the null distribution of MMD(n) on blobs
  value: a gamma approximation, and tuning on at most 600 rows
  source: ours
  of: &blobs [blobs, blobs_10, blobs_15, blobs_1400]
  harmless: >-
    It is the paper's own on Higgs, and its level is checked here. By 600 rows its power is near 1.
- name: the amount of tuning data
  value: 1, 3 and 6 pairs of samples; at scale=paper, 1, 3 and 25
  source: ours
  keys: [tuning]
  of: [dataset1, dataset2, blobs, blobs_10, blobs_15, blobs_1400,
       mean_50, mean_250, mean_500, variance_50, variance_250, variance_500]
- name: the tuning data of Higgs and music
  value: 5 and 3 pairs of samples, from a fifth of the data; MMD(n) on 1000 rows
  source: ours
  keys: [tuning]
  of: [higgs, music, music_sizes]
  harmless: &stand_in The verdict is labelled as on stand-in data, or concerns our implementations.
- name: the bandwidths of null cases and of timed runs
  value: those tuned on all pairs of the alternative; blobs at a spacing of 5
  source: ours
  keys: [tuning, spacing, permuted_labels]
  of: [higgs_null, higgs_control, music_null, dataset1_null, dataset2_null, blobs_null,
       time_higgs, time_blobs, time_music, time_50, time_250, time_500]
  harmless: >-
    A test should keep its level on any distribution, at any bandwidth from other data. It does the
    same arithmetic at each.
- name: the music's tracks and modulation
  value: two free tracks, on a carrier of 24 kHz with depth 0.3; timed at a noise of variance 2
  source: ours
  of: [music, music_sizes, music_null]
  harmless: *stand_in
- name: the blobs' spacing
  value: 5, 10 and 15, around the origin
  source: ours
  keys: [spacing]
  of: *blobs
- name: the blobs' variance across the diagonal
  value: "1"
  source: ours
  of: *blobs
  harmless: The paper changes only the largest variance of a unit covariance.
- name: the dimension that is timed
  value: 50, 250 and 500, with n from 400 to the paper's 10,000
  source: ours
  of: [mean_50, mean_250, mean_500, variance_50, variance_250, variance_500]
- name: the fewer frequencies
  value: 1 and 3
  source: ours
  of: [frequencies]
  harmless: With the paper's own number, they span the range from its least to what it ran.
- name: the example's ε
  value: 0.1, 0.2 and 0.4, judged at n = 10,000
  source: ours
  keys: [epsilon]
  of: [spectra_10, spectra_20, spectra_40]
- name: the sample size that stands for the limit
  value: 250, 500 and 1000
  source: ours
  of: [limits]
- name: the theory's distributions and kernels
  value: triangular characteristic functions with γ = 1, and a normal law with γ = 2; J = 3
  source: ours
  keys: [bandwidths, frequencies]
  of: [theory, spectra_10, spectra_20, spectra_40, limits]
  harmless: >-
    Proposition 1 needs only one example. The other results are for any distribution, γ and J, so
    each choice is an instance of them.
