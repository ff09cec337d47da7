# What the report says of the paper beside its verdicts.
departures:
  - >-
    As a plain test, the incomplete estimator falls behind the block one in larger samples, as theory
    predicts: from about n = 441, blocks of √n rows average over more pairs than r = 10 does. A small
    shift needs such samples, and a large one is found before. The paper does not give its shift.
  - >-
    Figure 4a has four estimators, which the text does not name. We draw the complete one as the
    fourth, and do not read "other estimators" as including it, since it uses every pair.
  - >-
    The incomplete estimator's lead in feature selection depends on the covariance. That of the summands
    comes from few blocks, which costs the block estimator its power. Under that of pairs, large blocks
    find more features, but on the real tables they also report more false ones.
  - >-
    The paper divides the false positives by k − k*, though more unchanged features are selected whenever
    a changed one is missed. So even an exact test can reach 0.065 to 0.079 here.
  - >-
    With a variance of 1.5, the true positive rate is far from 1 at Figure 3's largest sample, so its limit
    is judged on larger ones. The paper's text gives no sample sizes.
  - >-
    Table 1's rates rest on a covariance, a bandwidth and classes that the paper does not give, so a rate that
    differs from the printed one is no finding. With the summands' covariance, the widest gaps are at B = 50.
  - Fixed costs flatten the growth of time with n, most of all for small r.
  - >-
    At full scale, each sample has 1,500 images, where the paper and scale=paper have 5,000. ResNet-18
    sees CIFAR-10 at 96 × 96 pixels. The GAN's stages are runs of one seed, stopped at different steps.
errata:
  - The cross term of the complete estimator lacks its factor 2.
  - Table 1 swaps the sizes of red and white wine, or more likely their names. We match by size.
  - The linear estimator must sum over disjoint pairs, and not over all neighbours.
  - The block estimator has m/B₁ blocks, where n/B₁ is printed.
  - Theorem 1's variance is ηᵀΣη. Corollary 3's σᵤ² is four times the variance of h's mean given one row.
  - The hypotheses are printed for the estimates, but concern the population's MMD².
  - The paired estimator leaves out the terms k(xᵢ, yᵢ), so it equals the usual one only on average.
