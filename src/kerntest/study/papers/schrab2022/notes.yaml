# What the report says of the paper beside its verdicts.
departures:
  - >-
    After publication, the authors replaced the 21 bandwidths of MMD and KSD by 10. The figures have
    a page for each, and each is compared with the results published for it.
  - The RBM's chains run the paper's full 2000 sweeps, by a sampler that skips the idle ones exactly.
  - >-
    Figure 1 has 200 trials for the paper's 100, but LSD has 30, there and for its level. The variants with
    5000 model draws have 15, and MNIST's subsets 50. Times are means over up to 10 data sets.
  - In one dimension, the published SCF inverts a singular covariance, so its power depends on rounding.
  - >-
    ME as published is liberal at N = 200. Its χ² threshold ignores that the covariance of ten features
    comes from 100 rows. The library's `me_opt` allows for that.
  - >-
    HSIC loses its power with many kernels, as in the authors' own results: 0.90 with 9 pairs, and 0.07 with
    121. B₁ = 500 resamples cannot reach so strict a correction. The library's single pool can.
  - >-
    In panel (i), R = 100 falls short of R = 200 by more than our margin for "only slightly below". The
    authors' own means there are 0.48 and 0.58, a gap that lies on that margin.
errata:
  - The quantiles of equations (14) and (17) need B₁ + 1 where B₁ is printed.
