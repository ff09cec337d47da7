- name: the designs
  value: R = 1, 100 and 200 sub-diagonals, and all pairs
  source: paper
  keys: [superdiagonals]
- name: the aggregation
  value: B₁ = B₂ = 500 wild bootstraps, and B₃ = 50 bisections
  source: code
  keys: [two_pool]
- name: the collections of Figure 1
  value: 21 bandwidths, or 25 pairs for HSIC
  source: paper
- name: the bandwidths
  value: Powers of two times the median; the later 10 bandwidths; the smaller and larger collections
  source: code
  keys: [kernel_sets]
- name: the problems and their grids
  value: Sample sizes, dimensions, perturbations, the machines' units and noise, and MNIST's subsets
  source: code
  keys: [n, d, perturbations, inverse_scale, hidden, noise, subset, corruption]
- name: the competitors
  value: As the authors ran them, with 10 locations or features
  source: code
  keys: [bandwidths, cutoff, rescale, min_variance, model_draws, standardise]
- name: the precision of LSD's gradients
  value: bfloat16 where the processor has it, for the authors' float32
  source: ours
  harmless: Its weights and its test stay in float32, and the rounding is far below dropout's noise.
- name: the flow
  value: A RealNVP of 6 layers that we train, for a course's pretrained multiscale flow
  source: ours
  keys: [pools]
  of: [ksd_mnist_p, level_ksd_mnist_p]
  harmless: Its verdict is marked as on stand-in data.
- name: the problem in the theorems
  value: >-
    For Lemma 1, normal samples whose means differ by 0, 0.5 and 1. For Theorem 1, a smoothness of 0.5,
    0.75 and 1, in one dimension.
  source: ours
  of: [theory]
