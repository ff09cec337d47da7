# What the report says of the paper beside its verdicts.
departures:
  - >-
    The split of 30% is not in the authors' last config or in their plot. With two kernels it beats the split
    of 10%, in their code too.
  - >-
    On blobs with six kernels, Wald leads OST at some of our sample sizes under the authors' cut-off, by less
    than the margin of "no worse". The authors' code agrees.
  - >-
    The paper's splits take Σ from all rows, which rejects too often in small samples. The figures do
    the same, and the library does not.
  - >-
    The figures drop directions of Σ by the authors' cut-off. The library keeps more of them, which
    raises OST's power on blobs and lowers it on MNIST. `kubler2020/rank.pdf` shows both.
  - >-
    The paper prints no numbers. The reference rates were measured with the authors' code, on the
    same problems.
  - Figure 3 has stand-in distributions, since the appendix that defines the paper's was not at hand.
errata: []
