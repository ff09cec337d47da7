# Where each setting comes from. report/settings.py describes the fields.
- {name: the level, value: α = 0.05, source: paper}
- name: the kernel of the simulations
  value: Gaussian, at the median distance of the data, pooled with the models' samples for MMD
  source: paper
- name: the rows behind the median
  value: at most 1000
  source: ours
  harmless: It estimates the paper's median to about 1%, and is drawn anew in each trial.
- {name: the estimators, value: complete and linear, source: paper, keys: [estimator]}
- {name: the covariance of KSDs and of linear MMDs, value: that of their summands, source: code}
- name: the covariance of complete MMDs
  value: that of the row means, as for KSD
  source: ours
  harmless: >-
    The paper's tests and theorems ask for any consistent estimate. This is the one that its code has
    for KSD.
- {name: RelMulti's correction, value: Benjamini–Yekutieli, source: paper}
- {name: RelMulti's usual test share, value: "0.5", source: paper}

- name: the mean shift
  value: means of ±0.5 on one axis, in 10 dimensions
  source: paper
  keys: [d, axes, shifts]
  of: [mean_shift]
- {name: the mean shift's sample sizes, value: 50 to 2000, source: code, keys: [n], of: [mean_shift]}
- name: the blobs
  value: four, with variances of 5 and 0.5, which the models rotate by π/2 and π/5
  source: code
  of: [blobs]
- name: the blobs' sample sizes
  value: nine, from 50 to 2000
  source: ours
  keys: [n]
  of: [blobs]
  harmless: They span the sizes of the authors' first panel, and every claim takes the whole curve.
- name: the RBM
  value: 20 visible and 5 latent units, n = 1000, and a second model perturbed by 0.3
  source: paper
  keys: [n, others]
  of: [rbm]
- name: the RBM's perturbations
  value: ten, from 0 to 1
  source: ours
  keys: [epsilon]
  of: [rbm]
  harmless: They span the paper's range, and every claim takes all on one side of 0.3.
- name: the RBM's parameters and samples
  value: drawn anew in each trial, from the paper's distributions, and sampled exactly
  source: ours
  of: [rbm, six_rbms, rbm_20, rbm_40, rbm_60]
  harmless: The intervals cover the draw, so no verdict rests on one machine.
- name: the RBM's smaller sample size
  value: 20, 40 and 60, with ε from 0.4 to 1 against 0.3
  source: ours
  keys: [n, epsilon, others]
  of: [rbm_20, rbm_40, rbm_60]

- name: the ten normal models
  value: nine means at a distance of 0.5 and one at 1, in 10 dimensions
  source: code
  keys: [d, axes, shifts]
  of: [ten_models]
- name: the six RBMs
  value: n = 1000, and perturbations of ε, 0.2, 0.35, 0.4, 0.45 and 0.5
  source: code
  keys: [n, others]
  of: [six_rbms]
- name: the appendix's grids
  value: n from 100 to 2000, and ε from 0.18 to 0.3, each judged in thirds
  source: ours
  keys: [n, epsilon]
  of: [ten_models, six_rbms]
- name: RelMulti's other test shares
  value: 0.25 and 0.75
  source: code
  keys: [test_share]
  of: [weights, angles]
- name: the problems of appendix A3
  value: mixture weights of 0.7 and 0.75 against 0.5; normal models 0.2 radians apart
  source: ours
  keys: [n, weights, angle]
  of: [weights, angles]
  harmless: The verdict is labelled as on stand-in data.

- name: the problem for the theorems
  value: normal models with means of 0.8 and −0.8 or −0.4, in 1, 3 and 10 dimensions; n up to 1000
  source: ours
  keys: [n, d, axes, shifts]
  of: [tied_1, tied_3, tied_10, apart_1, apart_3, apart_10]
- name: the test shares for Theorem 4.1
  value: 0.1 and 0.25
  source: ours
  keys: [test_share]
  of: [apart_1, apart_3, apart_10]
  harmless: >-
    The theorem covers every share, and the claim needs both. From a share of 0.5 on, both rates are
    1 beyond its N.

- name: the kernel on real data
  value: IMQ
  source: paper
  keys: [kernel]
  of: [faces, chicago]
- name: the shares of smiling faces
  value: 0.6, 0.4, 0.51 and 0.52, against 0.5
  source: paper
  keys: [shares]
  of: [faces]
- name: the faces' bandwidth, and FID's resamples
  value: 1, and 10
  source: code
  keys: [bandwidths, resamples]
  of: [faces]
- name: the faces, their generators and their features
  value: SMILEsmileD with n = 1400, two small GANs of 1000 steps, and ResNet-18
  source: ours
  keys: [n, pools]
  of: [faces]
  harmless: The verdicts are labelled as on stand-in data.
- name: the crimes' split, and the five densities
  value: 7000 rows to train on and n = 2000; mixtures of 1, 2 and 5 components, MADE and MAF
  source: paper
  keys: [n]
  of: [chicago]
- name: the crimes' bandwidth, and the networks' size and training
  value: 1; 64 hidden units, and at most 5000 steps at a rate of 0.001
  source: ours
  keys: [bandwidths, pools]
  of: [chicago]
  harmless: The verdicts are labelled as on stand-in data.
