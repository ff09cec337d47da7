# What the report says of the paper beside its verdicts.
departures:
  - The problems of appendix A3 are stand-ins. The second varies n, where the authors vary an angle.
  - >-
    Each trial draws its own RBM, so that the intervals cover that draw. The authors' code keeps one
    machine for all trials.
  - >-
    At the paper's n = 1000, the KSD tests reject the worse RBM nearly always, however near ε is to
    0.3. So their powers are compared on 20, 40 and 60 rows.
  - >-
    Except at scale=paper, MADE and MAF have 64 hidden units per layer in place of 512, and train at
    ten times the authors' rate, for at most 5000 steps. The crimes are shuffled before they are split.
  - >-
    The faces allow n = 1400 in place of 2000, at scale=paper too, once duplicates are dropped.
    ResNet-18 sees them at 96 × 96 pixels.
errata:
  - The first experiment's η has the wrong sign for its null hypothesis. The authors' code has the right one.
  - >-
    The paper names Benjamini–Yekutieli, which we use. The code has Benjamini–Hochberg for faces and
    Bonferroni for Chicago, and never steps up. So our RelMulti may reject fewer faces.
  - For Chicago the paper names the IMQ kernel, and the code has a Gaussian one. Table 2 shows both.
  - The code's RBM couples its units half as strongly as the paper's, so its curves rise at another rate than ours.
  - On blobs and RBMs, the code draws the data and every model from one seed. Ours are independent.
  - The code's MMD has about half the paper's σ².
  - >-
    The code's covariance of complete MMDs can be indefinite. Ours cannot, but is more conservative for
    models close to the data.
  - In the discussion of Table 2, the two models that cannot be told apart are MoG(5) and MAF.
