# What the report says of the paper beside its verdicts.
departures:
  - >-
    The verdicts on time depend on the processor, since MMD(n) spends over half of its time on
    exponentials. On a processor that is faster at those, it falls less far behind.
  - At n = 50 on blobs, CF and Smooth CF reject too often, so their power there is overstated.
  - >-
    On music, ME's power jumps with the tuned bandwidth. In the stretches kept for testing, the tracks'
    differences in mean and in spread of energy cancel at one bandwidth. In those kept for tuning they
    do not, so the tuning sometimes picks a bandwidth near it.
  - Each track is centred, since one has an offset that would give it away.
  - Music, and the largest dimensions, have few runs. Their grid points share their draws.
  - >-
    The main text does not say how much data tunes a bandwidth. To repeat the tuning 12 to 64 times,
    each has only 3 to 6 pairs of samples, which costs power where a test is weak. At scale=paper there
    are 100 tunings of 25 pairs. On Higgs and music, all tunings draw from one fixed fifth of the data.
  - >-
    The paper says that its tests trade time for power better on music and in high dimensions, but plots
    no times there. We run smaller samples too, with the bandwidths tuned at n = 10,000.
  - >-
    The main text gives no example for Proposition 1. Ours has two triangular characteristic functions.
  - >-
    On the HIGGS extract, tuning draws without replacement, up to the number of rows kept for it. The null case
    draws with replacement.
errata:
  - >-
    Dataset II has a variance of 2 in the paper, and of 4 in the authors' code. We follow the paper,
    so our curves may lie well below the published ones.
  - The table of kernels shifts Smooth CF's window by the frequency. The theory and the code do not.
  - >-
    For one window, the code's Smooth CF frequencies are √2 times the paper's. Its example plots mean
    p-values in place of rejection rates.
  - Equation (11) needs n where √n is printed, and the first W of (13) must be transposed.
  - Quadratic MMD is introduced as a permutation test, but on Higgs it has the gamma approximation.
  - Blocks of size J cost about twice the kernel values of ME with J locations, and not the same.
