- name: the kernels
  value: The median's Gaussian; that and the linear one; five Gaussians and the linear one
  source: paper
  keys: [kernel_sets, statistics]
- name: the splits
  value: 10%, 30%, 50% and 80%, of which the plot leaves out 30%; a mixture of kernels, or one
  source: code
  keys: [share, mix]
- name: the constraints
  value: Σβ ≥ 0, and β ≥ 0 for comparison
  source: paper
  keys: [constraints]
- name: the rules for a singular covariance
  value: A relative cut-off of 10⁻⁶, and no kernel of variance below 10⁻¹⁰
  source: code
  keys: [cutoff, rescale, min_variance]
- name: the problem Diff var
  value: Standard deviations of 1 and 1.5, with 500 to 6100 rows
  source: code
  keys: [deviation, n]
  of: [diff_var, diff_var_null]
- name: the blobs
  value: Standard deviations of 0.1 and 0.3, turned by 1.57 radians
  source: code
  keys: [angle]
- name: the sample sizes of MNIST and blobs
  value: Five from 500 to 6100 for MNIST, and five from 2000 to 10,000 for blobs
  source: ours
  keys: [n]
  of: [mnist, mnist_null, blobs, blobs_null]
- name: the distributions of Figure 3
  value: N(0, 1) against a mixture with modes at ±0.9, with 20,000 rows
  source: ours
  keys: [mode, n]
  of: [fourth_moment]
  harmless: Its verdicts are marked as on stand-in data.
- name: the statistics' covariance
  value: Correlations of ρ^|i − j|, for ρ = −0.5, 0 and 0.5
  source: ours
  of: [theory]
