# What the report says of the paper beside its verdicts.
departures:
  - >-
    As a plain test, the incomplete estimator falls behind the block one in larger samples, as theory
    predicts: blocks of √n rows then average over more pairs than r = 10 does. The mean shift is our choice.
  - >-
    The claims on feature selection depend on the covariance. The incomplete estimator leads under that
    of the summands, and controls its false positives on Pima under that of pairs. There, large blocks
    find more features than it does, but on the real tables they also report more false ones.
  - Fixed costs flatten the growth of time with n, most of all for small r.
  - >-
    ResNet-18 sees CIFAR-10 at 96 × 96 pixels. The GAN's stages are runs of one seed, stopped at
    different steps.
errata:
  - The cross term of the complete estimator lacks its factor 2.
  - Table 1 swaps the sizes of red and white wine, or more likely their names. We match by size.
  - The linear estimator must sum over disjoint pairs, and not over all neighbours.
  - The block estimator has m/B₁ blocks, where n/B₁ is printed.
  - Theorem 1's variance is ηᵀΣη, and Corollary 3's is 4ζ.
  - The hypotheses are printed for the estimates, but concern the population's MMD².
  - The paired estimator leaves out the terms k(xᵢ, yᵢ), so it equals the usual one only on average.
