# Where each setting comes from. We have no code by the authors.

# The estimators
- name: the estimators
  value: linear; blocks of 5, 20, 50, 100 or √n rows; r from 0.5 to 100, with replacement
  source: paper
  keys: [estimator, block_size, ratio]
- {name: the kernel, value: Gaussian, source: paper}
- name: the rounding of blocks
  value: B = √n is rounded down, leftover rows are dropped, and a block's rows are paired
  source: ours
  harmless: It concerns fewer rows than one block holds, and the estimate stays unbiased.

# Figure 2
- {name: the size of Figure 2's samples, value: "n = 200, d = 1", source: paper, keys: [n], of: [laws]}
- name: Figure 2's distributions and bandwidth
  value: N(0, 1) against itself and against N(0.5, 1), at bandwidth 1
  source: ours
  keys: [mean]
  of: [laws]
  harmless: >-
    The claims read only the null. There, another kernel or distribution multiplies all estimators'
    variances by one factor, and all their skewnesses by another, so their order stays.

# Figure 4
- name: the sizes of Figure 4's samples
  value: n = 100 to 1,500 for power, and 2,000 to 20,000 for time; d = 1
  source: paper
  keys: [n]
  of: [power, power_0.35, power_0.5, time]
- name: the size of the shift
  value: 0.25, 0.35 and 0.5
  source: ours
  keys: [mean]
  of: [power, power_0.35, power_0.5]
- name: Figure 4's bandwidth
  value: 1, where the median distance is 0.95
  source: ours
  of: [power, power_0.35, power_0.5]
  harmless: It sets the ratio of MMD² to noise for all estimators alike, as does the shift, which is varied.
- name: Figure 4's thresholds
  value: the 95% quantile of each estimator's simulated null
  source: ours
  of: [power, power_0.35, power_0.5]
  harmless: The paper fixes the Type-I error at 0.05, as these do. The intervals cover their error.
- name: the data that are timed
  value: a shift of 0.25, at bandwidth 1
  source: ours
  keys: [mean]
  of: [time]
  harmless: The work does not depend on the values.

# Feature selection
- name: the selection
  value: the k = 30 largest scores, each tested at 0.05; a third of the rows gives the covariance
  source: paper
  keys: [k]
  of: &selecting [mean_shift, variance_change, variance_limit, pima, wine_white, wine_red, australian]
- name: the covariance's estimate
  value: that of the estimator's summands, and that of h over 5,000 pairs
  source: ours
  keys: [covariance]
  of: &testing
    [mean_shift, variance_change, variance_limit, pima, wine_white, wine_red, australian,
     one_oracle, seven_oracles, generators]
- name: the features' bandwidths
  value: each feature's median distance, and half and twice that
  source: ours
  keys: [widening]
  of: *selecting
- name: the side of the test
  value: the upper tail
  source: ours
  of: *testing
  harmless: MMD² is never negative, so the paper's alternative "≠ 0" is "> 0".
- name: the simulated features
  value: 10 of 50 normal features get the mean 1, or the variance 1.5
  source: paper
  keys: [d, changed, mean, variance]
  of: [mean_shift, variance_change, variance_limit]
- name: the sizes of Figure 3's samples
  value: seven, from 150 to 3,000 rows
  source: ours
  keys: [n]
  of: [mean_shift, variance_change]
  harmless: >-
    No comparison rests on one size, but on the mean over a twentyfold range, which covers the rows of
    the paper's real tables. Sizes at which no test has power, or both have all, are left out.
- name: the size at which the limit of the true positive rate is taken
  value: 60,000 rows
  source: ours
  keys: [n]
  of: [variance_limit]
  harmless: >-
    A limit concerns large samples. At this size, a changed feature's expected score is about five
    standard errors or more at each bandwidth, and further rows only raise it.
- name: the real tables
  value: four of the UCI repository, with random features added up to d = 100
  source: paper
  keys: [d]
  of: &tables [pima, wine_white, wine_red, australian]
- name: the real tables' samples
  value: >-
    the two classes, cut to the smaller's size; wines by a quality of at least 6; Australian credit's six
    continuous attributes and its fifth; N(0, 1) for the added features
  source: ours
  of: *tables
  harmless: >-
    They set how much the features differ, for all estimators alike. The four tables already vary that,
    and a claim must hold on each.

# Images
- name: the images' sample size
  value: 1,500 at full scale, and the paper's 5,000 at scale=paper
  source: ours
  keys: [n]
  of: &images [one_oracle, seven_oracles, generators]
  harmless: >-
    The verdicts are on stand-in data, and state it. Fewer images make both claims harder: the scores
    are farther from normal, and the test has less power.
- name: the generators and the images' kernel
  value: >-
    six small generators, with one oracle, seven or none; ResNet-18 at 96 × 96 pixels; one median
    bandwidth for all models
  source: ours
  keys: [pools, oracles]
  of: *images
  harmless: The verdicts are labelled as on stand-in data.
- {name: the images' pairs, value: r = 5, source: paper, of: *images}

# Corollaries 3 and 4
- name: the cases of the limit
  value: r = 1, 5 and 10, with shifts of 0.25, 0.35 and 0.5 bandwidths, at n = 4,000, 2,500 and 2,000
  source: ours
  of: [theory]
